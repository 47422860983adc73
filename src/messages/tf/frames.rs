//! The tree of frames that `/tf` and `/tf_static` describe.

use std::collections::HashMap;

use nalgebra::{Isometry3, Quaternion, UnitQuaternion};

use crate::math::geometry::Point;
use crate::messages::cdr::{Stamped, Transform};

/// The longest chain that is followed. This also bounds a lookup in a cyclic tree.
const MAX_DEPTH: usize = 64;
/// The most frames in a tree, and the longest name of one.
const MAX_NAMES: usize = 65_536;
const MAX_NAME: usize = 512;

/// A tree for each tf topic, as robots in namespaces give their frames the same names.
pub(crate) type Trees = HashMap<String, Frames>;

/// The newest transform of every frame.
#[derive(Debug, Default)]
pub(crate) struct Frames {
    links: HashMap<String, Link>,
    updates: u64,
}

/// Where a frame lies in its parent.
#[derive(Debug)]
struct Link {
    pose: Stamped,
    /// When it arrived, in seconds. A static link has no age.
    arrived: Option<f64>,
    update: u64,
}

/// One frame as seen from another.
#[derive(Debug)]
pub(crate) struct Lookup {
    pub(crate) pose: Stamped,
    /// Changes with the moving link nearest the frame that was asked for, or with any link if none moves.
    /// So a robot whose odometry has stopped goes stale, even while a localiser keeps correcting `odom`.
    pub(crate) update: u64,
    /// When the oldest moving link of the chain arrived. `None` if the whole chain is static.
    pub(crate) oldest: Option<f64>,
    /// How many of its links move.
    pub(crate) moving: usize,
}

impl Frames {
    /// Takes a transform that `arrived` on `/tf` at some time, or with `None` one from `/tf_static`.
    pub(crate) fn insert(&mut self, Transform { child, mut pose }: Transform, arrived: Option<f64>) {
        let child = bare(&child);
        let has_room = self.links.len() < MAX_NAMES || self.links.contains_key(child);
        if has_room && child.len().max(pose.frame.len()) <= MAX_NAME {
            pose.frame = bare(&pose.frame).to_owned();
            self.updates += 1;
            self.links.insert(child.to_owned(), Link { pose, arrived, update: self.updates });
        }
    }

    /// The pose of `child` in `frame`, through their nearest common ancestor.
    pub(crate) fn lookup(&self, frame: &str, child: &str) -> Option<Lookup> {
        let (mut up, top) = self.ancestry(child);
        let (mut down, other_top) = self.ancestry(frame);
        if top != other_top {
            return None;
        }
        while up.last().zip(down.last()).is_some_and(|(a, b)| a.update == b.update) {
            up.pop();
            down.pop();
        }
        let chain = || up.iter().chain(down.iter().rev());
        let newest = chain().find(|link| link.arrived.is_some()).or(chain().max_by_key(|link| link.update))?;
        let compose = |links: &[&Link]| {
            links.iter().rev().map(|link| isometry(&link.pose)).fold(Isometry3::identity(), |a, b| a * b)
        };
        let seen = compose(&down).inverse() * compose(&up);
        // Motion capture marks a body that it cannot see with a quaternion of zeros, which must reach the agent.
        let (position, orientation) = match chain().find(|link| link.pose.orientation == Some([0.0; 4])) {
            Some(_) => (Point::zeros(), [0.0; 4]),
            None => (seen.translation.vector, seen.rotation.coords.into()),
        };
        Some(Lookup {
            pose: Stamped {
                stamp: newest.pose.stamp,
                frame: frame.into(),
                position,
                orientation: Some(orientation),
            },
            update: newest.update,
            oldest: chain().filter_map(|link| link.arrived).reduce(f64::min),
            moving: chain().filter(|link| link.arrived.is_some()).count(),
        })
    }

    /// Forgets the links that move.
    pub(crate) fn keep_static(&mut self) {
        self.links.retain(|_, link| link.arrived.is_none());
    }

    /// Whether any link names this frame.
    pub(super) fn has(&self, frame: &str) -> bool {
        self.links.contains_key(bare(frame)) || self.links.values().any(|link| link.pose.frame == bare(frame))
    }

    /// The frame in which a body's motion is reported, such as `odom` for `base_link`.
    pub(super) fn base_of<'a>(&'a self, body: &'a str) -> Option<&'a str> {
        self.ancestry(body).0.iter().find(|link| link.arrived.is_some()).map(|link| &*link.pose.frame)
    }

    /// Why no chain of links that arrived `since` leads from `frame` to `child`.
    pub(super) fn gap(&self, frame: &str, child: &str, since: f64) -> String {
        let ((up, top), (down, other_top)) = (self.ancestry(child), self.ancestry(frame));
        if top != other_top {
            let from = if top == bare(child) { String::new() } else { format!(", the root of `{child}`") };
            return format!("no transform joins `{frame}` to `{top}`{from}");
        }
        let named = |links: Vec<&'_ Link>, first: &str| {
            let children = std::iter::once(first).chain(links.iter().map(|link| &*link.pose.frame));
            let (link, child) =
                links.iter().zip(children).find(|(link, _)| link.arrived.is_some_and(|time| time < since))?;
            Some(format!("the transform from `{}` to `{child}` has stopped", link.pose.frame))
        };
        named(up, child).or_else(|| named(down, frame)).unwrap_or_default()
    }

    /// Every link as parent and child, sorted.
    pub(crate) fn links(&self) -> Vec<(&str, &str)> {
        let mut links: Vec<_> =
            self.links.iter().map(|(child, link)| (&*link.pose.frame, &**child)).collect();
        links.sort_unstable();
        links
    }

    /// The links from a frame upwards, and the frame at the top.
    fn ancestry<'a>(&'a self, frame: &'a str) -> (Vec<&'a Link>, &'a str) {
        let (mut links, mut top) = (Vec::new(), bare(frame));
        while let Some(link) = self.links.get(top).filter(|_| links.len() < MAX_DEPTH) {
            links.push(link);
            top = &link.pose.frame;
        }
        (links, top)
    }
}

/// The change of frame that a pose stands for.
pub(super) fn isometry(pose: &Stamped) -> Isometry3<f64> {
    let rotation = pose.orientation.map_or(Quaternion::identity(), Quaternion::from);
    Isometry3::from_parts(pose.position.into(), UnitQuaternion::new_normalize(rotation))
}

/// Bridges from ROS 1 bring frame names that start with a slash.
fn bare(frame: &str) -> &str {
    frame.trim_start_matches('/')
}
