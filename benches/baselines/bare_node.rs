//! What ROS 2 itself costs: an r2r node with a coordinator's topics and QoS, and no computation.
//!
//! Usage: `bare_node RATE TRACKER_BYTES ROBOT NEIGHBOUR...`

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use futures::{FutureExt, Stream, StreamExt};
use r2r::geometry_msgs::msg::PoseStamped;
use r2r::std_msgs::msg::UInt8MultiArray;
use r2r::{Context, Node, QosProfile};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [rate, bytes, robot, neighbours @ ..] = &arguments[..] else {
        return Err("usage: bare_node RATE TRACKER_BYTES ROBOT NEIGHBOUR...".into());
    };
    let period = Duration::from_secs_f64(1.0 / rate.parse::<f64>()?);
    let stop = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register(signal_hook::consts::SIGTERM, stop.clone())?;

    let mut node = Node::create(Context::create()?, "bare", &format!("/{robot}"))?;
    let (newest, recent) =
        (QosProfile::default().keep_last(1).best_effort(), QosProfile::default().keep_last(10));
    let mut intruder = node.subscribe::<PoseStamped>("intruder/pose", newest.clone())?;
    let mut target = node.subscribe::<PoseStamped>("/target/pose", newest)?;
    let listen =
        |name| node.subscribe::<UInt8MultiArray>(&format!("/{name}/tracker"), recent.clone().best_effort());
    let mut trackers = neighbours.iter().map(listen).collect::<Result<Vec<_>, _>>()?;
    let tracker = node.create_publisher("tracker", recent.clone())?;
    let goals = node.create_publisher("goal_pose", recent)?;

    let message = UInt8MultiArray { data: vec![0; bytes.parse()?], ..Default::default() };
    let mut goal = PoseStamped::default();
    let mut due = Instant::now();
    while !stop.load(Ordering::Relaxed) {
        std::thread::sleep(due.saturating_duration_since(Instant::now()));
        due += period;
        node.spin_once(Duration::ZERO);
        goal = take(&mut intruder).unwrap_or(goal);
        take(&mut target);
        trackers.iter_mut().for_each(|tracker| drop(take(tracker)));
        tracker.publish(&message)?;
        goals.publish(&goal)?;
    }
    Ok(())
}

/// A spin brings at most one message to each stream.
fn take<T>(stream: &mut (impl Stream<Item = T> + Unpin)) -> Option<T> {
    stream.next().now_or_never().flatten()
}
