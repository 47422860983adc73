# yaml-language-server: $schema=../scenario.schema.json
# Quantized tracking, section 4. The centre is the root mean square per axis, so φ is the square of the position.
# The printed step of 0.01 diverges with γ = 100.
version: 1
duration: 30
problem:
  kind: formula
  cost: gamma * ((x - intruder_x)^2 + (y - intruder_y)^2) + (x - sqrt(sigma_x))^2 + (y - sqrt(sigma_y))^2
  phi: [x^2, y^2]
  constants: {gamma: 100}
algorithm:
  {kind: quantized_tracking, step: 0.005, levels: 10, scale: shrinking, initial_scale: 10, decay: 0.1, lookahead: false}
graph: ring
robots:
  - {name: agent_1, start: [4, 6], intruder: [3, 5]}
  - {name: agent_2, start: [5, 7], intruder: [6, 9]}
  - {name: agent_3, start: [7, 6], intruder: [9, 8]}
  - {name: agent_4, start: [5, 4], intruder: [6, 2]}
  - {name: agent_5, start: [7, 4], intruder: [9, 2]}
