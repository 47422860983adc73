//! Chooses where a robot stops and how it gets there. Its mistakes can delay a robot, but not endanger it.
//!
//! 1. The *post* is the nearest legal place to where the method wants the robot. Earlier robots' posts come first.
//! 2. A robot keeps off the routes of those that have the right of way, and goes round their bodies.
//! 3. It goes round parked robots if that is not much longer. Otherwise it *pushes*, and they make way.
//! 4. One that has nowhere to make way to takes the right of way until it is out.

use super::planner::{Plan, Planner, Query};
use super::progress::Progress;
use super::request::Request;
use super::space::Obstacle;
use crate::exchange::{Intent, Teammate};
use crate::journal::persist;
use crate::math::capsule::{Ball, Capsule};
use crate::math::geometry::Point;
use crate::math::hash::fnv1a;
use crate::math::route::Route;
use crate::math::set::Set;

/// Seconds between plans, unless the way is straight.
const INTERVAL: f64 = 0.25;
/// A robot parks within the first distance of its post, and stays parked within the second.
const PARKING: (f64, f64) = (0.1, 0.4);
/// Metres that a robot goes out of its way before it pushes.
const LONGEST_DETOUR: f64 = 4.0;
/// Ends this many metres apart count as the same.
const SAME_PLACE: f64 = 0.02;
/// Seconds that a robot is out of a moving disc's path before the disc comes.
const HEAD_START: f64 = 2.0;
/// The radius in metres beyond which a silent teammate's ball is mostly doubt.
const WIDE_BALL: f64 = 1.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Navigator {
    pub(super) route: Route,
    pub(super) post: Point,
    /// If the post is not the aim: a hash of what it was found from.
    settled: Option<u32>,
    /// Where the route ends: at the post, or where the robot waits.
    end: Point,
    /// When the route was planned, unless it is straight.
    planned: Option<f64>,
    pub(super) parked: bool,
    pub(super) pushing: bool,
    pub(super) turn: i8,
    /// Where a robot that was cornered is going.
    escape: Option<Point>,
    /// The method wants the robot in a legal place to which there is no way.
    unreachable: bool,
    pub(super) progress: Progress,
    obstacles: Vec<Obstacle>,
    planner: Planner,
}
persist!(Navigator => Navigator { route, post, settled, end, planned, parked, pushing, turn, escape, unreachable, progress });

/// The distances that plans keep, which are a little more than the cell demands.
#[derive(Clone, Copy)]
struct Clearances {
    obstacle: f64,
    /// Between the axes of two robots: in passing, from one's route, and at rest.
    passing: f64,
    route: f64,
    resting: f64,
}

impl Clearances {
    fn new(request: &Request) -> Self {
        // Wheeled robots stop a little off their waypoints.
        let (margin, slack) = (request.margin(), request.margin().clamp(0.003, 0.03));
        let passing = request.separation() + 2.0 * margin + 1.5 * slack;
        Self {
            obstacle: margin + slack / 3.0,
            passing,
            route: passing + slack / 2.0,
            resting: passing + slack,
        }
    }
}

impl Navigator {
    pub(super) fn with_capacity(obstacles: usize) -> Self {
        Self {
            obstacles: Vec::with_capacity(obstacles),
            planner: Planner::with_capacity(obstacles),
            ..Self::default()
        }
    }

    /// The point to head for.
    pub(super) fn next_corner(&mut self, request: &Request) -> Point {
        let here = request.here;
        if let Some(exit) = request.keep_outs.way_out(&here, 2.0 * Clearances::new(request).obstacle) {
            self.stand(request);
            return exit;
        }
        if self.planned.is_none_or(|planned| request.now - planned >= INTERVAL - request.period / 2.0) {
            self.replan(request);
        }
        let reach = request.limits.stride(request.period).min(PARKING.0);
        let passed = self
            .route
            .corners()
            .iter()
            .rev()
            .skip(1)
            .rev()
            .take_while(|it| (*it - here).norm() <= reach)
            .count();
        self.route = self.route.corners()[passed..].iter().copied().collect();
        self.progress.update(request, (self.end - here).norm() < PARKING.0, self.parked);
        self.route.corners().first().copied().unwrap_or(here)
    }

    pub(super) fn stand(&mut self, request: &Request) {
        let here = request.here;
        self.settled = None;
        (self.route, self.end, self.planned) = (Route::default(), here, None);
        if !self.progress.has_given_up() {
            self.post = here;
        }
        self.progress.last = here;
    }

    /// Whether it has got as near as it can to a place that it cannot reach.
    pub(super) fn is_shut_out(&self) -> bool {
        self.unreachable && self.parked
    }

