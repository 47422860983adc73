# yaml-language-server: $schema=../scenario.schema.json
# Online pseudoconvex consensus, section V. At step 50 the optimum is (-2, arctan 2.5).
# The paper's four graphs were a figure. These are balanced, and strongly connected only together.
version: 1
rate: 1   # so that t counts the steps
duration: 50
problem:
  kind: formula
  cost: i/63 * x^3 + (i - 1)/15 * (x^2 + y^2) + (2*i + 1)/6 * x - 2*(i - 3)/3 * atan(t/20) * y
algorithm: {kind: pseudoconvex_consensus, step: 6, metric: [[6, 0], [0, 30]], lookahead: false}
graph:
  directed: true
  sequence:
    - [[agent_1, agent_2], [agent_2, agent_6], [agent_6, agent_1]]
    - [[agent_3, agent_4], [agent_4, agent_5], [agent_5, agent_3]]
    - [[agent_1, agent_3], [agent_3, agent_6], [agent_6, agent_1]]
    - [[agent_2, agent_4], [agent_4, agent_5], [agent_5, agent_2]]
robots:
  - {name: agent_1, start: [-0.5, 1]}
  - {name: agent_2, start: [-1, 0]}
  - {name: agent_3, start: [1, 2]}
  - {name: agent_4, start: [-2, 3]}
  - {name: agent_5, start: [-0.5, 1]}
  - {name: agent_6, start: [1, 2]}
constraints:
  - box: {min: [-2, 0], max: [1, 3]}
