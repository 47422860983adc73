# yaml-language-server: $schema=scenario.schema.json
#
# Lookahead, pairing and safety together. Six wheeled robots choose their own intruders from noisy detections, keep
# apart, and go round a pond and a moving cart. Two of them die, on a network that loses a fifth of all messages.
#
#   cordon sim config/field.yaml --report field.html
version: 1
duration: 80
problem: {kind: surveillance, centre_weight: 4}
graph: {shape: ring, mend: true}   # so that two deaths do not split the ring

target: {path: [[0, 9, 10], [40, 12, 9], [80, 10, 11.5]]}

# No robot has an intruder of its own: the team divides these. The last two come and go.
intruders:
  - circle: {centre: [18, 12], radius: 2, period: 40}
  - circle: {centre: [4, 17], radius: 1.5, period: -35}
  - path: [[0, 1, 2], [30, 6, 1], [55, 2, 6], [80, 3, 3]]
  - path: [[0, 19, 1], [40, 15, 2], [80, 19, 5]]
  - {path: [[12, 12, 21], [60, 14, 17]], present: [12, 60]}
  - {path: [[45, -1, 11], [80, 4, 11]], present: [45, 1000]}
detections: {topic: /detections}   # one PoseArray, with no identities

robots:
  - {name: alder, start: [6, 3]}
  - {name: birch, start: [7.5, 3]}
  - {name: cedar, start: [9, 3]}
  - {name: damson, start: [10.5, 3]}
  - {name: elm, start: [12, 3]}
  - {name: fir, start: [13.5, 3]}

constraints:
  - box: {min: [2, 2], max: {path: [[0, 18, 18], [40, 16, 16], [80, 18, 18]]}}
  - keep_out: {centre: [9.5, 6.3], radius: 1.3}
  - keep_out: {centre: {path: [[0, 2, 14.5], [80, 18, 13]]}, radius: 0.9}
safety: {max_speed: 0.8, separation: 0.6}

bodies: {drive: differential, max_speed: 1.2}
sensors: {noise: 0.02, rate: 10}
network: {loss: 0.2, delay: [0, 0.1]}
faults:
  - {at: 25, kill: birch}
  - {at: 35, kill: elm}
  - {at: 55, restart: birch}
