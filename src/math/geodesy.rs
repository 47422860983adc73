//! Latitude and longitude on the WGS 84 ellipsoid, as metres east, north and up of an origin.

use nalgebra::Matrix3;

use crate::math::geometry::Point;

/// The frame of a pose whose position is a longitude, a latitude and an altitude. No TF frame has such a name.
pub(crate) const WGS84: &str = "WGS 84";

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const ECCENTRICITY_SQUARED: f64 = FLATTENING * (2.0 - FLATTENING);

/// A place on Earth, in degrees, and in metres above the ellipsoid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Geodetic {
    pub(crate) latitude: f64,
    pub(crate) longitude: f64,
    pub(crate) altitude: f64,
}

impl Geodetic {
    /// Whether the angles are in range. Some receivers count longitude from 0 to 360.
    pub(crate) fn is_valid(&self) -> bool {
        self.latitude.abs() <= 90.0 && (-180.0..=360.0).contains(&self.longitude) && self.altitude.is_finite()
    }

    /// Earth-centred, Earth-fixed coordinates.
    fn to_ecef(self) -> Point {
        let (sin_lat, cos_lat) = self.latitude.to_radians().sin_cos();
        let (sin_lon, cos_lon) = self.longitude.to_radians().sin_cos();
        let prime_vertical = EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
        let from_axis = (prime_vertical + self.altitude) * cos_lat;
        let north = (prime_vertical * (1.0 - ECCENTRICITY_SQUARED) + self.altitude) * sin_lat;
        Point::new(from_axis * cos_lon, from_axis * sin_lon, north)
    }
}

/// The east-north-up frame that touches the ellipsoid at an origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TangentPlane {
    pub(crate) origin: Geodetic,
    centre: Point,
    /// Its rows are east, north and up.
    axes: Matrix3<f64>,
}

impl TangentPlane {
    pub(crate) fn new(origin: Geodetic) -> Self {
        let (sin_lat, cos_lat) = origin.latitude.to_radians().sin_cos();
        let (sin_lon, cos_lon) = origin.longitude.to_radians().sin_cos();
        let east = Point::new(-sin_lon, cos_lon, 0.0);
        let up = Point::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat);
        let axes = Matrix3::from_columns(&[east, up.cross(&east), up]).transpose();
        Self { origin, centre: origin.to_ecef(), axes }
    }

    /// Metres east, north and up of the origin. `None` if the place is not valid.
    pub(crate) fn to_local(self, place: Geodetic) -> Option<Point> {
        place.is_valid().then(|| self.axes * (place.to_ecef() - self.centre))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn local([latitude, longitude, altitude]: [f64; 3], place: [f64; 3]) -> Option<Point> {
        let plane = TangentPlane::new(Geodetic { latitude, longitude, altitude });
        plane.to_local(Geodetic { latitude: place[0], longitude: place[1], altitude: place[2] })
    }

    #[test]
    fn the_pole_lies_at_the_two_radii_of_the_ellipsoid_from_the_equator() {
        let pole = local([0.0; 3], [90.0, 0.0, 0.0]).unwrap();
        assert!((pole - Point::new(0.0, 6_356_752.314_2, -6_378_137.0)).norm() < 1e-3, "{pole}");
    }

    #[test]
    fn a_degree_has_its_tabulated_length_in_either_hemisphere_and_across_the_date_line() {
        for [latitude, longitude] in [[45.0, 11.0], [-45.0, -70.0], [45.0, 180.0]] {
            let east = if longitude == 180.0 { -180.0 } else { longitude } + 1e-5;
            let step = local([latitude, longitude, 0.0], [latitude + 1e-5, east, 0.0]).unwrap();
            assert!((step * 1e5 - Point::new(78_846.8, 111_131.8, 0.0)).norm() < 0.1, "{step}");
        }
        let above = local([44.0, 11.0, 50.0], [44.0, 11.0, 80.0]).unwrap();
        assert!((above - Point::z() * 30.0).norm() < 1e-8);
    }

    #[test]
    fn what_is_not_on_earth_is_refused() {
        for place in [[91.0, 0.0, 0.0], [0.0, 400.0, 0.0], [f64::NAN, 0.0, 0.0], [0.0, 0.0, f64::NAN]] {
            assert_eq!(local([0.0; 3], place), None);
        }
    }
}
