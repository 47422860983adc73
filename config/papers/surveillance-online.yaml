# yaml-language-server: $schema=../scenario.schema.json
# Projected Aggregative Tracking, section IV-B1. Run it with --trials 100: the average regret levels off.
# The paper gives neither its graph, nor the cap on β, nor the random numbers, so those are ours.
version: 1
rate: 20
duration: 100
problem: {kind: surveillance, weighting: paper, centre_weight: 10, threat_radius: 1, max_threat: 1}
algorithm: {step: 1, blend: 0.5, lookahead: false, keep_feasible: false}
graph: ring
# Everything turns by one radian in 100 ticks.
target: {circle: {centre: [10, 10], radius: 1, period: 31.41592653589793}}
robots:
  count: 50
  seed: 1
  start: {min: [0, 0], max: [20, 20]}
  intruder: {centre: {min: [0, 0], max: [20, 20]}, radius: 1, period: 31.41592653589793}
constraints:
  - box:
      min: {path: [[0, 0, 0], [25, 5.5, 2], [50, 1, 5.5], [75, 5, 4], [100, 0, 0]]}
      max: {path: [[0, 20, 20], [25, 18, 14.5], [50, 14.5, 19], [75, 16, 15], [100, 20, 20]]}
