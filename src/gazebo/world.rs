//! `world.sdf`, filled in from the templates in `sdf/`.

use super::Release;
use super::cast::{Cast, Model};
use crate::agent::Role;

/// The whole world, which refers to no other file.
pub(crate) fn world(cast: &Cast, release: Release) -> String {
    let write =
        |model| if cast.is_robot(model) { robot(cast, model, release) } else { puppet(cast, model, release) };
    format!(
        include_str!("sdf/world.sdf"),
        x = cast.ground.origin.x,
        y = cast.ground.origin.y,
        width = cast.ground.width,
        physics = release.plugin("physics", "Physics"),
        commands = release.plugin("user-commands", "UserCommands"),
        scene = release.plugin("scene-broadcaster", "SceneBroadcaster"),
        models = cast.models.iter().map(write).collect::<String>(),
    )
}

fn robot(cast: &Cast, model: &Model, release: Release) -> String {
    let wheel = |side, y| format!(include_str!("sdf/wheel.sdf"), side = side, y = y);
    format!(
        include_str!("sdf/robot.sdf"),
        name = model.name,
        x = model.start.x,
        y = model.start.y,
        wheels = wheel("left", 0.07) + &wheel("right", -0.07),
        drive = release.plugin("diff-drive", "DiffDrive"),
        commands = model.gazebo_commands(),
        odometry = odometry(cast, model, release, 2),
    )
}

fn puppet(cast: &Cast, model: &Model, release: Release) -> String {
    let plugin = release.plugin("velocity-control", "VelocityControl");
    let velocity =
        format!(include_str!("sdf/velocity.sdf"), plugin = plugin, topic = model.gazebo_commands());
    let colour = match cast.team.world.sources[model.source].role {
        Role::Intruder => "0.9 0.1 0.1",
        Role::Target => "0.1 0.7 0.2",
        _ => "0.5 0.5 0.5",
    };
    format!(
        include_str!("sdf/puppet.sdf"),
        name = model.name,
        x = model.start.x,
        y = model.start.y,
        z = model.start.z,
        still = model.commands.is_none(),
        colour = colour,
        velocity = if model.commands.is_some() { &velocity } else { "" },
        // Not every release lets a body ignore gravity, so `cordon stage` holds it up, and has to know its height.
        odometry = odometry(cast, model, release, 3),
    )
}

/// Publishes the model's true pose.
fn odometry(cast: &Cast, model: &Model, release: Release, dimensions: usize) -> String {
    format!(
        include_str!("sdf/odometry.sdf"),
        plugin = release.plugin("odometry-publisher", "OdometryPublisher"),
        topic = model.gazebo_poses(),
        frame = cast.team.world.frame.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;"),
        name = model.name,
        rate = cast.rate(),
        dimensions = dimensions,
    )
}
