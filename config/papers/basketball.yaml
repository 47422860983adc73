# yaml-language-server: $schema=../scenario.schema.json
# Projected Aggregative Tracking, section IV-A. Each defender stays ahead of its opponent, and between opponent and
# basket. The paper's players move at random; these paths are ours.
version: 1
rate: 20
duration: 30
problem: {kind: basketball, basket: [26.4, 7.5], margin: 0.5, centre_weight: 10, threat_radius: 1, max_threat: 1}
# The published blend lags a bound that moves, which the margin covers along the court but nothing does across it.
algorithm: {step: 0.1, blend: 0.1, lookahead: false, keep_feasible: true}
graph: ring
# The ball, passed from the first player to the second, the fourth and the third.
target:
  path: [[0, 3, 2], [8, 8.6, 2.8], [9, 10.3, 5.45], [15, 14, 5], [16, 15.6, 10.8], [22, 19.4, 11.4],
         [23, 19.8, 7.75], [30, 24, 6]]
robots:
  - {name: defender_1, start: [16, 4], intruder: {path: [[0, 3, 2], [10, 10, 3], [20, 17, 1.5], [30, 23, 3]]}}
  - {name: defender_2, start: [17, 6], intruder: {path: [[0, 4, 5], [10, 11, 5.5], [20, 17, 4.5], [30, 21, 9]]}}
  - {name: defender_3, start: [18, 7.5], intruder: {path: [[0, 6, 7.5], [10, 12, 6], [20, 18, 8.5], [30, 24, 6]]}}
  - {name: defender_4, start: [17, 9], intruder: {path: [[0, 5, 10], [10, 12, 9], [20, 18, 12], [30, 25, 9]]}}
  - {name: defender_5, start: [16, 11], intruder: {path: [[0, 2, 13], [10, 9, 14], [20, 16, 13], [30, 22, 12]]}}
constraints:
  - box: {min: [0, 0], max: [28, 15]}
