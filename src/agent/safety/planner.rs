//! The shortest route among obstacles: A* on a visibility graph.
//!
//! The graph's nodes lie in rings round the obstacles' ends. An obstacle gets its rings only once it has been in the way,
//! and an edge is checked only when it is about to be used, so a large map costs little more than its nearby part.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::{PI, TAU};

use super::space::Obstacle;
use crate::math::capsule::Capsule;
use crate::math::geometry::Point;
use crate::math::route::Route;
use crate::math::set::Set;

/// Metres that a route keeps from an obstacle where there is room, since a robot slows down near one.
const COMFORT: f64 = 0.15;
/// A ring is within this many metres of its circle.
const RING_ERROR: f64 = 0.03;
/// Bounds the work of one plan. Past it, the route ends short, and the next plan goes on from there.
const MAX_NODES: usize = 1000;
/// Among ends that miss the goal, a metre of driving counts as this much of a miss. It breaks ties.
const DRIVING_COST: f64 = 0.01;
const MAX_DESCENTS: usize = 6;

/// A route to the goal, or else to the nearest place to it that can be reached.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    pub(super) route: Route,
    pub(super) end: Point,
    pub(super) length: f64,
}

/// What one plan is about.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub(super) start: Point,
    pub(super) goal: Point,
    pub(super) obstacles: &'a [Obstacle],
    /// The convex constraints.
    pub(super) set: &'a Set,
    pub(super) dimension: usize,
}

impl Query<'_> {
    fn may_stop_at(&self, point: &Point) -> bool {
        !self.obstacles.iter().any(|obstacle| obstacle.covers(point))
    }

    /// The straight way, if it is free.
    pub(super) fn direct(&self) -> Option<Plan> {
        let Self { start, goal, obstacles, .. } = *self;
        let is_free = !obstacles.iter().any(|it| it.covers(&goal) || it.blocks(&start, &goal));
        is_free.then(|| Plan {
            route: [goal].into_iter().collect(),
            end: goal,
            length: (goal - start).norm(),
        })
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    point: Point,
    /// Once it is reached: the node before it, and the length of the route.
    reached: Option<(usize, f64)>,
}

/// Its memory is reused.
#[derive(Clone, Debug, Default)]
pub(super) struct Planner {
    nodes: Vec<Node>,
    /// Which obstacles have rings.
    ringed: Vec<bool>,
    /// Edges still to try: the estimated length of a route that uses one, as bits, and the nodes that it leads to and from.
    edges: BinaryHeap<Reverse<(u64, u32, u32)>>,
    /// A route, from its end backwards.
    path: Vec<Point>,
    cell: Set,
}

impl Planner {
    pub(super) fn with_capacity(obstacles: usize) -> Self {
        Self {
            nodes: Vec::with_capacity(256),
            ringed: Vec::with_capacity(obstacles),
            edges: BinaryHeap::with_capacity(4096),
            path: Vec::with_capacity(64),
            cell: Set::with_capacity(obstacles),
        }
    }

    /// `None` if no place that can be reached is one to stop at.
    pub(super) fn plan(&mut self, query: &Query) -> Option<Plan> {
        let Query { start, goal, .. } = *query;
        self.nodes.clear();
        self.edges.clear();
        self.ringed.clear();
        self.ringed.resize(query.obstacles.len(), false);
        self.nodes.push(Node { point: start, reached: Some((0, 0.0)) });
        let open = query.may_stop_at(&goal);
        if open {
            self.add_node(goal, query);
        } else {
            self.ring_round(&goal, query);
            self.find_blocker(&start, &goal, query);
        }
        let mut reached = 1;
        while reached < self.nodes.len()
            && let Some(Reverse((_, to, from))) = self.edges.pop()
        {
            if self.try_edge(from as usize, to as usize, query) {
                if open && to == 1 {
                    self.path.clear();
                    return Some(self.finish(1));
                }
                reached += 1;
            }
        }
        self.best_miss(query)
    }

    fn try_edge(&mut self, from: usize, to: usize, query: &Query) -> bool {
        let (Node { point: origin, reached }, Node { point, .. }) = (self.nodes[from], self.nodes[to]);
        if self.nodes[to].reached.is_some() || self.find_blocker(&origin, &point, query) {
            return false;
        }
        self.nodes[to].reached = reached.map(|(_, length)| (from, length + (point - origin).norm()));
        (0..self.nodes.len()).for_each(|next| self.add_edge(to, next, query));
        // Whatever stands between it and the goal may have a side that is nearer.
        self.find_blocker(&point, &query.goal, query);
        true
    }

    /// Whether a move is blocked. If no obstacle with rings explains that, the one that does gets them.
    fn find_blocker(&mut self, from: &Point, to: &Point, query: &Query) -> bool {
        let mut blocker = None;
        for (index, _) in query.obstacles.iter().enumerate().filter(|(_, it)| it.blocks(from, to)) {
            if self.ringed[index] {
                return true;
            }
            blocker = blocker.or(Some(index));
        }
        blocker.inspect(|index| self.add_rings(*index, query)).is_some()
    }

