//! Keeps the operator's hold on disk, since a node that restarts may take seconds to hear of it again.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

use crate::agent::{Agent, Stamp};
use crate::ros::runtime::ros_home;

/// A file that exists while the robot is held, and has the order's stamp.
pub(super) struct HoldFile {
    path: PathBuf,
    saved: Option<Stamp>,
}

impl HoldFile {
    /// Holds the robot if an earlier node left the file.
    pub(super) fn restore(agent: &mut Agent) -> Self {
        let domain = std::env::var("ROS_DOMAIN_ID").ok().and_then(|id| id.parse::<u32>().ok()).unwrap_or(0);
        let team = agent.team();
        let (fingerprint, robot) =
            (team.protocol.fingerprint, team.robots[agent.robot()].name.replace('/', "."));
        let path = ros_home().join(format!("cordon_hold_{domain}_{fingerprint:08x}_{robot}.json"));
        if let Ok(bytes) = fs::read(&path) {
            // A power cut may have left it empty.
            agent.restore_hold(serde_json::from_slice(&bytes).unwrap_or_default());
            log::warn!("this robot was held when its last node ended, and stands until `cordon resume`");
        }
        Self { path, saved: agent.held_since() }
    }

    pub(super) fn update(&mut self, agent: &Agent) {
        let held = agent.held_since();
        if std::mem::replace(&mut self.saved, held) == held {
            return;
        }
        let (result, effect) = match held {
            Some(stamp) => (self.write(stamp), "may move before it hears of the hold"),
            None => (
                fs::remove_file(&self.path)
                    .or_else(|error| if self.path.exists() { Err(error) } else { Ok(()) }),
                "starts held",
            ),
        };
        if let Err(error) = result {
            let path = self.path.display();
            log::warn!("cannot update {path}: {error}. If this node restarts, it {effect}; set ROS_HOME");
        }
    }

    fn write(&self, stamp: Stamp) -> io::Result<()> {
        self.path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut file = File::create(&self.path)?;
        file.write_all(&serde_json::to_vec(&stamp)?)?;
        file.sync_all()
    }
}
