# Parameters for `cordon node` when Crazyswarm2 flies the robot. The robots have the names of the drones.
# See docs/controllers.md.
/**/cordon:
  ros__parameters:
    controller: crazyswarm2
    # ROBOT stands for the robot's name.
    odom_tf_frame: ROBOT
    # The height to fly at, in the team's frame. A 3-D scenario does not use it.
    goal_height: 1.0
