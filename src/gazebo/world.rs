//! `world.sdf`, filled in from the templates in `sdf/`.

use super::release::Release;
use super::spec::{Model, WorldSpec};
use crate::agent::{Constraint, Role};
use crate::math::geometry::Point;

/// The whole world, which refers to no other file.
pub(crate) fn world(spec: &WorldSpec, release: Release) -> String {
    let write = |model| {
        if spec.is_robot(model) { robot(spec, model, release) } else { scripted(spec, model, release) }
    };
    format!(
        include_str!("sdf/world.sdf"),
        x = spec.ground.origin.x,
        y = spec.ground.origin.y,
        width = spec.ground.width,
        physics = release.plugin("physics", "Physics"),
        commands = release.plugin("user-commands", "UserCommands"),
        scene = release.plugin("scene-broadcaster", "SceneBroadcaster"),
        models = spec.models.iter().map(write).chain(polygons(spec)).collect::<String>(),
    )
}

/// The team's keep-out polygons. They are only drawn, since scripted intruders may pass through them.
fn polygons(spec: &WorldSpec) -> impl Iterator<Item = String> {
    let polygons = spec.team.world.constraints.iter().filter_map(|constraint| match constraint {
        Constraint::KeepOutPolygon(polygon) => Some(polygon),
        _ => None,
    });
    polygons.enumerate().map(|(index, polygon)| {
        let origin = spec.ground.origin;
        let edges: String = polygon
            .edges()
            .zip(1..)
            .map(|(it, number)| edge(number, it.from - origin, it.to - origin))
            .collect();
        format!(include_str!("sdf/polygon.sdf"), number = index + 1, edges = edges)
    })
}

/// A thin box, as Fortress has no `<polyline>` before 6.10.
fn edge(number: usize, from: Point, to: Point) -> String {
    let (middle, along) = ((from + to) / 2.0, to - from);
    format!(
        include_str!("sdf/edge.sdf"),
        number = number,
        x = middle.x,
        y = middle.y,
        yaw = along.y.atan2(along.x),
        length = along.norm(),
    )
}

fn robot(spec: &WorldSpec, model: &Model, release: Release) -> String {
    let wheel = |side, y| format!(include_str!("sdf/wheel.sdf"), side = side, y = y);
    format!(
        include_str!("sdf/robot.sdf"),
        name = model.name,
        x = model.start.x,
        y = model.start.y,
        wheels = wheel("left", 0.07) + &wheel("right", -0.07),
        drive = release.plugin("diff-drive", "DiffDrive"),
        commands = model.gazebo_cmd_topic(),
        odometry = odometry(spec, model, release, 2),
    )
}

fn scripted(spec: &WorldSpec, model: &Model, release: Release) -> String {
    let plugin = release.plugin("velocity-control", "VelocityControl");
    let velocity =
        format!(include_str!("sdf/velocity.sdf"), plugin = plugin, topic = model.gazebo_cmd_topic());
    let colour = match spec.team.world.sources[model.source].role {
        Role::Intruder => "0.9 0.1 0.1",
        Role::Target => "0.1 0.7 0.2",
        _ => "0.5 0.5 0.5",
    };
    format!(
        include_str!("sdf/scripted.sdf"),
        name = model.name,
        x = model.start.x,
        y = model.start.y,
        z = model.start.z,
        still = model.cmd_topic.is_none(),
        colour = colour,
        velocity = if model.cmd_topic.is_some() { &velocity } else { "" },
        // Not every release lets a body ignore gravity, so `cordon stage` controls its height too.
        odometry = odometry(spec, model, release, 3),
    )
}

/// Publishes the model's true pose.
fn odometry(spec: &WorldSpec, model: &Model, release: Release, dimensions: usize) -> String {
    format!(
        include_str!("sdf/odometry.sdf"),
        plugin = release.plugin("odometry-publisher", "OdometryPublisher"),
        topic = model.gazebo_odom_topic(),
        frame = spec.team.world.frame.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;"),
        name = model.name,
        rate = spec.rate(),
        dimensions = dimensions,
    )
}
