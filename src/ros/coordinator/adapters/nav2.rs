//! Nav2: one `NavigateToPose` goal, whose behaviour tree follows the waypoint on `goal_update`.

use std::hash::{BuildHasher, RandomState};
use std::io::Write;
use std::time::{Duration, Instant};

use r2r::action_msgs::msg::{GoalInfo, GoalStatus};
use r2r::action_msgs::srv::CancelGoal;
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{Client, Node, QosProfile};

use super::adapter::{Adapter, Command, wait};
use crate::agent::Team;
use crate::messages::cdr::stacks;
use crate::ros::RosError;
use crate::ros::runtime::{Now, Queue, Runtime, Timer, ros_home, service};

const ACTION: &str = "navigate_to_pose";
const TREE: &str = include_str!("../../../../config/nav2/follow_waypoint.xml");
/// Nav2's usual `xy_goal_tolerance`, in metres.
const TOLERANCE: f64 = 0.25;
/// The pause before a request is sent again, and how long an answer may take.
const RETRY: Duration = Duration::from_secs(1);
const TIMEOUT: Duration = Duration::from_secs(3);

service!(SendGoal(GoalRequest, GoalResponse), "nav2_msgs/action/NavigateToPose_SendGoal");
service!(GetResult(ResultRequest, ResultResponse), "nav2_msgs/action/NavigateToPose_GetResult");

enum State {
    Idle,
    Sent(Queue<GoalResponse>),
    Running(Queue<ResultResponse>),
}

pub(super) struct Nav2 {
    /// The action's name, after remapping.
    action: String,
    tree: String,
    send_goal: Client<SendGoal>,
    get_result: Client<GetResult>,
    cancel_goal: Client<CancelGoal::Service>,
    /// The ids of the action's servers. A goal is lost when they change.
    servers: Vec<Vec<u8>>,
    state: State,
    /// The last goal's id, and when it was sent.
    id: [u8; 16],
    sent: Option<Instant>,
    cancel_timer: Timer,
    /// What became of the goal before, until a new one has lasted.
    failure: Option<String>,
}

impl Nav2 {
    pub(super) fn new(runtime: &mut Runtime, tree: String) -> Result<Self, RosError> {
        SendGoal::load().and(GetResult::load()).map_err(RosError::Input)?;
        let (action, node) = (runtime.names.checked(ACTION)?, &mut runtime.node);
        let (name, qos) = (|service| format!("{action}/_action/{service}"), QosProfile::services_default);
        Ok(Self {
            tree: if tree.is_empty() { install_tree()? } else { tree },
            send_goal: node.create_client(&name("send_goal"), qos())?,
            get_result: node.create_client(&name("get_result"), qos())?,
            cancel_goal: node.create_client(&name("cancel_goal"), qos())?,
            servers: Vec::new(),
            state: State::Idle,
            id: [0; 16],
            sent: None,
            cancel_timer: Timer::default(),
            failure: None,
            action,
        })
    }

    /// Takes Nav2's answers, and cancels the goal unless it is `wanted`.
    fn follow(&mut self, wanted: bool) {
        let late = self.sent.is_some_and(|sent| sent.elapsed() > TIMEOUT);
        match &mut self.state {
            State::Idle => {}
            State::Sent(reply) => match reply.take().map(|reply| stacks::decode_accepted(&reply.0)) {
                Some(true) => {
                    let request = ResultRequest(stacks::encode_goal_id(self.id));
                    self.state = State::Running(Queue::reply(self.get_result.request(&request)));
                }
                Some(false) => self.fail("rejected the goal: activate bt_navigator"),
                None if late => {
                    // Only the answer may have been lost.
                    self.cancel();
                    self.fail("does not answer: check bt_navigator");
                }
                None => {}
            },
            State::Running(result) => match result.take().map(|result| stacks::decode_result(&result.0)) {
                Some((status, code)) if status == GoalStatus::STATUS_ABORTED as i8 => {
                    self.fail(&format!("aborted the goal: {}", explain(code)));
                }
                Some(_) => self.state = State::Idle,
                None if !wanted && self.cancel_timer.is_due(RETRY / 2) => self.cancel(),
                None if late => self.failure = None,
                None => {}
            },
        }
    }

