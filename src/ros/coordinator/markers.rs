//! Markers for RViz and Foxglove. They are drawn only while there is a subscriber.

use std::collections::BTreeMap;
use std::time::Duration;

use r2r::builtin_interfaces::msg::Duration as Lifetime;
use r2r::geometry_msgs::msg::{self as geometry, PoseStamped, Quaternion, Vector3};
use r2r::std_msgs::msg::ColorRGBA;
use r2r::visualization_msgs::msg::{Marker, MarkerArray};
use r2r::{Node, Publisher, QosProfile};

use super::outline::{Segment, outline, sphere};
use crate::agent::{Agent, Region, Team};
use crate::math::geometry::{Point, flattened};
use crate::ros::runtime::{Now, Queue, Timer};

const PERIOD: Duration = Duration::from_millis(180);
/// A marker that is not renewed, such as a dead robot's, vanishes after this many seconds.
const LIFETIME: i32 = 2;
const LINE_WIDTH: f64 = 0.04;

type Colour = [f32; 3];
const BLUE: Colour = [0.25, 0.55, 1.0];
const GREEN: Colour = [0.2, 0.8, 0.4];
const GREY: Colour = [0.75, 0.75, 0.75];
const ORANGE: Colour = [1.0, 0.6, 0.1];
const RED: Colour = [0.95, 0.25, 0.2];
const VIOLET: Colour = [0.75, 0.45, 1.0];
const YELLOW: Colour = [1.0, 0.9, 0.2];

/// A neighbour's goal, which is where the line to it ends. Tracker messages do not always hold a position.
struct PeerGoal {
    goals: Queue<PoseStamped>,
    place: Option<Point>,
}

pub(super) struct Markers {
    publisher: Publisher<MarkerArray>,
    peer_goals: BTreeMap<usize, PeerGoal>,
    timer: Timer,
}

impl Markers {
    pub(super) fn new(node: &mut Node) -> r2r::Result<Self> {
        let publisher = node.create_publisher("/markers", QosProfile::default().keep_last(1))?;
        Ok(Self { publisher, peer_goals: BTreeMap::new(), timer: Timer::default() })
    }

    pub(super) fn receive(&mut self) {
        for end in self.peer_goals.values_mut() {
            while let Some(goal) = end.goals.take() {
                let geometry::Point { x, y, z } = goal.pose.position;
                end.place = Some(Point::new(x, y, z));
            }
        }
    }

    pub(super) fn poll(&mut self, node: &mut Node, agent: &Agent, now: Now) {
        if !self.timer.is_due(PERIOD) {
            return;
        }
        if self.publisher.get_inter_process_subscription_count().unwrap_or(0) == 0 {
            return self.peer_goals.clear();
        }
        for robot in agent.links() {
            let (topic, qos) =
                (agent.team().robot_topic(robot, Team::GOAL_TOPIC), QosProfile::sensor_data().keep_last(1));
            if !self.peer_goals.contains_key(&robot)
                && let Ok(goals) = node.subscribe(&topic, qos)
            {
                self.peer_goals.insert(robot, PeerGoal { goals: Queue::new(goals), place: None });
            }
        }
        let mut drawing = Drawing { agent, now, markers: Vec::new() };
        drawing.draw(|robot| self.peer_goals.get(&robot)?.place);
        // r2r logs a failure.
        let _ = self.publisher.publish(&MarkerArray { markers: drawing.markers });
    }
}

/// One marker for each layer, in the namespace `ROBOT/LAYER`, so that a viewer can hide any.
struct Drawing<'a> {
    agent: &'a Agent,
    now: Now,
    markers: Vec<Marker>,
}

impl Drawing<'_> {
    fn draw(&mut self, place_of: impl Fn(usize) -> Option<Point>) {
        let (agent, team) = (self.agent, self.agent.team());
        let (robot, dimension) = (&team.robots[agent.robot()], team.world.dimension);
        let Some(waypoint) = agent.waypoint() else { return };
        let body = agent.place(robot.odom).unwrap_or(waypoint);

        self.dot("robot", Some(body), 0.45, if agent.hold().is_some() { ORANGE } else { BLUE });
        self.dot("waypoint", Some(waypoint), 0.2, GREY);
        self.dot("intruder", agent.mark(), 0.45, RED);
        self.dot("target", team.world.target.and_then(|target| agent.place(target)), 0.55, GREEN);
        self.dot("centre", agent.centre(), 0.18, YELLOW);
        let label = body + Point::new(0.0, 0.55, 0.4);
        self.add("name", Marker::TEXT_VIEW_FACING as i32, &label, 0.4, GREY).text.clone_from(&robot.name);
        self.lines("pairing", agent.mark().map(|mark| [body, mark]), RED);

        let planned = team.protocol.graph.heard_by(agent.robot());
        let links = |mended: bool| {
            let others = agent.links().filter(move |other| planned.contains(other) != mended);
            others.filter_map(&place_of).map(|end| [waypoint, flattened(&end, dimension)])
        };
        self.lines("links", links(false), BLUE);
        self.lines("mended", links(true), VIOLET);

        let (mut sets, mut discs) = (Vec::new(), Vec::new());
        for region in agent.regions() {
            match region {
                Region::Inside(shape) => sets.extend(outline(&shape, &waypoint, dimension)),
                Region::Outside { centre, radius } => discs.extend(sphere(&centre, radius, dimension)),
                Region::OutsidePolygon(polygon) => {
                    discs.extend(polygon.edges().map(|edge| [edge.from, edge.to]))
                }
            }
        }
        self.lines("constraints", sets, GREY);
        self.lines("keep_out", discs, ORANGE);
        // Two of these touch when two robots are at the least distance.
        let bubble = team.limits.separation.map(|separation| sphere(&body, separation / 2.0, dimension));
        self.lines("separation", bubble.unwrap_or_default(), BLUE);
    }

    fn dot(&mut self, layer: &str, place: Option<Point>, size: f64, colour: Colour) {
        if let Some(place) = place {
            self.add(layer, Marker::SPHERE as i32, &place, size, colour);
        }
    }

    fn lines(&mut self, layer: &str, segments: impl IntoIterator<Item = Segment>, colour: Colour) {
        let ends: Vec<_> = segments.into_iter().flatten().collect();
        if let Some(origin) = ends.first() {
            let marker = self.add(layer, Marker::LINE_LIST as i32, origin, LINE_WIDTH, colour);
            marker.points = ends.iter().map(|end| message(&(end - origin))).collect();
        }
    }

    fn add(&mut self, layer: &str, kind: i32, place: &Point, size: f64, [r, g, b]: Colour) -> &mut Marker {
        let team = self.agent.team();
        let orientation = Quaternion { x: 0.0, y: 0.0, z: 0.0, w: 1.0 };
        let index = self.markers.len();
        self.markers.push(Marker {
            header: self.now.header(&team.world.frame),
            ns: format!("{}/{layer}", team.robots[self.agent.robot()].name),
            type_: kind,
            pose: geometry::Pose { position: message(place), orientation },
            scale: Vector3 { x: size, y: size, z: size },
            color: ColorRGBA { r, g, b, a: 1.0 },
            lifetime: Lifetime { sec: LIFETIME, nanosec: 0 },
            ..Marker::default()
        });
        &mut self.markers[index]
    }
}

fn message(point: &Point) -> geometry::Point {
    geometry::Point { x: point.x, y: point.y, z: point.z }
}
