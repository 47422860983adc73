//! The goal and the robot's own pose. Even a latched one goes stale: a robot must not drive on an old one.

use r2r::Node;

use crate::agent::{OwnPose, Rejection, Role, Source, Team, Timeout};
use crate::math::geometry::{Point, Pose};
use crate::messages::cdr::Stamped;
use crate::ros::RosError;
use crate::ros::inputs::Inputs;
use crate::ros::runtime::{Names, Now};
use crate::sim::Reading;

const GOAL: usize = 0;
const ODOM: usize = 1;

pub(super) struct DriveInputs {
    inputs: Inputs,
    sources: [Source; 2],
    /// The newest pose of each, and when it came.
    last: [Option<(Stamped, f64)>; 2],
    /// The scenario's. Without one, the two inputs need only agree.
    frame: Option<String>,
    dimension: usize,
}

impl DriveInputs {
    /// `member` is the team and the robot's place in it, if there is a scenario.
    pub(super) fn new(names: &Names, member: Option<(&Team, usize)>, timeout: f64) -> Result<Self, RosError> {
        let plain = |topic| Source::shared(topic, Role::Odometry, topic);
        let odom =
            member.map_or(plain("odom"), |(team, robot)| team.world.sources[team.robots[robot].odom].clone());
        let sources =
            [plain(Team::GOAL_TOPIC), odom].map(|it| Source { timeout: Timeout::Always(timeout), ..it });
        let frame = member.map(|(team, _)| team.world.frame.clone());
        let mut inputs = Inputs::new(names, frame.as_deref().unwrap_or_default());
        sources.iter().enumerate().try_for_each(|(id, source)| inputs.add(id, source))?;
        let dimension = member.map_or(2, |(team, _)| team.world.dimension);
        Ok(Self { inputs, sources, last: [None, None], frame, dimension })
    }

    pub(super) fn receive(&mut self, now: Now) {
        self.inputs.receive(now, |reading| {
            if let Reading::Pose { source, pose: Pose { frame, position, orientation, stamp, .. }, time } =
                reading
            {
                self.last[source] =
                    Some((Stamped { stamp, frame: frame.into(), position, orientation }, time));
            }
        });
    }

    pub(super) fn poll(&mut self, node: &mut Node) {
        self.inputs.poll(node, drop);
    }

    pub(super) fn reset(&mut self, now: Now) {
        self.inputs.reset(now, |_| {});
        self.last = [None, None];
    }

    pub(super) fn have_both(&self) -> bool {
        self.last.iter().all(Option::is_some)
    }

    pub(super) fn top_speed(&self) -> f64 {
        self.sources[ODOM].top_speed(f64::INFINITY)
    }

    pub(super) fn odom_topic(&self) -> String {
        self.inputs.topic(ODOM)
    }

    /// The robot's pose and its goal, in one frame, or why it must stop.
    pub(super) fn read(&self, now: Now) -> Result<(OwnPose, Point), String> {
        let ((goal, _), (odom, received)) = (self.fresh(GOAL, now)?, self.fresh(ODOM, now)?);
        let named = if goal.frame.is_empty() { &odom.frame } else { &goal.frame };
        let frame = self.frame.as_deref().unwrap_or(named.trim_start_matches('/'));
        let (goal, position) = (self.place(GOAL, goal, frame, now)?, self.place(ODOM, odom, frame, now)?);
        let yaw = self.sources[ODOM].heading(&odom.pose(false), frame);
        let yaw = Some(yaw.ok_or_else(|| format!("{} gives no heading", self.odom_topic()))?);
        Ok((OwnPose { position, yaw, received }, goal))
    }

    fn fresh(&self, id: usize, now: Now) -> Result<(&Stamped, f64), String> {
        match (&self.last[id], self.inputs.errors().next()) {
            (Some((pose, then)), _) if self.sources[id].is_fresh(now.time - then, false) => Ok((pose, *then)),
            (_, Some(error)) => Err(error.into()),
            _ => Err(format!("{} is silent", self.inputs.describe(id, now))),
        }
    }

    fn place(&self, id: usize, pose: &Stamped, frame: &str, now: Now) -> Result<Point, String> {
        self.sources[id].accept(&pose.pose(false), frame, self.dimension).map_err(|cause| {
            let detail = (cause == Rejection::Frame).then(|| format!(", `{}` and not `{frame}`", pose.frame));
            format!(
                "the pose on {} is refused: {cause}{}",
                self.inputs.describe(id, now),
                detail.unwrap_or_default()
            )
        })
    }
}