    fn cancel(&self) {
        let goal_info = GoalInfo { goal_id: UUID { uuid: self.id.into() }, ..Default::default() };
        // The goal's result is the answer that counts.
        let _ = self.cancel_goal.request(&CancelGoal::Request { goal_info });
    }

    fn fail(&mut self, what: &str) {
        (self.state, self.failure) = (State::Idle, Some(format!("Nav2's {} {what}", self.action)));
    }
}

impl Adapter for Nav2 {
    fn goal_topic(&self) -> &'static str {
        Team::GOAL_UPDATE_TOPIC
    }

    fn tolerance(&self) -> f64 {
        TOLERANCE
    }

    fn tick(&mut self, command: Option<&Command>, now: Now) {
        let command = command.filter(|command| !command.holding);
        self.follow(command.is_some());
        let Some(Command { goal, .. }) = command else { return };
        let rested = self.sent.is_none_or(|sent| sent.elapsed() > RETRY);
        if matches!(self.state, State::Idle) && rested && !self.servers.is_empty() {
            let random = |_| RandomState::new().hash_one(()) as u8;
            (self.id, self.sent) = (std::array::from_fn(random), Some(Instant::now()));
            // Nav2 takes only the updates that are newer than the goal, which includes this tick's.
            let request = GoalRequest(stacks::encode_goal(self.id, (now.stamp - 1).max(0), goal, &self.tree));
            self.state = State::Sent(Queue::reply(self.send_goal.request(&request)));
        }
    }

    fn poll(&mut self, node: &mut Node) {
        let servers = node.get_publishers_info_by_topic(&format!("{}/_action/status", self.action), false);
        let servers: Vec<_> = servers.into_iter().flatten().map(|it| it.endpoint_gid.to_vec()).collect();
        if servers != self.servers && !matches!(std::mem::replace(&mut self.state, State::Idle), State::Idle)
        {
            self.cancel();
        }
        self.servers = servers;
    }

    fn problem(&self) -> Option<String> {
        let absent = || format!("nothing serves {}: start Nav2 in this robot's namespace", self.action);
        self.servers.is_empty().then(absent).or(self.failure.clone())
    }

    fn release(&mut self, node: &mut Node) {
        let ended = wait(node, || {
            self.follow(false);
            matches!(self.state, State::Idle)
        });
        if !ended {
            log::error!("Nav2 has not confirmed that the goal is cancelled: the robot may drive on to it");
        }
    }
}

/// Nav2 reads a tree from a file. Its name stays the same, or a new node could not replace a killed one's goal.
fn install_tree() -> Result<String, RosError> {
    let folder = ros_home();
    let path = folder.join("cordon_follow_waypoint.xml");
    let write = || {
        std::fs::create_dir_all(&folder)?;
        let readable = std::os::unix::fs::PermissionsExt::from_mode(0o644);
        let mut file = tempfile::Builder::new().permissions(readable).tempfile_in(&folder)?;
        file.write_all(TREE.as_bytes())?;
        file.persist(&path)?;
        std::path::absolute(&path)
    };
    let advice = "set ROS_HOME, or give `behavior_tree`";
    let fail = |error| RosError::input(format!("cannot write {}: {error}; {advice}", path.display()));
    write().map(|path| path.to_string_lossy().into()).map_err(fail)
}

/// The error codes of `FollowPath` and `ComputePathToPose`.
fn explain(code: Option<u16>) -> String {
    let cause = match code.unwrap_or(0) {
        0 => return "see bt_navigator's log".into(),
        102 | 202 => "a transform is missing or old, so check localisation",
        104 | 106 => "the controller finds no way on, so clear the robot's path",
        105 => "the robot makes no progress, so check its base",
        203 | 205 => "the robot is off the map or in an obstacle, so check localisation",
        204 | 206 | 208 => "the waypoint cannot be reached, so add a constraint that keeps it in free space",
        100..200 => "see controller_server's log",
        _ => "see planner_server's log",
    };
    format!("{cause} (error {})", code.unwrap_or(0))
}
