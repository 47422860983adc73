//! Publishes velocities as `Twist` or `TwistStamped`, whichever the base wants.
//!
//! While nobody reads one type, it tries the other. The graph would tell, but r2r shows no subscribers, and its list of
//! topics reads out of bounds when a topic has two types.

use std::time::{Duration, Instant};

use r2r::geometry_msgs::msg::{Twist, TwistStamped, Vector3};
use r2r::{Node, Publisher, QosProfile};

use crate::math::control::Velocity;
use crate::ros::RosError;
use crate::ros::runtime::{Now, Runtime};

const TOPIC: &str = "cmd_vel";
/// The first try waits this long for discovery. Each try costs some traffic, so later ones wait longer.
const FIRST_TRY: Duration = Duration::from_secs(1);
const NEXT_TRY: Duration = Duration::from_secs(3);
/// How many tries fail before it warns.
const QUIET_TRIES: u32 = 2;

enum Output {
    Plain(Publisher<Twist>),
    Stamped(Publisher<TwistStamped>),
}

pub(super) struct CmdVel {
    output: Option<Output>,
    stamped: bool,
    /// Whether the parameter `stamped` has settled the type.
    fixed: bool,
    /// After remapping.
    topic: String,
    next_try: Instant,
    failed_tries: u32,
}

impl CmdVel {
    pub(super) fn new(runtime: &mut Runtime) -> Result<Self, RosError> {
        let fixed = runtime.parameters.is_given("stamped");
        let description = "Publish TwistStamped in place of Twist. Unless this is given, the base decides.";
        let stamped = runtime.parameters.flag("stamped", false, description)?;
        Ok(Self {
            topic: runtime.names.checked(TOPIC)?,
            output: Some(Output::new(&mut runtime.node, stamped)?),
            stamped,
            fixed,
            next_try: Instant::now() + FIRST_TRY,
            failed_tries: 0,
        })
    }

    pub(super) fn poll(&mut self, node: &mut Node) {
        if self.is_read() {
            (self.next_try, self.failed_tries) = (Instant::now() + FIRST_TRY, 0);
        }
        if Instant::now() < self.next_try {
            return;
        }
        if !self.fixed {
            // A new publisher is matched at once with the subscribers that are known.
            self.change(node);
            if self.is_read() {
                return log::info!("the base reads {} as {}", self.topic, type_name(self.stamped));
            }
            self.change(node);
        }
        (self.next_try, self.failed_tries) = (Instant::now() + NEXT_TRY, self.failed_tries.saturating_add(1));
        let (topic, other) = (&self.topic, !self.stamped);
        match (self.failed_tries, self.fixed) {
            (QUIET_TRIES, true) => log::warn!(
                "nothing reads {topic} as {}; if the base wants {}, set `stamped:={other}`",
                type_name(self.stamped),
                type_name(other)
            ),
            (QUIET_TRIES, false) => log::warn!("nothing reads {topic}; start the base, or remap the topic"),
            _ => {}
        }
    }

    pub(super) fn publish(&self, Velocity { linear, turn }: &Velocity, now: Now) {
        let linear = Vector3 { x: linear.x, y: linear.y, z: linear.z };
        let twist = Twist { linear, angular: Vector3 { x: 0.0, y: 0.0, z: *turn } };
        // r2r logs a failure.
        let _ = self.output.as_ref().map(|output| match output {
            Output::Plain(publisher) => publisher.publish(&twist),
            Output::Stamped(publisher) => {
                publisher.publish(&TwistStamped { header: now.header("base_link"), twist })
            }
        });
    }

    fn is_read(&self) -> bool {
        let readers = self.output.as_ref().map(|output| match output {
            Output::Plain(publisher) => publisher.get_inter_process_subscription_count(),
            Output::Stamped(publisher) => publisher.get_inter_process_subscription_count(),
        });
        matches!(readers, Some(Ok(1..)))
    }

    /// A process cannot have one topic with two types, so the old publisher goes first.
    fn change(&mut self, node: &mut Node) {
        match self.output.take() {
            Some(Output::Plain(publisher)) => node.destroy_publisher(publisher),
            Some(Output::Stamped(publisher)) => node.destroy_publisher(publisher),
            None => {}
        }
        self.stamped = !self.stamped;
        self.output = Output::new(node, self.stamped).ok();
    }
}

impl Output {
    fn new(node: &mut Node, stamped: bool) -> r2r::Result<Self> {
        Ok(match stamped {
            true => Self::Stamped(node.create_publisher(TOPIC, QosProfile::default())?),
            false => Self::Plain(node.create_publisher(TOPIC, QosProfile::default())?),
        })
    }
}

fn type_name(stamped: bool) -> &'static str {
    if stamped { "TwistStamped" } else { "Twist" }
}
