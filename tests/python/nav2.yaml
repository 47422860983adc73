# A small Nav2 for the tests: NavFn and regulated pure pursuit, on an empty floor from (0, 0) to (20, 20).
# Where it is not said otherwise, the values are Nav2's defaults.
/**/bt_navigator:
  ros__parameters:
    navigators: [navigate_to_pose]
    navigate_to_pose: {plugin: "nav2_bt_navigator::NavigateToPoseNavigator"}
    error_code_names: [compute_path_error_code, follow_path_error_code]
    # For a busy machine.
    default_server_timeout: 1000
    wait_for_service_timeout: 20000
    bt_loop_duration: 50
    transform_tolerance: 1.0
/**/planner_server:
  ros__parameters:
    planner_plugins: [GridBased]
    GridBased: {plugin: "nav2_navfn_planner::NavfnPlanner"}
/**/controller_server:
  ros__parameters:
    costmap_update_timeout: 2.0
    goal_checker_plugins: [general_goal_checker]
    general_goal_checker: {plugin: "nav2_controller::SimpleGoalChecker"}
    controller_plugins: [FollowPath]
    FollowPath:
      plugin: "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"
      transform_tolerance: 1.0
/**/global_costmap:
  ros__parameters: {global_frame: map, width: 20, height: 20, resolution: 0.1}
/**/local_costmap:
  ros__parameters: {global_frame: odom, rolling_window: true, width: 3, height: 3, resolution: 0.1}
/**:
  ros__parameters:
    plugins: [inflation_layer]
    inflation_layer: {plugin: "nav2_costmap_2d::InflationLayer"}
    bond_heartbeat_period: 0.0
/**/loopback_simulator:
  ros__parameters: {base_frame_id: base_link, scan_frame_id: base_link, publish_clock: false, update_duration: 0.05, scan_publish_dur: 10.0}
