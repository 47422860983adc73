//! Which models a scenario's world holds, and the topics that join them to the team.

use std::collections::HashSet;
use std::sync::Arc;

use super::ground::Ground;
use crate::agent::{Role, Source, SourceId, Team};
use crate::math::geometry::Point;
use crate::math::motion::Motion;

/// Far more than Gazebo can simulate.
const MAX_ROBOTS: usize = 1000;
/// Steps per second, as in `world.sdf`.
const PHYSICS_RATE: f64 = 250.0;
/// How far under the ground an intruder waits while it is not present.
const HIDING_DEPTH: f64 = 1.0;

/// A wheeled robot, or a scripted model: a ball without collisions that follows a source's motion.
pub(crate) struct Model {
    /// Valid in SDF and in a topic, and unique.
    pub(super) name: String,
    pub(crate) source: SourceId,
    /// In Gazebo's coordinates.
    pub(super) start: Point,
    /// The ROS topic on which the bridge publishes its odometry.
    pub(crate) odom_topic: String,
    /// The topic that the team reads, if `cordon stage` has to relay the poses.
    pub(crate) relay_topic: Option<String>,
    /// The ROS topic of its velocity, unless it never moves.
    pub(crate) cmd_topic: Option<String>,
}

impl Model {
    pub(super) fn gazebo_odom_topic(&self) -> String {
        format!("/model/{}/odometry", self.name)
    }

    pub(super) fn gazebo_cmd_topic(&self) -> String {
        format!("/model/{}/cmd_vel", self.name)
    }
}

/// Everything in the world.
pub(crate) struct WorldSpec {
    pub(crate) team: Arc<Team>,
    pub(crate) models: Vec<Model>,
    /// Where the world differs from what the scenario asks for.
    pub(crate) warnings: Vec<String>,
    pub(super) ground: Ground,
    names: HashSet<String>,
    /// The team's topics that have a model.
    served: HashSet<String>,
}

impl WorldSpec {
    pub(crate) fn of(team: &Arc<Team>) -> Result<Self, String> {
        check(team)?;
        let mut spec = Self {
            team: team.clone(),
            models: Vec::new(),
            warnings: Vec::new(),
            ground: Ground::under(team),
            names: HashSet::new(),
            served: HashSet::new(),
        };
        (0..team.robots.len()).try_for_each(|robot| spec.add_robot(robot))?;
        let sources = team.world.sources.iter().enumerate();
        let with_topics = sources.filter_map(|(id, source)| Some((id, source, team.topic(id)?)));
        for (id, source, topic) in with_topics.clone() {
            // Sources that share a topic are one body.
            if source.motion.is_some() && spec.served.insert(topic.clone()) {
                spec.add_scripted(id, topic);
            }
        }
        for (id, source, topic) in with_topics.clone() {
            if spec.detections() != Some(id) && spec.served.insert(topic.clone()) {
                let label = &source.label;
                spec.warnings.push(format!("{label} has no motion, so you must publish {topic} yourself"));
            }
        }
        Ok(spec)
    }

    /// Poses per second: at least one for each tick, as far as the physics allows.
    ///
    /// Gazebo would round the period up to whole steps, so it is rounded down here.
    pub(crate) fn rate(&self) -> f64 {
        PHYSICS_RATE / (PHYSICS_RATE / self.team.rate.clamp(25.0, PHYSICS_RATE)).floor()
    }

    /// The source that reports all the listed intruders at once, if there is one and the world has any.
    pub(crate) fn detections(&self) -> Option<SourceId> {
        self.team.world.intruders.as_ref().filter(|intruders| !intruders.list.is_empty())?.detections
    }

    /// Whether the team would miss anything without `cordon stage`.
    pub(crate) fn needs_stage(&self) -> bool {
        let staged = |model: &Model| {
            model.relay_topic.is_some() || (model.cmd_topic.is_some() && !self.is_robot(model))
        };
        self.detections().is_some() || self.models.iter().any(staged)
    }

    pub(crate) fn is_robot(&self, model: &Model) -> bool {
        self.team.world.sources[model.source].role == Role::Odometry
    }

    /// Where a scripted model should be, in Gazebo's coordinates.
    pub(super) fn scripted_position(&self, source: &Source, time: f64) -> Point {
        let scripted = source.motion.as_ref().map_or(self.ground.origin, |motion| motion.at(time));
        let depth = if source.scripted(time).is_some() { 0.0 } else { HIDING_DEPTH };
        scripted - self.ground.origin - Point::z() * depth
    }

    fn add_robot(&mut self, index: usize) -> Result<(), String> {
        let team = self.team.clone();
        let robot = &team.robots[index];
        let topic = team.topic(robot.odom).unwrap_or_else(|| team.robot_topic(index, "odom"));
        if !self.served.insert(topic.clone()) {
            return Err(format!("{} shares its odometry, {topic}, with another robot", robot.name));
        }
        let place = self.ground.place_robot(robot.start);
        if robot.start.is_some_and(|start| start != place) {
            let (name, x, y) = (&robot.name, place.x, place.y);
            self.warnings
                .push(format!("{name} would start inside another robot, so it starts at [{x:.2}, {y:.2}]"));
        }
        let (name, cmd_topic) = (self.unique_name(&robot.name), team.robot_topic(index, "cmd_vel"));
        self.add(name, robot.odom, place - self.ground.origin, topic, Some(cmd_topic));
        Ok(())
    }

    fn add_scripted(&mut self, id: SourceId, topic: String) {
        let team = self.team.clone();
        let source = &team.world.sources[id];
        let name = self.unique_name(&source.label);
        let still = source.motion.as_ref().is_some_and(Motion::is_still) && is_always_present(source);
        let cmd_topic = (!still).then(|| format!("/gazebo/{name}/cmd_vel"));
        self.add(name, id, self.scripted_position(source, 0.0), topic, cmd_topic);
    }

    fn add(&mut self, name: String, id: SourceId, start: Point, topic: String, cmd_topic: Option<String>) {
        let source = &self.team.world.sources[id];
        let direct =
            self.ground.origin == Point::zeros() && source.transform.is_none() && is_always_present(source);
        let (odom_topic, relay_topic) =
            if direct { (topic, None) } else { (format!("/gazebo/{name}/odom"), Some(topic)) };
        self.models.push(Model { name, source: id, start, odom_topic, relay_topic, cmd_topic });
    }

    /// A new model's name, as near to `label` as SDF and ROS allow.
    fn unique_name(&mut self, label: &str) -> String {
        let words =
            label.split(|character: char| !character.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let mut name = words.collect::<Vec<_>>().join("_");
        if name == "world" || !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
            name.insert_str(0, "model_");
        }
        while !self.names.insert(name.clone()) {
            name.push_str("_2");
        }
        name
    }
}

fn is_always_present(source: &Source) -> bool {
    source.present[0] <= 0.0 && source.present[1] == f64::INFINITY
}

fn check(team: &Team) -> Result<(), String> {
    let (dimension, robots) = (team.world.dimension, team.robots.len());
    if dimension != 2 {
        return Err(format!(
            "Gazebo's robots have wheels, so the scenario must be 2-D; this one is {dimension}-D"
        ));
    }
    if robots > MAX_ROBOTS {
        return Err(format!("a Gazebo world holds at most {MAX_ROBOTS} robots, not {robots}"));
    }
    if let Some(source) = team.world.sources.iter().find(|source| source.tf_frame.is_some()) {
        return Err(format!(
            "{}: the world publishes no transforms, so give a `topic` in place of `tf_frame`",
            source.label
        ));
    }
    team.check_ros_names()
}
