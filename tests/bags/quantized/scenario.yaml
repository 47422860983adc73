# Lock-step rounds of quantized messages, on a network that loses some.
version: 1
duration: 6
algorithm: {kind: quantized_tracking}
target: {at: [0, 0]}
robots:
  - {name: robot_1, start: [1, 0], intruder: {circle: {centre: [6, 0], radius: 1, period: 9}}}
  - {name: robot_2, start: [0, 1], intruder: {at: [-4, 3]}}
safety: {max_speed: 1}
bodies: {}
network: {loss: 0.2}
