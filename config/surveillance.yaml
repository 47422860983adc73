# yaml-language-server: $schema=scenario.schema.json
#
# Five robots guard a moving target from five moving intruders, inside a moving box.
# Units are metres and seconds. `cordon check FILE` validates a scenario, and `cordon sim FILE` tries it.
version: 1
frame: map   # every pose must be in this frame, and goals are too
rate: 20     # ticks per second: each sends one message to the neighbours and one goal to the controller

# What the team minimises. Each robot is pulled three ways.
problem:
  kind: surveillance
  intruder_weight: 1   # towards its own intruder
  target_weight: 1     # towards the target; by these two alone, equal weights put a robot half-way
  centre_weight: 10    # so that the team's centre sits on the target
  weighting: threat    # robots whose intruders are near the target count for more in that centre
  threat_radius: 5     # an intruder this near has a threat of 1, falling with the square beyond
  max_threat: 1

# These are the defaults. The published algorithm has a fixed step, and the last two off.
algorithm:
  kind: projected_tracking
  step: auto
  lookahead: true       # aim at where the optimum will be, rather than trail it
  keep_feasible: true   # project each waypoint onto the constraints as they are known at its tick

# The communication graph: mesh, ring, line, star, complete, or {edges: [[robot_1, robot_2], ...]}.
graph: mesh

# A motion is `at`, `circle`, `path` or `csv`. `cordon sim` and `cordon world` play it. A real node reads the
# point from a topic instead: /target/pose here, unless you add a `topic`.
target:
  circle: {centre: [10, 10], radius: 1.5, period: 60}

# A name is also the robot's ROS namespace, so robot_1 reads /robot_1/intruder/pose.
robots:
  - name: robot_1
    start: [12.5, 10]
    intruder: {circle: {centre: [17, 11], radius: 1.5, period: 30}}
  - name: robot_2
    start: [11, 12]
    intruder: {circle: {centre: [12, 17], radius: 1.5, period: 36}}
  - name: robot_3
    start: [8.5, 11.5]
    intruder: {circle: {centre: [3.5, 14], radius: 1.5, period: -33}}   # clockwise
  - name: robot_4
    start: [8.5, 8.5]
    intruder: {circle: {centre: [4, 5], radius: 1, period: 27}}
  - name: robot_5
    start: [11, 8]
    intruder:
      path: [[0, 16, 2], [20, 12, 4], [40, 17, 5], [60, 16, 2]]   # rows of time, x and y

# All constraints hold at once, and any point in them may move. Others are `ball`, `half_space` and `keep_out`.
constraints:
  - box:
      min: {path: [[0, 6, 6], [30, 7.5, 7], [60, 6, 6]]}
      max: {path: [[0, 15, 15], [30, 13.5, 13], [60, 15, 15]]}

# Set these for your robots before they move. If the network splits the team, only a majority goes on.
safety: {max_speed: 1.0, separation: 0.5, partition: majority}

# The rest describes a simulation. Bodies drive to the waypoints and report odometry.
bodies: {drive: differential, max_speed: 1.0}
# network: {loss: 0.3, delay: [0, 0.15]}
# faults:
#   - {at: 10, kill: robot_2}
#   - {at: 20, restart: robot_2}
