# yaml-language-server: $schema=../scenario.schema.json
# Aggregative gradient tracking, section IV. The paper's graph was a figure. Its step converges on this two-way ring,
# and diverges on `directed_ring`, where `step: auto` converges.
version: 1
duration: 30
problem: {kind: placement}
algorithm: {kind: gradient_tracking, step: 0.05, lookahead: false}
graph: ring
# Each "intruder" is a fixed entity.
robots:
  - {name: agent_1, weight: 1, start: [1, 8], intruder: [3, 5]}
  - {name: agent_2, weight: 2, start: [2, 1], intruder: [6, 9]}
  - {name: agent_3, weight: 3, start: [4, 4], intruder: [9, 8]}
  - {name: agent_4, weight: 4, start: [9, 9], intruder: [6, 2]}
  - {name: agent_5, weight: 5, start: [5, 7], intruder: [9, 2]}