    /// Gives rings to the obstacles that cover a point.
    fn ring_round(&mut self, point: &Point, query: &Query) {
        for (index, obstacle) in query.obstacles.iter().enumerate() {
            if !self.ringed[index] && obstacle.covers(point) {
                self.add_rings(index, query);
            }
        }
    }

    fn add_rings(&mut self, index: usize, query: &Query) {
        self.ringed[index] = true;
        let Capsule { from, to, radius } = query.obstacles[index].capsule;
        let count = (PI / (radius / (radius + RING_ERROR)).acos() / 4.0).ceil().clamp(2.0, 16.0) * 4.0;
        let tight = radius / (PI / count).cos() + 1e-4;
        let is_free = |point: &Point| !query.obstacles.iter().any(|it| it.solid && it.covers(point));
        let ends = [(from, from - to), (to, to - from)];
        for (end, outward) in
            ends.into_iter().take(if query.dimension < 2 { 0 } else { 1 + usize::from(from != to) })
        {
            // Routes go round obstacles and not over them, at the height that they would have anyway.
            let centre = Point::new(end.x, end.y, Capsule::line(query.start, query.goal).nearest(&end).z);
            for step in 0..count as usize {
                let (sin, cos) = (TAU * step as f64 / count).sin_cos();
                let direction = Point::new(cos, sin, 0.0);
                if direction.dot(&outward) < -(TAU / count).sin() * outward.norm() {
                    continue;
                }
                let at = |distance: f64| query.set.project(&(centre + direction * distance));
                // A wide ring is of no use where it comes as near to something else.
                let is_roomy = |point: &Point| {
                    query.obstacles.iter().all(|it| !it.solid || !it.is_near(point, COMFORT / 2.0))
                };
                match at(tight + COMFORT).filter(is_roomy).or_else(|| at(tight)) {
                    Some(point) if is_free(&point) => self.add_node(point, query),
                    Some(point) if self.nodes.len() < MAX_NODES => self.ring_round(&point, query),
                    _ => {}
                }
            }
        }
    }

    fn add_node(&mut self, point: Point, query: &Query) {
        if self.nodes.len() < MAX_NODES && !self.nodes[1..].iter().any(|node| node.point == point) {
            self.nodes.push(Node { point, reached: None });
            let last = self.nodes.len() - 1;
            (0..last).for_each(|from| self.add_edge(from, last, query));
        }
    }

    fn add_edge(&mut self, from: usize, to: usize, query: &Query) {
        if let (Node { point: origin, reached: Some((_, length)) }, Node { point, reached: None }) =
            (self.nodes[from], self.nodes[to])
        {
            let estimate = length + (point - origin).norm() + (query.goal - point).norm();
            self.edges.push(Reverse((estimate.to_bits(), to as u32, from as u32)));
        }
    }

    /// Slides from each node that was reached towards the goal, and takes the best.
    fn best_miss(&mut self, query: &Query) -> Option<Plan> {
        let mut best: Option<(f64, Plan)> = None;
        for index in 0..self.nodes.len() {
            let Node { point, reached: Some((_, length)) } = self.nodes[index] else { continue };
            let Some(end) = self.descend(point, query, best.map(|(least, _)| least)) else { continue };
            let cost = (end - query.goal).norm() + DRIVING_COST * (length + (end - point).norm());
            if best.is_none_or(|(least, _)| cost < least - 1e-9) {
                best = Some((cost, self.finish(index)));
            }
        }
        best.map(|(_, plan)| plan)
    }

    /// Goes to the point nearest the goal in a convex part of the free space, and again from there. Leaves its steps in
    /// `path`.
    fn descend(&mut self, mut point: Point, query: &Query, best: Option<f64>) -> Option<Point> {
        self.path.clear();
        for _ in 0..MAX_DESCENTS {
            self.cell.clear();
            self.cell.intersect(query.set);
            let line = Capsule::line(point, point);
            query.obstacles.iter().for_each(|obstacle| self.cell.add(obstacle.tangent(&line).0));
            let next = self.cell.project(&query.goal)?;
            let moved = (next - std::mem::replace(&mut point, next)).norm();
            // Steps get shorter, so one that is this far behind the best will not overtake it.
            if best.is_some_and(|best| (point - query.goal).norm() - moved > best) {
                return None;
            }
            // Small steps along a curved surface need no corner each.
            if moved < COMFORT {
                self.path.pop();
            }
            self.path.push(point);
            if moved < 1e-3 {
                break;
            }
        }
        self.path.reverse();
        Some(point)
    }

    /// The plan that leads through a node, and then along `path`.
    fn finish(&mut self, mut node: usize) -> Plan {
        while node != 0 {
            self.path.push(self.nodes[node].point);
            node = self.nodes[node].reached.map_or(0, |(parent, _)| parent);
        }
        let legs = self.path.iter().zip(self.path[1..].iter().chain([&self.nodes[0].point]));
        let length = legs.map(|(to, from)| (to - from).norm()).sum();
        Plan { route: self.path.iter().rev().copied().collect(), end: self.path[0], length }
    }
}
