# Parameters for `cordon node` when MAVROS flies the robot, with MAVROS at /NAME/mavros.
# See docs/controllers.md.
/**/cordon:
  ros__parameters:
    odom_topic: mavros/local_position/pose
    # A setpoint at every tick, in the vehicle's own frame. The scenario's `rate` must be well above 2.
    setpoint_topic: mavros/setpoint_position/local
    # The height to fly at, in the team's frame. A 3-D scenario does not use it.
    goal_height: 2.0
