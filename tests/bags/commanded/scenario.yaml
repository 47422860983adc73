# Borders, routes, an eviction and every command of the operator's.
version: 1
duration: 12
target: [0, 0]
robots:
  - {name: a, start: [3, 0], intruder: [-7, 1]}
  - {name: b, start: [-3, 0], intruder: [7, 0]}
  - {name: c, start: [0, 3], intruder: [0, -6]}
constraints: [keep_out: {polygon: [[-1, -1], [1, -1], [0, 1]]}]
safety: {max_speed: 1, separation: 0.5, partition: majority}
operator: {timeout: 0.5}
bodies: {}
network: {loss: 0.3, delay: [0, 0.15]}
faults:
  - {at: 1, hold: [a]}
  - {at: 2, set: {target_weight: 0.5, max_speed: 0.7}}
  - {at: 2.5, kill: c}
  - {at: 3, restart: a}
  - {at: 6, retire: c}
  - {at: 7, resume: all}
  - {at: 9, heartbeat: false}
  - {at: 10, heartbeat: true}
