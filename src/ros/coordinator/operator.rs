//! A node's side of the operator's topics, and its `hold` service.

use std::time::Duration;

use r2r::std_msgs::msg::{Empty, String as Text};
use r2r::{Publisher, QosProfile, ServiceRequest};

use super::hold_file::HoldFile;
use crate::agent::{Agent, Hold};
use crate::messages::cdr::{self, Kind, stacks};
use crate::ros::RosError;
use crate::ros::inputs::Inputs;
use crate::ros::runtime::{Now, Queue, Runtime, Timer, service, system_seconds};
use crate::ros::status::{COMMAND_TOPIC, HEARTBEAT_TOPIC, Report, STATUS_TOPIC, Status};

service!(SetBool(SetBoolRequest, SetBoolResponse), "std_srvs/srv/SetBool");

const DEPTH: usize = 10;
const STATUS_PERIOD: Duration = Duration::from_millis(250);

pub(super) struct Operator {
    commands: Queue<Vec<u8>>,
    heartbeats: Option<Queue<Empty>>,
    holds: Queue<ServiceRequest<SetBool>>,
    hold_file: HoldFile,
    status: Publisher<Text>,
    timer: Timer,
    digest: u32,
    /// The last status that went out, to tell a change, and why the last command was refused.
    reported: Option<(Option<Hold>, Vec<u8>)>,
    refusal: Option<String>,
}

impl Operator {
    pub(super) fn new(runtime: &mut Runtime, agent: &mut Agent, digest: u32) -> Result<Self, RosError> {
        agent.catch_up_on_orders();
        if runtime.parameters.flag(
            "start_held",
            false,
            "Stand until `cordon resume`, or the `hold` service.",
        )? {
            agent.hold_itself(true, date());
        }
        SetBool::load().map_err(RosError::input)?;
        let (node, qos) = (&mut runtime.node, QosProfile::default().keep_last(DEPTH));
        // A late heartbeat would be a lie.
        let newest = QosProfile::default().keep_last(1).best_effort();
        let heartbeats =
            agent.team().operator_timeout.map(|_| node.subscribe(HEARTBEAT_TOPIC, newest.clone()));
        Ok(Self {
            commands: Queue::new(node.subscribe_raw(COMMAND_TOPIC, Kind::Bytes.name(), qos.clone())?),
            heartbeats: heartbeats.transpose()?.map(Queue::new),
            holds: Queue::new(node.create_service("~/hold", qos)?),
            hold_file: HoldFile::restore(agent),
            status: node.create_publisher(STATUS_TOPIC, newest)?,
            timer: Timer::default(),
            digest,
            reported: None,
            refusal: None,
        })
    }

    /// Returns whether more may be queued.
    pub(super) fn receive(&mut self, agent: &mut Agent, now: Now) -> bool {
        if self.heartbeats.as_mut().and_then(Queue::take).is_some() {
            agent.handle_heartbeat(now.time);
        }
        while let Some(request) = self.holds.take() {
            let held = stacks::decode_set_bool(&request.message.0);
            agent.hold_itself(held, date());
            let (success, message) = match agent.orders().holder(agent.robot()) {
                Some(_) if !held => (false, "the operator holds this robot, until `cordon resume`"),
                Some(_) => (true, "held"),
                None => (true, "released"),
            };
            if let Err(error) = request.respond(SetBoolResponse(stacks::encode_set_bool(success, message))) {
                log::warn!("could not answer a request to hold: {error}");
            }
        }
        let Some(message) = self.commands.take() else { return false };
        let refusal = agent.handle_command(cdr::decode_bytes(&message).unwrap_or_default()).err();
        if let Some(cause) = refusal.as_ref().filter(|_| refusal != self.refusal) {
            log::warn!("ignoring a command: {cause}");
        }
        self.refusal = refusal;
        true
    }

    /// Reports only while somebody listens, and then at once on a change.
    pub(super) fn poll(&mut self, agent: &Agent, inputs: &Inputs, now: Now) {
        // First, so that a hold is on disk by the time it is confirmed.
        self.hold_file.update(agent);
        if self.status.get_inter_process_subscription_count().is_ok_and(|count| count == 0) {
            self.reported = None;
            return;
        }
        let orders = agent.orders().encode();
        let changed = self.reported.replace((agent.hold(), orders.clone())) != self.reported;
        if self.timer.is_due(STATUS_PERIOD) || changed {
            let (team, status) = (agent.team(), status(agent, inputs, now));
            let (robot, fingerprint) = (team.robots[agent.robot()].name.clone(), team.protocol.fingerprint);
            let report = Report {
                robot,
                incarnation: agent.incarnation(),
                fingerprint,
                digest: self.digest,
                orders,
                status,
            };
            // r2r logs a failure.
            let _ = self.status.publish(&Text { data: serde_json::json!(report).to_string() });
        }
    }
}

fn status(agent: &Agent, inputs: &Inputs, now: Now) -> Status {
    let (team, peers) = (agent.team(), agent.peer_status().iter().filter(|peer| peer.live));
    let unstarted = (!agent.has_ticked()).then(|| "waiting for /clock".to_owned());
    let reason = unstarted.or_else(|| agent.explain(|source| inputs.describe(source, now)));
    let state = match agent.hold() {
        Some(Hold::Held(_)) => "held",
        _ if !agent.has_ticked() && agent.orders().holder(agent.robot()).is_some() => "held",
        _ if reason.is_some() => "holding",
        _ => "tracking",
    };
    let body = agent.place(team.robots[agent.robot()].odom);
    Status {
        state: state.into(),
        reason,
        input_ages: agent
            .input_status(now.time)
            .map(|input| (inputs.topic(input.source), input.age))
            .collect(),
        teammates_heard: agent.teammates_heard().map(|robot| team.robots[robot].name.clone()).collect(),
        loss: peers.map(|peer| peer.loss).reduce(f64::max),
        distance_from_waypoint: body.zip(agent.waypoint()).map(|(body, waypoint)| (body - waypoint).norm()),
    }
}

fn date() -> u64 {
    (system_seconds() * 1e3) as u64
}
