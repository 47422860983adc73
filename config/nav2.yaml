# Parameters for `cordon node` when Nav2 drives the robot, with both in the robot's namespace.
# See docs/real-robots.md.
/**/cordon:
  ros__parameters:
    # AMCL's estimate is in the map's frame. Wheel odometry is not.
    odom_topic: amcl_pose
    # Each message on goal_pose starts a new navigation, so send few.
    goal_interval: 2.0
    # Nav2's usual xy_goal_tolerance: it would not move for less.
    goal_dead_band: 0.25
    # Nav2 drops a goal that comes before it is active, and gives up on one that it cannot reach.
    goal_repeat: 15.0
