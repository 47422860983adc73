# Parameters for Nav2's controller_server when it follows Cordon's waypoint. Load them after your own.
# The plugins have the names that nav2_bringup gives them.
/**/controller_server:
  ros__parameters:
    general_goal_checker:
      # The robot starts after a moving waypoint once that is this far away.
      xy_goal_tolerance: 0.1
      # Turning on arrival would leave it facing the wrong way when the waypoint moves on. Lower this for a `heading`.
      yaw_goal_tolerance: 3.15
      # Having arrived once does not mean that it is still there.
      stateful: false
    progress_checker:
      # A slow waypoint is no failure.
      required_movement_radius: 0.05
    FollowPath:
      # For regulated pure pursuit, which otherwise slows down 0.6 m behind the waypoint.
      approach_velocity_scaling_dist: 0.25
