<?xml version="1.0" encoding="UTF-8"?>
<!-- Fast DDS on a radio that loses packets. Name this file in FASTRTPS_DEFAULT_PROFILES_FILE. See docs/networks.md. -->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <participant profile_name="radio" is_default_profile="true">
    <rtps>
      <builtin>
        <discovery_config>
          <!-- A robot that is back within this time need not be discovered again. The default is 20. -->
          <leaseDuration><sec>120</sec></leaseDuration>
        </discovery_config>
      </builtin>
    </rtps>
  </participant>
</profiles>
