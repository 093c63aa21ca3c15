# yaml-language-server: $schema=../schemas/zones.json
# A cash machine. One customer at a time is normal; a second at their shoulder, or a long stay, is not.
camera_id: atm_lobby
resolution: [1280, 720]
zones:
  - name: machine
    roi: [500, 430, 780, 700]
    loiter: 3m
    max_occupancy: 1
  - name: lobby_at_night
    polygon: [[120, 380], [1160, 380], [1280, 720], [0, 720]]
    loiter: 5m
    active: "22:00-06:00"
    timezone: Europe/London
