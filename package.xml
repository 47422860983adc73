<?xml version="1.0"?>
<package format="3">
  <name>cordon</name>
  <version>0.1.0</version>
  <description>A self-healing ROS 2 coordination node for robot teams</description>
  <maintainer email="cordon@cordon.invalid">Cordon</maintainer>
  <license file="LICENSE">Apache-2.0</license>

  <!-- Rust comes from rustup: the cargo that rosdep would install is too old. -->
  <buildtool_depend>cmake</buildtool_depend>
  <build_depend>libclang-dev</build_depend>

  <!-- What r2r links, whatever it is asked for. -->
  <depend>rcl</depend>
  <depend>rcl_action</depend>
  <depend>rcl_logging_spdlog</depend>
  <depend>rcl_yaml_param_parser</depend>
  <depend>rcutils</depend>
  <depend>rmw</depend>
  <depend>rmw_implementation</depend>
  <depend>rosidl_runtime_c</depend>
  <depend>rosidl_typesupport_c</depend>
  <depend>rosidl_typesupport_introspection_c</depend>
  <depend>action_msgs</depend>
  <depend>builtin_interfaces</depend>
  <depend>rcl_interfaces</depend>
  <depend>unique_identifier_msgs</depend>

  <!-- The nodes' messages. Markers name a type from sensor_msgs. -->
  <depend>diagnostic_msgs</depend>
  <depend>geometry_msgs</depend>
  <depend>nav_msgs</depend>
  <depend>rosgraph_msgs</depend>
  <depend>sensor_msgs</depend>
  <depend>std_msgs</depend>
  <depend>visualization_msgs</depend>

  <!-- Loaded when a node starts. -->
  <exec_depend>std_srvs</exec_depend>

  <!-- Loaded only when a pose needs TF. Nav2 and Crazyswarm2 bring their own messages. -->
  <exec_depend>tf2_msgs</exec_depend>

  <exec_depend>ament_index_python</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>ros2launch</exec_depend>

  <!-- For recording, RViz and Gazebo. A robot can do without these. -->
  <exec_depend>rosbag2</exec_depend>
  <exec_depend>rosbag2_storage_mcap</exec_depend>
  <exec_depend>rviz2</exec_depend>
  <exec_depend>ros_gz_bridge</exec_depend>
  <exec_depend>ros_gz_sim</exec_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
