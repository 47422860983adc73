# What the `settings` target puts into a scenario.
numbers: [0, 1, -1, 2, 3, 0.5, 0.9, 0.01, 1e-9, 1e-160, 5e-324, 100, 1000, 10000, 32767, 1e6, 1e9, -1e9, 1e12, 1e308, -1e308]
values:
  - null
  - ""
  - []
  - [0, 0]
  - {}
  - {topic: /a}
  - {at: [1, 1], topic: /a, present: [0.1, 0.2], timeout: 0.1}
  - {at: [1, 1], topic: /a, transform: {translation: [1, 1], yaw: 1}}
  - {circle: {centre: [0, 0], radius: 1, period: 1}}
  - {path: [[0, 1, 1], [0.1, -1, -1]]}
sections:
  - {rate: 1, timeouts: {input: 1, neighbour: 2}}
  - {problem: {weighting: paper}}
  - {problem: {weighting: uniform}}
  - {problem: {kind: placement}}
  - {problem: {kind: formula, cost: 1/x + ln(y - sigma_y), phi: [1/x]}}
  - {algorithm: {kind: projected_tracking, step: 0.1, blend: 1}}
  - {algorithm: {kind: gradient_tracking}}
  - {algorithm: {kind: quantized_tracking, scale: adaptive, levels: 3, initial_scale: 1}}
  - {algorithm: {kind: pseudoconvex_consensus, metric: [[2, 1], [1, 2]]}}
  - {algorithm: {kind: unbalanced_consensus}}
  - {algorithm: {step: auto, lookahead: true, keep_feasible: false}}
  - {graph: complete}
  - {graph: directed_ring}
  - {graph: {shape: star, mend: true}}
  - {robots: {count: 3, start: {min: [0, 0], max: [1, 1]}}, faults: []}
  - {robots: {count: 1, start: {min: [0, 0], max: [0, 0]}, intruder: {centre: {min: [0, 0], max: [0, 0]}}}}
  - {target: [0, 0]}
  - {intruders: [[0, 0], [1, 1]]}
  - {constraints: [ball: {centre: [0, 0], radius: 1}, half_space: {point: [0, 0], normal: [1, 1]}]}
  - {constraints: [keep_out: {centre: [0, 0], radius: 1}, ball: {centre: [1, 0], radius: 1}]}
  - {safety: {max_speed: 1, separation: 1, leash: 1, max_delay: 0.1}}
  - {bodies: {drive: holonomic, max_speed: 1, max_turn_rate: 1}}
  - {sensors: {noise: 1, rate: 5}}
  - {network: {loss: 0.1, delay: [0, 0.1], duplicate: 0.5, clock_skew: 0.5}}
  - {faults: [{at: 0, kill: robot_1}, {at: 0.1, restart: robot_1}, {at: 0.1, cut: [robot_1, robot_2]}]}
  - {faults: [{at: 0, kill: agent_1}, {at: 0.1, restart: agent_1}]}