    /// Whether teammates, or something that it does not know of, keep it from its post.
    pub(super) fn is_blocked(&self) -> bool {
        self.progress.stalled || (self.progress.has_given_up() && !self.parked)
    }

    fn replan(&mut self, request: &Request) {
        let (here, clearances) = (request.here, Clearances::new(request));
        self.planned = None;
        self.obstacles.clear();
        self.add_fixtures(request, clearances);
        let aim = request.set.and_then(|set| set.project(&request.aim)).unwrap_or(request.aim);
        let stay = Plan { route: Route::default(), end: here, length: 0.0 };
        // Finding the nearest legal place is the costly part, and it changes only with the aim or the fixtures.
        // It is found more exactly from close by.
        let question = digest(&aim, &self.obstacles) ^ u32::from(self.parked);
        let is_feasible = request.set.is_none_or(|set| set.project(&self.post) == Some(self.post));
        let goal = if self.settled == Some(question) && is_feasible { self.post } else { aim };
        let alone = self.plan(request, goal).unwrap_or(stay);
        let alone = self.keep_post(request, &aim, &alone).unwrap_or(alone);
        let is_answer = (alone.end - self.post).norm() < if goal == aim { 1e-3 } else { SAME_PLACE };
        self.settled = (is_answer && alone.end != aim && alone.route != stay.route).then_some(question);
        self.unreachable = (alone.end - aim).norm() > PARKING.0 && !self.is_taken(request, &aim, clearances);

        let absent = request.teammates().filter(|(_, it)| matches!(it, Teammate::Evicted(_)));
        self.progress.renew(aim, fnv1a(absent.map(|(robot, _)| robot as u8)), alone.length);
        // The nearest legal place shakes with a stuck teammate's footprint, and could be chased for ever.
        if self.progress.has_given_up() && alone.end != aim {
            self.settled = None;
        } else {
            self.post = alone.end;
        }
        let plan = if request.holding {
            alone
        } else {
            self.among_teammates(request, clearances, alone).unwrap_or(stay)
        };
        (self.route, self.end) = (plan.route, plan.end);
        let near = if self.parked { PARKING.1 } else { PARKING.0 };
        self.parked =
            (plan.end - self.post).norm() < SAME_PLACE && plan.length < near && self.escape.is_none();
        if self.parked {
            (self.turn, self.pushing) = (0, false);
        }
    }

    /// Whether an obstacle or a teammate is at a place. One that may be anywhere in a wide ball is probably not.
    fn is_taken(&self, request: &Request, place: &Point, clearances: Clearances) -> bool {
        let is_in_doubt = |ball: Ball| {
            ball.radius > WIDE_BALL
                && (place - ball.centre).norm() < ball.radius + clearances.resting + PARKING.0
        };
        let covered = request.keep_outs.clearance(place) <= clearances.obstacle
            || self.obstacles.iter().any(|obstacle| obstacle.clearance(place) < PARKING.0);
        covered
            && !request.teammates().any(|(_, it)| matches!(it, Teammate::Evicted(ball) if is_in_doubt(ball)))
    }

    /// The way to the old post, if that is better than the one just found. So a post in a still world cannot go to and fro.
    fn keep_post(&mut self, request: &Request, aim: &Point, found: &Plan) -> Option<Plan> {
        let is_better = |place: &Point| (place - aim).norm() < (found.end - aim).norm() - 1e-6;
        is_better(&self.post).then(|| self.plan(request, self.post))?.filter(|old| is_better(&old.end))
    }

    /// Everything that will not make way, and the posts that are taken.
    fn add_fixtures(&mut self, request: &Request, clearances: Clearances) {
        self.obstacles.extend(request.keep_outs.walls(request.here, clearances.obstacle));
        for disc in &request.keep_outs.discs {
            self.obstacles.push(Obstacle::solid(disc.swept(HEAD_START / 2.0).grown(clearances.obstacle)));
            if disc.is_moving() {
                let time = HEAD_START + 2.0 * disc.ball.radius / request.limits.max_speed.unwrap_or(1.0);
                self.obstacles.push(Obstacle::no_stopping(disc.swept(time).grown(3.0 * clearances.obstacle)));
            }
        }
        for (robot, teammate) in request.teammates() {
            self.obstacles.extend(match teammate {
                Teammate::Evicted(ball) => Some(Obstacle::solid(
                    Capsule::from(ball).grown(request.separation() + clearances.obstacle),
                )),
                Teammate::Present(_) if request.holding => None,
                Teammate::Present(it) if it.fixed => Some(body(it, clearances.passing)),
                Teammate::Present(it) => (robot < request.robot).then(|| {
                    Obstacle::no_stopping(Capsule::line(it.post, it.post).grown(clearances.resting))
                }),
            });
        }
    }

