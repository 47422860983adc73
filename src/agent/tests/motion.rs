//! A body in a closed loop, with a pose that does or does not answer its commands.

use super::*;
use crate::math::control::{Controller, Drive};
use crate::math::geometry::{capped, turned};
use crate::testing::TestRng;

const PERIOD: f64 = 0.05;
const LAW: Controller =
    Controller { drive: Drive::Holonomic, max_speed: 0.5, max_turn_rate: 3.0, tolerance: 0.02 };

struct Rig {
    lone: Lone,
    /// With one, the checks of `cordon drive` are on too.
    follower: Option<WaypointFollower>,
    thief: Point,
    body: Point,
    velocity: Point,
    acceleration: f64,
    /// By how much the robot's idea of its heading is wrong.
    heading_error: f64,
    alarms: Vec<String>,
}

impl Rig {
    /// At the origin, with its post at (5, 0).
    fn new(safety: &str, with_drive: bool) -> Self {
        Self {
            lone: Lone::new("odom: {}, intruder: {topic: thief}", &format!("safety: {safety}")),
            follower: with_drive.then(|| WaypointFollower::new(LAW, 10.0)),
            thief: Point::x() * 10.0,
            body: Point::zeros(),
            velocity: Point::zeros(),
            acceleration: f64::INFINITY,
            heading_error: 0.0,
            alarms: Vec::new(),
        }
    }

    /// Ticks once with this pose, if any.
    fn tick(&mut self, pose: Option<Pose>) -> Point {
        let poses: Vec<_> = pose
            .map(|pose| ("odom", pose))
            .into_iter()
            .chain([("thief", Pose::new("map", self.thief))])
            .collect();
        self.lone.run(PERIOD, &poses);
        self.alarms.extend(self.lone.agent.why_holding());
        self.lone.agent.waypoint().unwrap()
    }

    /// Drives by the pose that `sense` makes of the body's position.
    fn drive(&mut self, seconds: f64, mut sense: impl FnMut(Point) -> Point) {
        for _ in 0..(seconds / PERIOD) as usize {
            let (position, now) = (sense(self.body), self.lone.now);
            let goal = self.tick(Some(Pose::new("map", position)));
            let command = match &mut self.follower {
                Some(follower) => {
                    follower.command(OwnPose { position, yaw: None, received: now }, &goal, now)
                }
                None => Ok(LAW.command(&position, 0.0, &goal)),
            };
            self.alarms.extend(command.err().map(|stop: Stop| format!("{stop:?}")));
            let wanted = turned(&command.unwrap_or_default().linear, self.heading_error);
            self.velocity += capped(&(wanted - self.velocity), self.acceleration * PERIOD);
            self.body += self.velocity * PERIOD;
        }
    }

    fn assert_arrives(&mut self, seconds: f64) {
        self.drive(seconds, |body| body);
        assert!(
            (self.body - self.thief / 2.0).norm() < 1e-3 && self.lone.why().is_empty(),
            "{}",
            self.lone.why()
        );
    }
}

#[test]
fn a_robot_with_a_wrong_heading_is_stopped_and_resumes_once_that_is_mended() {
    for (with_drive, limit, word) in
        [(false, 3.5, "against its commands, by /a/odom"), (true, 1.0, "Runaway")]
    {
        let mut rig = Rig { heading_error: 3.0, ..Rig::new("{max_speed: 0.5}", with_drive) };
        rig.drive(if with_drive { 6.0 } else { 11.0 }, |body| body);
        assert!(rig.body.norm() < limit && rig.velocity.norm() < 1e-9, "{}", rig.body);
        assert!(rig.alarms.last().unwrap().contains(word), "{:?}", rig.alarms.last());
        // Three more tries, of about half a metre.
        rig.drive(50.0, |body| body);
        assert!(rig.body.norm() < limit + 2.0, "{}", rig.body);
        rig.heading_error = 0.0;
        rig.assert_arrives(120.0);
    }
}

#[test]
fn a_robot_that_is_given_another_body_is_stopped_until_it_has_its_own_again() {
    for with_drive in [false, true] {
        let mut rig = Rig { thief: Point::x() * 2.0, ..Rig::new("{max_speed: 0.5}", with_drive) };
        rig.assert_arrives(10.0);
        // A teammate that mirrors it, and is as misled.
        rig.drive(7.0, |body| -body);
        assert!(rig.body.x < 2.6 && rig.velocity.norm() < 1e-9, "{}", rig.body);
        rig.assert_arrives(10.0);
    }
}

