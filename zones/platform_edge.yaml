# yaml-language-server: $schema=../schemas/zones.json
# A station platform. Stepping over the yellow line is normal while boarding; staying there is not.
camera_id: platform_2
units: normalized
zones:
  - name: platform_edge
    polygon: [[0.42, 0.3], [0.47, 0.3], [0.72, 1], [0.55, 1]]
    loiter: 8s
    color_hex: "#facc15"
  - name: tracks
    polygon: [[0.47, 0.3], [0.6, 0.3], [1, 0.85], [1, 1], [0.72, 1]]
    alert_on_entry: true
    loiter: off
    color_hex: "#f97316"
  - name: platform
    polygon: [[0.25, 0.3], [0.42, 0.3], [0.55, 1], [0, 1], [0, 0.7]]
    loiter: off
    max_occupancy: 40
    # Pillars hide people here for longer than usual.
    max_age_override: 6s
lines:
  - { name: stairs, from: [0.05, 0.66], to: [0.22, 0.36] }
