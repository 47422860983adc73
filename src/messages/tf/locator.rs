//! What TF says of one source: where its `tf_frame` is, or where its poses in another frame are.

use nalgebra::{Isometry3, Quaternion};

use super::frames::{Frames, Lookup, Trees, isometry};
use crate::agent::Source;
use crate::math::geodesy::WGS84;
use crate::math::geometry::{Point, Pose};
use crate::messages::cdr::{Detections, Stamped};

const SHARED_TOPIC: &str = "/tf";
/// Added to the name of a tf topic, it gives that of its static transforms.
pub(crate) const STATIC_SUFFIX: &str = "_static";
/// A moving link that is older than this many seconds breaks its chain, as it drops out of tf2's buffer.
const LINK_LIFETIME: f64 = 10.0;

/// A pose for an agent.
pub(crate) struct Located {
    pub(crate) pose: Stamped,
    pub(crate) latched: bool,
    /// Whether every listener finds this same pose, in whichever order the publishers' messages reach it.
    pub(crate) repeatable: bool,
}

pub(crate) struct Locator {
    /// The tf topics to look in. The first that knows the source's frame counts.
    pub(crate) topics: Vec<String>,
    /// The frame that poses are brought into.
    parent: String,
    /// The `tf_frame`, or else the frame of the last pose, if that needed TF.
    child: Option<String>,
    is_body: bool,
    /// Whether poses in another frame are TF's business, and not that of the scenario's `transform`.
    converts: bool,
    last_update: u64,
    /// A latched pose that came before its transform, and will not come again.
    stranded: Option<Stamped>,
    /// The frame in which the last pose was measured, and the transform that was applied to it.
    applied: Option<(String, Isometry3<f64>)>,
}

impl Locator {
    /// `frame` is the team's. `own` is the tf topic of the source's robot, where Nav2 keeps its tree.
    pub(crate) fn new(source: &Source, frame: &str, topic: &str, own: Option<String>) -> Self {
        let is_body = source.tf_frame.is_some();
        let converts = !is_body && source.transform.is_none() && !frame.is_empty();
        Self {
            topics: match is_body && topic != SHARED_TOPIC {
                true => vec![topic.into()],
                false => {
                    own.into_iter().chain([SHARED_TOPIC.into()]).filter(|_| is_body || converts).collect()
                }
            },
            parent: source.from_frame.as_deref().unwrap_or(frame).into(),
            child: source.tf_frame.clone(),
            is_body,
            converts,
            last_update: 0,
            stranded: None,
            applied: None,
        }
    }

    /// The frame that it needs TF for, if there is one.
    pub(crate) fn child(&self) -> Option<&str> {
        self.child.as_deref()
    }

    /// The tree that it reads, with its topic.
    pub(crate) fn tree<'a>(&'a self, trees: &'a Trees) -> Option<(&'a str, &'a Frames)> {
        let child = self.child()?;
        let mut known = self.topics.iter().filter_map(|topic| Some((&**topic, trees.get(topic)?)));
        known.find(|(_, frames)| frames.has(child))
    }

    /// Takes a pose from the source's topic. One that TF cannot place is left as it is, for the agent to refuse.
    pub(crate) fn convert(&mut self, pose: Stamped, latched: bool, trees: &Trees, time: f64) -> Located {
        self.stranded = None;
        let Some(link) = self.link_to(&pose.frame, trees, time) else {
            match self.child {
                Some(_) => self.stranded = latched.then(|| pose.clone()),
                None => self.applied = None,
            }
            return Located { pose, latched, repeatable: self.child.is_none() };
        };
        let transform = isometry(&link.pose);
        let (position, orientation) = moved(&transform, &pose.position, pose.orientation);
        // An occluded body stays at the origin, which is how the agent knows it.
        let occluded = pose.orientation == Some([0.0; 4]) && pose.position == Point::zeros();
        let position = if occluded { pose.position } else { position };
        self.applied = Some((pose.frame, transform));
        let pose = Stamped { frame: self.parent.clone(), position, orientation, ..pose };
        Located { pose, latched, repeatable: link.moving == 0 }
    }

    /// The same for detections, in place. Returns whether the result is [repeatable](Located::repeatable).
    pub(crate) fn convert_all(&mut self, detections: &mut Detections, trees: &Trees, time: f64) -> bool {
        let Some(link) = self.link_to(&detections.frame, trees, time) else { return self.child.is_none() };
        let transform = isometry(&link.pose);
        detections.positions.iter_mut().for_each(|position| *position = moved(&transform, position, None).0);
        detections.frame.clone_from(&self.parent);
        link.moving == 0
    }

    /// The pose that the transforms have brought since the last call, if any.
    pub(crate) fn poll(&mut self, trees: &Trees, time: f64) -> Option<Located> {
        if !self.is_body {
            self.stranded.as_ref().and_then(|_| self.lookup(trees, time))?;
            return self.stranded.take().map(|pose| self.convert(pose, true, trees, time));
        }
        let link = self.lookup(trees, time).filter(|link| link.update != self.last_update)?;
        self.last_update = link.update;
        let (_, frames) = self.tree(trees)?;
        let base = frames.base_of(self.child()?);
        self.applied =
            base.and_then(|base| Some((base.into(), isometry(&frames.lookup(&self.parent, base)?.pose))));
        Some(Located { pose: link.pose, latched: link.moving == 0, repeatable: link.moving <= 1 })
    }

    /// Drops a latched pose that is still waiting, and reports a static one again.
    pub(crate) fn forget(&mut self) {
        (self.stranded, self.last_update) = (None, 0);
    }

    /// Takes a pose back through the transform that was applied to the source's last one.
    pub(crate) fn revert<'a>(&'a self, pose: Pose<'a>) -> Pose<'a> {
        let Some((frame, transform)) = &self.applied else { return pose };
        let facing = pose.orientation.or(Some(Quaternion::identity().coords.into()));
        let (position, orientation) = moved(&transform.inverse(), &pose.position, facing);
        Pose { frame, position, orientation, ..pose }
    }

    /// Which link is missing, if TF is needed and gives no pose.
    pub(crate) fn gap(&self, trees: &Trees, time: f64) -> Option<String> {
        let child = self.child().filter(|_| self.lookup(trees, time).is_none())?;
        Some(match self.tree(trees) {
            Some((topic, frames)) => {
                format!("on {topic}, {}", frames.gap(&self.parent, child, time - LINK_LIFETIME))
            }
            None => format!("no transform on {} names `{child}`", self.topics.join(" or ")),
        })
    }

    /// Notes the frame of a message, and looks it up if it needs converting.
    fn link_to(&mut self, frame: &str, trees: &Trees, time: f64) -> Option<Lookup> {
        let given = frame.strip_prefix('/').unwrap_or(frame);
        self.child = (self.converts && !["", WGS84, &self.parent].contains(&given)).then(|| given.into());
        self.lookup(trees, time)
    }

    fn lookup(&self, trees: &Trees, time: f64) -> Option<Lookup> {
        let link = self.tree(trees)?.1.lookup(&self.parent, self.child()?)?;
        link.oldest.is_none_or(|oldest| time - oldest <= LINK_LIFETIME).then_some(link)
    }
}

fn moved(
    transform: &Isometry3<f64>,
    position: &Point,
    orientation: Option<[f64; 4]>,
) -> (Point, Option<[f64; 4]>) {
    let turn = |quaternion| (*transform.rotation * Quaternion::from(quaternion)).coords.into();
    (transform.transform_point(&(*position).into()).coords, orientation.map(turn))
}
