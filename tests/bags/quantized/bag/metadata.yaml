rosbag2_bagfile_information:
  version: 5
  storage_identifier: mcap
  duration:
    nanoseconds: 6000000000
  starting_time:
    nanoseconds_since_epoch: 0
  message_count: 1325
  topics_with_message_count:
  - topic_metadata:
      name: /robot_1/odom
      type: nav_msgs/msg/Odometry
      serialization_format: cdr
      offered_qos_profiles: ''
    message_count: 121
  - topic_metadata:
      name: /robot_2/odom
      type: nav_msgs/msg/Odometry
      serialization_format: cdr
      offered_qos_profiles: ''
    message_count: 121
  - topic_metadata:
      name: /robot_1/intruder/pose
      type: geometry_msgs/msg/PoseStamped
      serialization_format: cdr
      offered_qos_profiles: ''
    message_count: 121
  - topic_metadata:
      name: /robot_2/intruder/pose
      type: geometry_msgs/msg/PoseStamped
      serialization_format: cdr
      offered_qos_profiles: ''
    message_count: 121
  - topic_metadata:
      name: /target/pose
      type: geometry_msgs/msg/PoseStamped
      serialization_format: cdr
      offered_qos_profiles: ''
    message_count: 121
  - topic_metadata:
      name: /robot_1/journal
      type: std_msgs/msg/UInt8MultiArray
      serialization_format: cdr
      offered_qos_profiles: ''
    message_count: 120
  - topic_metadata:
      name: /robot_2/journal
      type: std_msgs/msg/UInt8MultiArray
      serialization_format: cdr
      offered_qos_profiles: ''
    message_count: 120
  - topic_metadata:
      name: /robot_1/tracker
      type: std_msgs/msg/UInt8MultiArray
      serialization_format: cdr
      offered_qos_profiles: ''
    message_count: 120
  - topic_metadata:
      name: /robot_1/goal_pose
      type: geometry_msgs/msg/PoseStamped
      serialization_format: cdr
      offered_qos_profiles: ''
    message_count: 120
  - topic_metadata:
      name: /robot_2/tracker
      type: std_msgs/msg/UInt8MultiArray
      serialization_format: cdr
      offered_qos_profiles: ''
    message_count: 120
  - topic_metadata:
      name: /robot_2/goal_pose
      type: geometry_msgs/msg/PoseStamped
      serialization_format: cdr
      offered_qos_profiles: ''
    message_count: 120
  compression_format: ''
  compression_mode: ''
  relative_file_paths:
  - bag_0.mcap
  files:
  - path: bag_0.mcap
    starting_time:
      nanoseconds_since_epoch: 0
    duration:
      nanoseconds: 6000000000
    message_count: 1325
