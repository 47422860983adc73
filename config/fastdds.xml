<?xml version="1.0" encoding="UTF-8"?>
<!-- Fast DDS on a radio that loses packets. Name this file in FASTRTPS_DEFAULT_PROFILES_FILE. See docs/networks.md. -->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <transport_descriptors>
    <transport_descriptor>
      <transport_id>udp</transport_id>
      <type>UDPv4</type>
      <!-- How many processes it looks for on each of ROS_STATIC_PEERS. The default is 4. -->
      <maxInitialPeersRange>32</maxInitialPeersRange>
    </transport_descriptor>
    <transport_descriptor>
      <transport_id>shared_memory</transport_id>
      <type>SHM</type>
    </transport_descriptor>
  </transport_descriptors>
  <participant profile_name="radio" is_default_profile="true">
    <rtps>
      <userTransports><transport_id>udp</transport_id><transport_id>shared_memory</transport_id></userTransports>
      <useBuiltinTransports>false</useBuiltinTransports>
      <builtin>
        <discovery_config>
          <!-- A robot that is back within this time need not be discovered again. The default is 20. -->
          <leaseDuration><sec>120</sec></leaseDuration>
        </discovery_config>
      </builtin>
    </rtps>
  </participant>
</profiles>
