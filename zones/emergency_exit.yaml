# yaml-language-server: $schema=../schemas/zones.json
# An emergency exit. It must stay clear, and outside opening hours nobody should be near it.
# Run it with --classes person,suitcase,chair to be told of things that block it.
camera_id: exit_east
timezone: America/New_York
zones:
  - name: keep_clear
    polygon: [[0.38, 0.55], [0.62, 0.55], [0.74, 0.95], [0.26, 0.95]]
    loiter: 20s
  - name: after_hours
    roi: [0.1, 0.45, 0.9, 1]
    classes: [person]
    alert_on_entry: true
    loiter: off
    active: ["mon-fri 19:00-07:00", "sat,sun", "mon 00:00-07:00"]
lines:
  - { name: doorway, from: [0.38, 0.58], to: [0.62, 0.58], classes: [person] }
