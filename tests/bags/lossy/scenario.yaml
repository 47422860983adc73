# Three robots on a bad network, one of which dies and comes back.
version: 1
duration: 6
target: {circle: {centre: [10, 10], radius: 1, period: 20}}
robots:
  - {name: robot_1, start: [9, 9], intruder: {circle: {centre: [4, 5], radius: 1, period: 11}}}
  - {name: robot_2, start: [11, 9], intruder: {path: [[0, 18, 2], [6, 14, 6]]}}
  - {name: robot_3, start: [10, 12], intruder: {at: [9, 17]}}
constraints:
  - box: {min: [0, 0], max: {path: [[0, 20, 20], [6, 13, 12]]}}
network: {loss: 0.3, delay: [0, 0.15]}
faults:
  - {at: 2, kill: robot_2}
  - {at: 3.5, restart: robot_2}
