# yaml-language-server: $schema=../schemas/zones.json
# For the clip of `./task demo`: a campus path, with a sign at which people stop.
camera_id: campus
resolution: [768, 576]
loiter: 6s
zones:
  - name: Assembly point
    polygon: [[300, 228], [520, 212], [590, 320], [500, 392], [290, 345]]
lines:
  - name: West path
    from: [150, 292]
    to: [165, 205]
