//! Checks the operator's commands among the faults.

use super::robots::Names;
use crate::agent::{Order, Settings, Team};
use crate::scenario::conditions::Fault;
use crate::scenario::error::{Checked, KeyError, ensure};
use crate::scenario::schema::{self, Whom};
use crate::scenario::steps;

/// Each command that one entry gives, as an order for each robot that it names.
pub(super) fn build(spec: &schema::Fault, key: &str, names: &Names) -> [Option<Checked<Vec<Fault>>>; 4] {
    let each = |whom: &Option<Whom>, order: &dyn Fn(Option<usize>) -> Option<Order>| {
        let find = |name: &String| names.find(name, key).map(Some);
        let robots = match whom.as_ref()? {
            Whom::One(word) if word == "all" => Ok(vec![None]),
            Whom::One(name) => find(name).map(|robot| vec![robot]),
            Whom::Several(list) => list.iter().map(find).collect(),
        };
        Some(robots.and_then(|robots| {
            ensure(!robots.is_empty(), key, "name a robot")?;
            let orders = robots.into_iter().map(|robot| order(robot).map(Fault::Order));
            orders.collect::<Option<_>>().ok_or_else(|| KeyError::new(key, "name the robots to retire"))
        }))
    };
    let set = spec.set.as_ref().map(|changes| {
        let mut settings = Settings::default();
        let set = changes.iter().try_for_each(|(name, value)| settings.set(name, *value));
        set.map(|()| vec![Fault::Order(Order::Set(settings))])
            .map_err(|why| KeyError::new(format_args!("{key}.set"), why))
    });
    [
        each(&spec.hold, &|robot| Some(Order::Hold(robot))),
        each(&spec.resume, &|robot| Some(Order::Resume(robot))),
        each(&spec.retire, &|robot| robot.map(Order::Retire)),
        set,
    ]
}

/// Makes each `set` hold all the settings in force from then on, and checks those as a whole. `faults` are in order.
pub(super) fn accumulate(faults: &mut [(f64, Fault)], team: &Team, duration: f64) -> Checked<()> {
    let mut so_far = Settings::default();
    for (at, fault) in faults {
        if let Fault::Order(Order::Set(settings)) = fault {
            so_far = settings.over(so_far);
            *settings = so_far;
            steps::check_settings(team, duration, &so_far)
                .map_err(|why| KeyError::new("faults", format_args!("the `set` at {at} s: {why}")))?;
        }
    }
    Ok(())
}