#[test]
fn a_robot_whose_pose_freezes_is_stopped_until_it_thaws() {
    for (with_drive, limit) in [(false, 1.4), (true, 0.6)] {
        let mut rig = Rig::new("{max_speed: 0.5}", with_drive);
        rig.drive(2.0, |body| body);
        let frozen = rig.body;
        rig.drive(5.5, |_| frozen);
        assert!((rig.body - frozen).norm() < limit && rig.velocity.norm() < 1e-9, "{}", rig.body);
        assert!(rig.lone.why().contains("/a/odom is frozen"), "{}", rig.lone.why());
        rig.assert_arrives(15.0);
    }
}

#[test]
fn a_controller_that_is_not_on_yet_raises_no_alarm() {
    let rng = &mut TestRng::new(0);
    for noise in [0.0, 0.001, 0.3] {
        let mut rig = Rig::new("{max_speed: 0.5}", false);
        for _ in 0..6000 {
            rig.tick(Some(Pose::new("map", rng.point(2, noise))));
        }
        assert_eq!(rig.alarms.first(), None, "{noise} m");
    }
}

#[test]
fn a_robot_that_stands_at_its_post_for_an_hour_raises_no_alarm() {
    let rng = &mut TestRng::new(0);
    for (noise, offset) in [(0.03, 0.0), (0.1, 0.0), (0.1, 0.05)] {
        let mut rig = Rig { thief: Point::zeros(), ..Rig::new("{max_speed: 0.5}", false) };
        for _ in 0..(3600.0 / PERIOD) as usize {
            rig.tick(Some(Pose::new("map", Point::x() * offset + rng.point(2, noise))));
        }
        assert_eq!(rig.alarms.first(), None, "{noise} m of noise, {offset} m off");
    }
}

#[test]
fn a_detour_round_a_wall_raises_no_alarm() {
    let corners = [(0.0, 0.0), (1.0, 0.0), (-1.0, 0.0), (-1.0, 2.0), (5.0, 2.0), (5.0, 0.0)]
        .map(|(x, y)| Point::new(x, y, 0.0));
    for safety in ["{}", "{max_speed: 0.5}", "{max_speed: 0.5, leash: 3}"] {
        let mut rig = Rig::new(safety, false);
        for corner in corners {
            while (corner - rig.body).norm() > 1e-9 {
                rig.body += capped(&(corner - rig.body), 0.4 * PERIOD);
                rig.tick(Some(Pose::new("map", rig.body)));
            }
        }
        assert_eq!(rig.alarms.first(), None, "{safety}");
    }
}

#[test]
fn a_localiser_that_is_silent_while_the_robot_is_blocked_raises_no_alarm() {
    let mut rig = Rig::new("{max_speed: 0.5}", false);
    for tick in 0..2000 {
        let pose = Pose { latched: true, ..at("map", f64::from(tick) / 80.0, 0.0) };
        rig.tick((tick % 20 == 0 && tick <= 100).then_some(pose));
    }
    assert_eq!(rig.alarms.first(), None);
}

#[test]
fn a_heavy_body_with_a_late_and_noisy_pose_raises_no_alarm_when_its_goal_turns_back() {
    let rng = &mut TestRng::new(0);
    for (acceleration, noise, delay) in [(0.2, 0.0, 0), (0.5, 0.02, 4), (1.0, 0.1, 6), (5.0, 0.3, 2)] {
        let mut rig = Rig { acceleration, ..Rig::new("{}", true) };
        let mut trail = std::collections::VecDeque::from(vec![Point::zeros(); delay]);
        for _ in 0..100 {
            rig.thief += capped(&(rng.point(2, 4.0) - rig.thief), 0.3);
            rig.drive(rng.pick(&[0.06, 0.06, 0.06, 3.0]), |body| {
                trail.push_back(body);
                trail.pop_front().unwrap() + rng.point(2, noise)
            });
        }
        for _ in 0..20 {
            rig.thief = -rig.thief;
            rig.drive(6.0, |body| {
                trail.push_back(body);
                trail.pop_front().unwrap() + rng.point(2, noise)
            });
        }
        assert_eq!(rig.alarms.first(), None, "{acceleration} m/s², {noise} m, {delay} ticks");
    }
}
