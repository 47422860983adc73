# Parameters for `cordon node` when Nav2 drives the robot, with both in the robot's namespace.
# See docs/controllers.md.
/**/cordon:
  ros__parameters:
    controller: nav2
    # The pose that Nav2 itself goes by. Unlike AMCL's topic, it keeps coming while the robot stands.
    odom_tf_frame: base_link
