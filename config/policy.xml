<?xml version="1.0" encoding="UTF-8"?>
<!-- Who may do what in a team of two, for `ros2 security generate_artifacts`. See docs/networks.md.
     That command takes a comment between two enclaves for a third, and fails. -->
<policy version="0.2.0">
  <enclaves>
    <enclave path="/robot_1">
      <!-- One for each robot: its coordinator, its controller, its sensors and a recorder, all in its namespace.
           Its own transforms go on /ROBOT/tf, as on /tf it could move any other robot's pose. -->
      <profiles>
        <profile ns="/robot_1" node="cordon">
          <topics publish="ALLOW" subscribe="ALLOW">
            <topic>/robot_1/*</topic>
            <topic>/parameter_events</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>/*/inbox</topic>
            <topic>/diagnostics</topic>
            <topic>/events/write_split</topic>
            <topic>/markers</topic>
            <topic>/operator/status</topic>
            <topic>/rosout</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>/target/pose</topic>
            <topic>/*/tracker</topic>
            <topic>/*/goal_pose</topic>
            <topic>/clock</topic>
            <topic>/operator/command</topic>
            <topic>/operator/heartbeat</topic>
            <topic>/tf</topic>
            <topic>/tf_static</topic>
          </topics>
          <services reply="ALLOW" request="ALLOW">
            <service>/robot_1/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>
    <enclave path="/robot_2">
      <profiles>
        <profile ns="/robot_2" node="cordon">
          <topics publish="ALLOW" subscribe="ALLOW">
            <topic>/robot_2/*</topic>
            <topic>/parameter_events</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>/*/inbox</topic>
            <topic>/diagnostics</topic>
            <topic>/events/write_split</topic>
            <topic>/markers</topic>
            <topic>/operator/status</topic>
            <topic>/rosout</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>/target/pose</topic>
            <topic>/*/tracker</topic>
            <topic>/*/goal_pose</topic>
            <topic>/clock</topic>
            <topic>/operator/command</topic>
            <topic>/operator/heartbeat</topic>
            <topic>/tf</topic>
            <topic>/tf_static</topic>
          </topics>
          <services reply="ALLOW" request="ALLOW">
            <service>/robot_2/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>
    <enclave path="/base">
      <!-- The base says where things are, watches, and sets parameters. It cannot send a goal or a command. -->
      <profiles>
        <profile ns="/" node="base">
          <topics publish="ALLOW">
            <topic>/target/pose</topic>
            <topic>/*/intruder/pose</topic>
            <topic>/tf</topic>
            <topic>/tf_static</topic>
            <topic>/events/write_split</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>/*</topic>
          </topics>
          <services request="ALLOW">
            <service>/*/cordon/*parameter*</service>
          </services>
          <!-- Its own nodes' services, whatever those nodes are called. -->
          <services reply="ALLOW">
            <service>/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>
    <enclave path="/operator">
      <!-- Only the operator holds, releases, retunes and retires robots. A robot can also hold itself. -->
      <profiles>
        <profile ns="/" node="operator">
          <topics publish="ALLOW">
            <topic>/operator/command</topic>
            <topic>/operator/heartbeat</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>/operator/status</topic>
          </topics>
          <services request="ALLOW">
            <service>/*/cordon/hold</service>
          </services>
          <services reply="ALLOW">
            <service>/operator_*/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>
  </enclaves>
</policy>
