"""Keeps whatever is launched after it on this machine, so that a simulation cannot command real robots."""

import os

from ament_index_python import get_package_share_path
from launch import LaunchDescription
from launch.actions import SetEnvironmentVariable

CYCLONE = """<CycloneDDS><Domain>
<General>
<Interfaces><NetworkInterface address="127.0.0.1"/></Interfaces><AllowMulticast>false</AllowMulticast>
</General>
<Discovery>
<ParticipantIndex>auto</ParticipantIndex><MaxAutoParticipantIndex>64</MaxAutoParticipantIndex>
<Peers><Peer address="127.0.0.1"/></Peers>
</Discovery>
</Domain></CycloneDDS>"""


def generate_launch_description() -> LaunchDescription:
    middleware = os.environ.get("RMW_IMPLEMENTATION", "")
    if middleware and not middleware.startswith(("rmw_fastrtps", "rmw_cyclonedds")):
        raise ValueError(
            f"a simulation on {middleware} cannot be kept on this machine, and could command real robots; "
            "use Fast DDS or Cyclone DDS, or give local_only:=false"
        )
    settings = {
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT",
        "ROS_LOCALHOST_ONLY": "",
        "ROS_STATIC_PEERS": "",
        "ROS_DISCOVERY_SERVER": "",
        "FASTRTPS_DEFAULT_PROFILES_FILE": str(get_package_share_path("cordon") / "config/loopback.xml"),
        "CYCLONEDDS_URI": CYCLONE,
        "GZ_IP": "127.0.0.1",
        "IGN_IP": "127.0.0.1",
    }
    return LaunchDescription([SetEnvironmentVariable(name, value) for name, value in settings.items()])
