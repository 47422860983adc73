# yaml-language-server: $schema=../scenario.schema.json
# Continuous-time consensus on unbalanced graphs, costs (7). All agents reach 0.657488.
# The third cost is printed as (x + 2)^2, which leads to -0.418780; the paper's result needs (x - 3)^2.
version: 1
rate: 100
duration: 60
problem: {kind: formula}
algorithm: {kind: unbalanced_consensus, gradient_gain: 1, consensus_gain: 6, integral_gain: 1, lookahead: false}
# The paper's graph was a figure. This one is strongly connected, and not balanced.
graph:
  directed: true
  edges: [[agent_1, agent_2], [agent_2, agent_3], [agent_3, agent_4], [agent_4, agent_5], [agent_5, agent_1],
          [agent_1, agent_3], [agent_2, agent_5]]
robots:
  - {name: agent_1, start: [0.9], cost: x^(4/3)}
  - {name: agent_2, start: [0.2], cost: exp(0.2*x)}
  - {name: agent_3, start: [0.5], cost: (x - 3)^2}
  - {name: agent_4, start: [0.7], cost: 0.1*x^2 + x^2/sqrt(x^2 + 1)}
  - {name: agent_5, start: [0.35], cost: x^2 + ln(x^2 + 1)}