    fn among_teammates(&mut self, request: &Request, clearances: Clearances, alone: Plan) -> Option<Plan> {
        let mobile = request.teammates().filter_map(|(robot, teammate)| match teammate {
            Teammate::Present(intent) if !intent.fixed => Some((robot, intent)),
            _ => None,
        });
        let (parked, travelling) =
            (mobile.clone().filter(|(_, it)| is_parked(it)), mobile.clone().filter(|(_, it)| !is_parked(it)));
        if self.progress.has_given_up() {
            // It asks nothing more of its teammates, and moves only if the way is free.
            (self.escape, self.pushing) = (None, false);
            self.obstacles.extend(mobile.map(|(_, it)| body(it, clearances.passing)));
            return self.plan(request, self.post).filter(|plan| (plan.end - self.post).norm() < SAME_PLACE);
        }
        let claims = |it: &Intent| {
            let Intent { route, footprint, .. } = *it;
            route.legs(footprint.to).map(move |leg| Obstacle::no_stopping(leg.grown(clearances.route)))
        };
        if self.parked {
            let pushers = travelling
                .clone()
                .filter(|(_, it)| it.pushing && claims(it).any(|leg| leg.covers(&request.here)));
            if let Some(turn) = pushers.map(|(_, it)| it.turn).max() {
                (self.parked, self.turn) = (false, turn.saturating_add(1));
            }
        }
        if self.escape.take_if(|_| (self.end - request.here).norm() < PARKING.0).is_some() {
            self.turn = self.turn.saturating_add(2);
        }

        let (fixtures, rank) = (self.obstacles.len(), (self.turn, request.robot));
        let ahead = travelling.filter(|(robot, it)| (it.turn, *robot) < rank);
        if !self.parked {
            self.obstacles.extend(ahead.clone().flat_map(|(_, it)| claims(it)));
        }
        let routes = self.obstacles.len();
        self.obstacles.extend(ahead.clone().map(|(_, it)| body(it, clearances.passing)));
        let goal = self.escape.unwrap_or(self.post);
        let unchanged = self.obstacles.len() == fixtures && self.escape.is_none();
        let Some(through) = (if unchanged { Some(alone) } else { self.plan(request, goal) }) else {
            self.obstacles.truncate(routes);
            let way_out = self.plan(request, goal)?;
            let first = ahead.map(|(_, it)| it.turn).min()?;
            (self.escape, self.turn, self.pushing) = (Some(way_out.end), first.saturating_sub(1), true);
            return Some(way_out);
        };

        self.obstacles.extend(parked.map(|(_, it)| body(it, clearances.passing)));
        let is_as_good = |round: &Plan| {
            (round.end - goal).norm() < (through.end - goal).norm() + SAME_PLACE
                && round.length < through.length + LONGEST_DETOUR
        };
        let round = self.plan(request, through.end).filter(is_as_good);
        self.pushing |= round.is_none();
        round.or(Some(through))
    }

    fn plan(&mut self, request: &Request, goal: Point) -> Option<Plan> {
        let everywhere = Set::default();
        let (start, obstacles, dimension) = (request.here, &self.obstacles[..], request.dimension);
        let query = Query { start, goal, obstacles, set: request.set.unwrap_or(&everywhere), dimension };
        query.direct().or_else(|| {
            self.planned = Some(request.now);
            self.planner.plan(&query)
        })
    }
}

/// To the millimetre.
fn digest(aim: &Point, obstacles: &[Obstacle]) -> u32 {
    let shapes =
        obstacles.iter().flat_map(|it| [it.capsule.from, it.capsule.to, Point::x() * it.capsule.radius]);
    let numbers = shapes.chain([*aim]).flat_map(|point| [point.x, point.y, point.z]);
    fnv1a(numbers.flat_map(|number| ((number * 1e3) as i64 as i16).to_le_bytes()))
}

fn is_parked(teammate: &Intent) -> bool {
    teammate.route.corners().is_empty()
}

/// One that is not on its way is taken to be at its waypoint, which noise does not shake.
fn body(teammate: &Intent, clearance: f64) -> Obstacle {
    let Capsule { from, to, .. } = teammate.footprint;
    let settled = is_parked(teammate) && (to - from).norm() < PARKING.0;
    Obstacle::solid(Capsule::line(if settled { to } else { from }, to).grown(clearance))
}
