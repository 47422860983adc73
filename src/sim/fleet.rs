//! The team's agents with their clocks, bodies and network, and the faults that befall them.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::feed::gaussian;
use super::glitches::Glitches;
use super::network::Network;
use super::{Body, Reading};
use crate::agent::{Agent, Hold, Robot, Team};
use crate::math::geometry::{Point, Pose, nanoseconds};
use crate::scenario::{Bodies, Conditions, Fault, Scenario, Sensors};

/// One robot of a run.
pub(crate) struct Member {
    pub(crate) agent: Agent,
    pub(crate) running: bool,
    /// Whether it took the last tick, which a slow clock may miss.
    pub(crate) ticked: bool,
    /// Its last waypoint, or its start.
    pub(crate) waypoint: Option<Point>,
    pub(crate) body: Option<Body>,
    /// The ticks of its clock for each of the run's, and how far it is towards the next.
    pace: f64,
    phase: f64,
    /// Where it has been since the pose that its sensor reports now.
    trail: VecDeque<Point>,
}

impl Member {
    /// Whether it counts in the team's optimum, which one that is held does not.
    pub(crate) fn takes_part(&self) -> bool {
        let is_held = self.agent.hold().is_some_and(Hold::is_ordered);
        self.running && !(is_held && self.agent.team().protocol.lockstep.is_none())
    }

    /// Where it physically is.
    pub(crate) fn position(&self) -> Option<Point> {
        self.body.map(|body| body.position).or(self.waypoint)
    }
}

pub(super) struct Fleet {
    team: Arc<Team>,
    pub(super) members: Vec<Member>,
    pub(super) network: Network,
    glitches: Glitches,
    bodies: Option<Bodies>,
    sensors: Sensors,
    /// Whether the operator is there to send them.
    heartbeats: bool,
    /// Whether the operator gives any command in this run, so that a robot that restarts must catch up.
    commanded: bool,
    /// For each source, the robots that listen to it.
    subscribers: Vec<Vec<usize>>,
    /// The robots whose odometry is simulated.
    sensed: Vec<usize>,
    random: Pcg64Mcg,
}

impl Fleet {
    pub(super) fn new(scenario: &Scenario, seed: u64) -> Self {
        let (team, conditions) = (scenario.team.clone(), &scenario.conditions);
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let mut subscribers = vec![Vec::new(); team.world.sources.len()];
        let member = |(robot, own): (usize, &Robot)| {
            let agent = start(&team, robot, random.random(), None);
            agent.inputs().for_each(|source| subscribers[source].push(robot));
            let body = conditions.bodies.and(own.start).map(Body::new);
            let pace = 1.0 - conditions.network.clock_skew * random.random::<f64>();
            Member {
                agent,
                running: true,
                ticked: false,
                waypoint: own.start,
                body,
                pace,
                phase: 1.0,
                trail: VecDeque::new(),
            }
        };
        let members: Vec<_> = team.robots.iter().enumerate().map(member).collect();
        let is_sensed = |own: &Robot| own.start.is_some() && (own.needs_odom || conditions.bodies.is_some());
        let sensed = (0..team.robots.len()).filter(|robot| is_sensed(&team.robots[*robot])).collect();
        let peers = members.iter().map(|member| member.agent.peers().collect()).collect();
        let network = Network::new(conditions.network, team.rate, peers, random.random());
        let Conditions { bodies, sensors, .. } = **conditions;
        Self {
            team,
            members,
            network,
            glitches: Glitches::default(),
            heartbeats: true,
            commanded: conditions.faults.iter().any(|(_, fault)| matches!(fault, Fault::Order(_))),
            bodies,
            sensors,
            subscribers,
            sensed,
            random,
        }
    }

