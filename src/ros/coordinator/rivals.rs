//! Keeps to one stream of goals when several nodes run for one robot: the first to have started leads.
//!
//! The graph cannot settle it, because it lists a node that was killed for many seconds more. So nodes that see each
//! other there keep saying when they started.

use std::time::{Duration, Instant};

use r2r::std_msgs::msg::Float64;
use r2r::{Publisher, QosProfile};

use crate::agent::Agent;
use crate::ros::RosError;
use crate::ros::runtime::{Queue, Runtime, system_seconds};

/// The underscore hides it from `ros2 topic list` and `ros2 bag record`.
const TOPIC: &str = "_started";
/// A rival that is silent for this long has gone.
const TIMEOUT: Duration = Duration::from_millis(1500);

pub(super) struct Rivals {
    publisher: Publisher<Float64>,
    claims: Queue<Float64>,
    /// The system time at which this node started.
    started: f64,
    /// When a node that started earlier, and one that started later, were last heard.
    senior: Option<Instant>,
    junior: Option<Instant>,
}

impl Rivals {
    pub(super) fn new(runtime: &mut Runtime, agent: &Agent) -> Result<Self, RosError> {
        let topic = match runtime.names.namespace() {
            "" => &agent.team().robot_topic(agent.robot(), TOPIC),
            _ => TOPIC,
        };
        let qos = QosProfile::default().keep_last(4).best_effort();
        Ok(Self {
            publisher: runtime.node.create_publisher(topic, qos.clone())?,
            claims: Queue::new(runtime.node.subscribe(topic, qos)?),
            started: system_seconds(),
            senior: None,
            junior: None,
        })
    }

    /// Returns whether more may be queued.
    pub(super) fn receive(&mut self) -> bool {
        let Some(Float64 { data: started }) = self.claims.take() else { return false };
        if started < self.started {
            self.senior = Some(Instant::now());
        } else if started > self.started {
            self.junior = Some(Instant::now());
        }
        true
    }

    /// Returns whether this node has just become the one that leads.
    pub(super) fn poll(&mut self) -> bool {
        // One subscriber is this node's own.
        if self.publisher.get_inter_process_subscription_count().is_ok_and(|count| count > 1) {
            // r2r logs a failure.
            let _ = self.publisher.publish(&Float64 { data: self.started });
        }
        self.junior.take_if(|heard| heard.elapsed() > TIMEOUT);
        self.senior.take_if(|heard| heard.elapsed() > TIMEOUT).is_some()
    }

    pub(super) fn leads(&self) -> bool {
        self.senior.is_none()
    }

    pub(super) fn problem(&self) -> Option<&'static str> {
        match (self.senior, self.junior) {
            (Some(_), _) => {
                Some("standing by: another node already runs for this robot, so stop one of them")
            }
            (_, Some(_)) => Some("a second node runs for this robot and is standing by, so stop one of them"),
            _ => None,
        }
    }
}
