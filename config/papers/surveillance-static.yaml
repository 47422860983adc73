# yaml-language-server: $schema=../scenario.schema.json
# Projected Aggregative Tracking, section IV-B2: with the world frozen, the error falls linearly.
version: 1
rate: 20
duration: 250
problem: {kind: surveillance, weighting: paper, centre_weight: 10, threat_radius: 1, max_threat: 1}
algorithm: {step: 1, blend: 0.5, lookahead: false, keep_feasible: false}
graph: ring
target: {at: [10, 10]}
robots:
  count: 50
  seed: 1
  start: {min: [0, 0], max: [20, 20]}
  intruder: {centre: {min: [0, 0], max: [20, 20]}}
constraints:
  - box: {min: [5.5, 6], max: [14, 14.5]}