    pub(super) fn inject(&mut self, fault: Fault, time: f64) {
        match fault {
            Fault::Kill(robot) => self.members[robot].running = false,
            Fault::Restart(robot) => {
                let member = &mut self.members[robot];
                (member.waypoint, member.running) = (member.position(), true);
                let held = member.agent.held_since();
                member.agent = start(&self.team, robot, self.random.random(), member.waypoint);
                held.into_iter().for_each(|since| member.agent.restore_hold(since));
                if self.commanded {
                    member.agent.catch_up_on_orders();
                }
            }
            Fault::Shutdown(robot) if std::mem::take(&mut self.members[robot].running) => {
                let agent = &mut self.members[robot].agent;
                for _ in 0..Agent::FAREWELLS {
                    agent.leave();
                    agent.notes().for_each(|(to, note)| self.network.send_to(robot, to, note));
                }
            }
            Fault::Shutdown(_) => {}
            Fault::Order(order) => super::operator::give(order, &mut self.members, (time * 1e3) as u64),
            Fault::Heartbeat(on) => self.heartbeats = on,
            Fault::Mute(from, to) => self.network.set_cut(from, to, true),
            Fault::Cut(a, b) | Fault::Mend(a, b) => {
                let cut = matches!(fault, Fault::Cut(..));
                self.network.set_cut(a, b, cut);
                self.network.set_cut(b, a, cut);
            }
            Fault::Glitch(glitch) => self.glitches.begin(&self.team, glitch),
            Fault::Stick(robot) | Fault::Free(robot) => {
                self.members[robot]
                    .body
                    .iter_mut()
                    .for_each(|body| body.stuck = fault == Fault::Stick(robot));
            }
        }
    }

    /// Gives a reading to the robots that listen to it, and shows it to `also`.
    pub(super) fn hear(&mut self, reading: Reading, mut also: impl FnMut(&Reading)) {
        let reading = self.glitches.distort(&self.team, reading);
        also(&reading);
        let (Reading::Pose { source, .. } | Reading::Detections { source, .. }) = reading;
        for robot in &self.subscribers[source] {
            if let Member { agent, running: true, .. } = &mut self.members[*robot] {
                // Odometry that the fleet has not sensed comes from a bag.
                if source == self.team.robots[*robot].odom {
                    agent.run_open_loop();
                }
                reading.deliver_to(agent);
            }
        }
    }

    /// Gives each robot that has odometry its own pose, and shows that reading to `also`.
    pub(super) fn sense(&mut self, time: f64, mut also: impl FnMut(&Reading)) {
        for robot in self.sensed.iter().copied() {
            let (member, source) = (&mut self.members[robot], self.team.robots[robot].odom);
            let Sensors { own_noise, own_delay, .. } = self.sensors;
            member.trail.extend(member.position());
            let late = member.trail.len() > (own_delay * self.team.rate).round() as usize;
            let position = if late { member.trail.pop_front() } else { member.trail.front().copied() };
            if let Some(mut position) = position.filter(|_| member.running) {
                if own_noise > 0.0 {
                    position += gaussian(&mut self.random, self.team.world.dimension) * own_noise;
                }
                let pose = Pose {
                    stamp: nanoseconds(time),
                    orientation: member
                        .body
                        .map(|body| self.team.world.sources[source].orientation(body.yaw)),
                    ..self.team.world.sources[source].report(&position, &self.team.world.frame)
                };
                let reading = self.glitches.distort(&self.team, Reading::Pose { source, pose, time });
                reading.deliver_to(&mut member.agent);
                also(&reading);
            }
        }
    }

    pub(super) fn tick(&mut self, time: f64) {
        let Self { members, network, .. } = self;
        network.begin_tick();
        // All of a robot's work is done in one visit, since a large team does not fit in the processor's cache.
        for (robot, member) in members.iter_mut().enumerate() {
            member.ticked = member.running && member.phase >= 1.0;
            if !member.running {
                network.deliver(robot, |_, _| ());
                // It has mass, so it rolls to a stop.
                if let (Some(body), Some(bodies @ Bodies { max_acceleration: Some(_), .. })) =
                    (&mut member.body, &self.bodies)
                {
                    body.drive_to(&body.position.clone(), bodies, self.team.period());
                }
                continue;
            }
            let agent = &mut member.agent;
            if self.heartbeats && self.team.operator_timeout.is_some() {
                agent.handle_heartbeat(time);
            }
            network.deliver(robot, move |from, message| agent.handle_message(from, message, time));
            member.phase += member.pace - f64::from(member.ticked);
            if member.ticked {
                member.agent.tick(time);
                if let Some(waypoint) = member.agent.waypoint() {
                    member.waypoint = Some(waypoint);
                }
                network.send(robot, member.agent.message());
                member.agent.notes().for_each(|(to, note)| network.send_to(robot, to, note));
            }
            if let (Some(body), Some(bodies), Some(goal)) = (&mut member.body, &self.bodies, &member.waypoint)
            {
                body.drive_to(goal, bodies, self.team.period());
            }
        }
    }
}

fn start(team: &Arc<Team>, robot: usize, incarnation: u32, position: Option<Point>) -> Agent {
    let mut agent = Agent::new(team.clone(), robot, incarnation, position);
    agent.use_inboxes();
    agent
}
