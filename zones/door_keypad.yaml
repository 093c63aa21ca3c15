# yaml-language-server: $schema=../schemas/zones.json
# A keypad nested inside a door. Whoever is lost at the door is remembered for 60 frames, but at
# the keypad, where one visitor soon follows another, for only 15: the smaller override wins.
camera_id: side_door
resolution: [1280, 720]
anchor: center
zones:
  - name: door
    polygon: [[540, 200], [900, 200], [900, 640], [540, 640]]
    loiter: 20s
    max_age_override: 60
  - name: keypad
    roi: [760, 320, 880, 500]
    loiter: 10s
    alert_on_entry: true
    max_age_override: 15
    color_hex: "#fbbf24"
