# yaml-language-server: $schema=../scenario.schema.json
# Aggregative gradient tracking, Example 1. Cooperating, the agents reach (0.25, 1.25), not the Nash point (0.5, 1.5).
version: 1
duration: 20
problem: {kind: formula, cost: (x - i)^2 + sigma_x^2}
algorithm: {kind: gradient_tracking, step: 0.1, lookahead: false}
graph: line
robots:
  - {name: agent_1, start: [0]}
  - {name: agent_2, start: [0]}
