# The one type of tf2_msgs that Cordon needs. The private ROS 2 lacks that package.
geometry_msgs/TransformStamped[] transforms
