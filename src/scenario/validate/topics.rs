//! Sources that share a topic must move alike, or the simulator would differ from the live node.

use std::collections::HashMap;

use crate::agent::{Role, Team};
use crate::scenario::error::{Checked, KeyError, ensure};

/// The first source with a motion publishes each topic. Others with the same transform get its poses.
pub(super) fn share(team: &mut Team) -> Checked<()> {
    let mut publishers = HashMap::new();
    for id in team
        .world
        .subscribed_sources()
        .filter(|id| team.world.sources[*id].motion.is_some())
        .collect::<Vec<_>>()
    {
        let topic = team.topic(id).unwrap_or_default();
        let first = *publishers.entry((topic.clone(), team.world.sources[id].tf_frame.clone())).or_insert(id);
        let (a, b) = (&team.world.sources[first], &team.world.sources[id]);
        // With different transforms, one pose gives several points, such as the corners of a box round a leader.
        if first != id && (a.transform, &a.from_frame) == (b.transform, &b.from_frame) {
            let rule = "so give them the same motion and `present`";
            let alike = (&a.motion, a.present) == (&b.motion, b.present);
            ensure(alike, "", format_args!("{} and {} are both on {topic}, {rule}", a.label, b.label))?;
            team.world.sources[id].echoes = Some(first);
        }
    }
    Ok(())
}

/// Warns if a robot's odometry topic is also the topic of another simulated source.
pub(in crate::scenario) fn warning(team: &Team) -> Option<KeyError> {
    let key = |id: usize| (team.topic(id), &team.world.sources[id].tf_frame);
    let owners: HashMap<_, _> = team.robots.iter().rev().map(|robot| (key(robot.odom), robot.odom)).collect();
    team.world.subscribed_sources().find_map(|id| {
        let (source, odom) = (&team.world.sources[id], *owners.get(&key(id)).filter(|odom| **odom != id)?);
        let (topic, odom, other) = (team.topic(id)?, &team.world.sources[odom].label, &source.label);
        (source.role == Role::Odometry || source.motion.is_some()).then(|| {
            KeyError::new("", format_args!("{odom} and {other} are both on {topic}, but are simulated apart"))
        })
    })
}
