//! The team's agents with their clocks, bodies and network, and the faults that befall them.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::glitches::Glitches;
use super::network::Network;
use super::{Body, Reading};
use crate::agent::{Agent, Robot, Team};
use crate::math::control::Controller;
use crate::math::geometry::{Point, Pose, nanoseconds};
use crate::scenario::{Fault, Scenario};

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
}

impl Member {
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
    controller: Option<Controller>,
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
            let agent = Agent::new(team.clone(), robot, random.random(), None);
            agent.inputs().for_each(|source| subscribers[source].push(robot));
            let body = conditions.bodies.and(own.start).map(Body::new);
            let pace = 1.0 - conditions.network.clock_skew * random.random::<f64>();
            Member { agent, running: true, ticked: false, waypoint: own.start, body, pace, phase: 1.0 }
        };
        let members: Vec<_> = team.robots.iter().enumerate().map(member).collect();
        let is_sensed = |own: &Robot| own.start.is_some() && (own.needs_odom || conditions.bodies.is_some());
        let sensed = (0..team.robots.len()).filter(|robot| is_sensed(&team.robots[*robot])).collect();
        let peers = members.iter().map(|member| member.agent.peers().collect()).collect();
        let network = Network::new(conditions.network, team.rate, peers, random.random());
        Self {
            team,
            members,
            network,
            controller: conditions.bodies,
            subscribers,
            sensed,
            random,
            glitches: Glitches::default(),
        }
    }

    pub(super) fn inject(&mut self, fault: Fault) {
        match fault {
            Fault::Kill(robot) => self.members[robot].running = false,
            Fault::Restart(robot) => {
                let member = &mut self.members[robot];
                (member.waypoint, member.running) = (member.position(), true);
                member.agent = Agent::new(self.team.clone(), robot, self.random.random(), member.waypoint);
            }
            Fault::Cut(a, b) | Fault::Mend(a, b) => self.network.set_cut(a, b, fault == Fault::Cut(a, b)),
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
            if let Some(position) = member.position().filter(|_| member.running) {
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
                continue;
            }
            let agent = &mut member.agent;
            network.deliver(robot, move |from, message| agent.handle_message(from, message, time));
            member.phase += member.pace - f64::from(member.ticked);
            if member.ticked {
                member.agent.tick(time);
                if let Some(waypoint) = member.agent.waypoint() {
                    member.waypoint = Some(waypoint);
                }
                network.send(robot, member.agent.message());
            }
            if let (Some(body), Some(controller), Some(goal)) =
                (&mut member.body, &self.controller, &member.waypoint)
            {
                body.drive_to(goal, controller, self.team.period());
            }
        }
    }
}
