# The zones that the scores assume on every labelled sequence.
units: normalized
loiter: 4s
zones:
  - { name: left, polygon: [[0, 0], [0.4, 0], [0.4, 1], [0, 1]] }
  - { name: middle, polygon: [[0.3, 0], [0.7, 0], [0.7, 1], [0.3, 1]] }
  - { name: right, polygon: [[0.6, 0], [1, 0], [1, 1], [0.6, 1]] }
  - { name: all, polygon: [[0, 0], [1, 0], [1, 1], [0, 1]] }
