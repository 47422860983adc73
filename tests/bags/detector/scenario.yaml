# Two robots with bodies divide what a noisy detector sees between them, and keep apart.
version: 1
duration: 6
target: {at: [0, 0]}
robots:
  - {name: robot_1, start: [1, 0]}
  - {name: robot_2, start: [0, 1]}
intruders:
  - {path: [[0, 6, 0], [6, 3, 3]]}
  - {at: [-4, 1], present: [2, 7]}
detections: {topic: /detections}
safety: {max_speed: 1, separation: 0.5}
bodies: {}
sensors: {noise: 0.02, rate: 10}
