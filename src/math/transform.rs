//! A fixed change of frame, from a sensor's to the team's.

use std::f64::consts::FRAC_PI_2;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::math::geometry::{Point, facing, turned};

/// Which way a frame's axes point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Axes {
    /// East, north, up, as in ROS.
    #[default]
    Enu,
    /// North, east, down, as in PX4.
    Ned,
    /// East, up, south, as in Motive.
    YUp,
}

/// Scales, brings the axes to east, north and up, rotates about z, and translates, in that order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transform {
    pub(crate) scale: f64,
    pub(crate) axes: Axes,
    pub(crate) yaw: f64,
    pub(crate) translation: Point,
}

impl Transform {
    pub(crate) const IDENTITY: Self =
        Self { scale: 1.0, axes: Axes::Enu, yaw: 0.0, translation: Point::new(0.0, 0.0, 0.0) };

    pub(crate) fn apply(&self, point: &Point) -> Point {
        self.rotate(&(point * self.scale)) + self.translation
    }

    pub(crate) fn undo(&self, point: &Point) -> Point {
        let enu = turned(&(point - self.translation), -self.yaw) / self.scale;
        match self.axes {
            Axes::Enu => enu,
            Axes::Ned => Point::new(enu.y, enu.x, -enu.z),
            Axes::YUp => Point::new(enu.x, enu.z, -enu.y),
        }
    }

    /// The yaw in the team's frame of a body whose x axis points forward. Its quaternion may be of any length.
    /// `None` if it has no yaw, as when the quaternion is zero.
    pub(crate) fn heading(&self, [x, y, z, w]: [f64; 4]) -> Option<f64> {
        let forward = Point::new(w * w + x * x - y * y - z * z, 2.0 * (w * z + x * y), 2.0 * (x * z - w * y));
        let forward = self.rotate(&forward);
        forward.x.hypot(forward.y).is_normal().then(|| forward.y.atan2(forward.x))
    }

    /// The sensor's quaternion for a level body with this yaw in the team's frame: the reverse of [`Self::heading`].
    pub(crate) fn orientation(&self, heading: f64) -> [f64; 4] {
        let level @ [_, _, sin, cos] = facing(heading - self.yaw);
        match self.axes {
            Axes::Enu => level,
            Axes::Ned => facing(FRAC_PI_2 - (heading - self.yaw)),
            Axes::YUp => [0.0, sin, 0.0, cos],
        }
    }

    fn rotate(&self, vector: &Point) -> Point {
        let enu = match self.axes {
            Axes::Enu => *vector,
            Axes::Ned => Point::new(vector.y, vector.x, -vector.z),
            Axes::YUp => Point::new(vector.x, -vector.z, vector.y),
        };
        turned(&enu, self.yaw)
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{UnitQuaternion, Vector3};

    use super::*;

    #[test]
    fn millimetres_and_other_axes_come_out_as_metres_east_north_and_up() {
        for (axes, given) in [(Axes::Ned, [2e3, 1e3, -3e3]), (Axes::YUp, [1e3, 3e3, -2e3])] {
            let transform = Transform { scale: 0.001, axes, yaw: FRAC_PI_2, translation: Point::x() * 10.0 };
            let position = transform.apply(&given.into());
            assert!((position - Point::new(8.0, 1.0, 3.0)).norm() < 1e-12, "{axes:?}: {position}");
            assert!((transform.undo(&position) - Point::from(given)).norm() < 1e-9, "{axes:?}");
        }
    }

    #[test]
    fn a_turn_about_each_frames_vertical_is_a_heading() {
        // A compass bearing runs clockwise from north.
        let turns = [
            (Axes::Enu, Vector3::z_axis(), 0.4),
            (Axes::Ned, Vector3::z_axis(), FRAC_PI_2 - 0.4),
            (Axes::YUp, Vector3::y_axis(), 0.4),
        ];
        for (axes, vertical, angle) in turns {
            let transform = Transform { axes, yaw: 0.5, ..Transform::IDENTITY };
            let turn = UnitQuaternion::from_axis_angle(&vertical, angle).coords;
            assert!((transform.heading(turn.into()).unwrap() - 0.9).abs() < 1e-12, "{axes:?}");
            assert!((nalgebra::Vector4::from(transform.orientation(0.9)) - turn).norm() < 1e-12, "{axes:?}");
        }
        assert_eq!(Transform::IDENTITY.heading([0.0; 4]), None);
    }
}
