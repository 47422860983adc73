//! The scenario file: its schema and its validation.

mod conditions;
mod empty;
mod error;
#[cfg(test)]
mod manual;
mod read;
mod schedule;
mod schema;
mod steps;
mod strict;
#[cfg(test)]
mod tests;
pub(crate) mod text;
pub(crate) mod track;
mod validate;
mod warnings;
pub(crate) mod yaml;

use std::path::Path;
use std::sync::Arc;

use crate::agent::{Agent, Settings, Team};
use crate::math::hash::fnv1a;
pub(crate) use crate::math::spelling::hint;
use crate::problem::Problem;
pub(crate) use conditions::{Bodies, Conditions, Fault, Glitch};
use error::KeyError;
pub use error::ScenarioError;
use schema::{Either, File, word};
pub(crate) use schema::{Network, Sensors};
pub(crate) use steps::StepRange;
use validate::Input;
use yaml::Document;

/// A team, its task and its world, validated. Cloning it is cheap.
#[derive(Clone)]
pub struct Scenario {
    pub(crate) team: Arc<Team>,
    pub(crate) conditions: Arc<Conditions>,
    /// Kept if the robots are generated, to generate another team for each trial.
    generator: Option<Arc<Input>>,
    description: Arc<Description>,
}

/// What `cordon check` prints.
#[derive(Debug)]
pub(crate) struct Description {
    pub(crate) problem: String,
    pub(crate) algorithm: String,
    pub(crate) graph: String,
    pub(crate) steps: StepRange,
    /// A hash of all that the file says, whatever its layout.
    pub(crate) digest: u32,
    warnings: Vec<String>,
}

impl Scenario {
    /// Reads and checks a scenario file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, ScenarioError> {
        Self::read(path.as_ref(), None)
    }

    /// The same, with your own problem in place of the file's.
    pub fn load_with_problem(
        path: impl AsRef<Path>,
        problem: impl Problem + 'static,
    ) -> Result<Self, ScenarioError> {
        Self::read(path.as_ref(), Some(Arc::new(problem)))
    }

    /// Checks a scenario given as text. Paths in it start from the working directory.
    pub fn parse(yaml: &str) -> Result<Self, ScenarioError> {
        Self::check(yaml, "", Path::new(""), None)
    }

    /// What is allowed but probably not meant, such as a step that may diverge.
    pub fn warnings(&self) -> &[String] {
        &self.description.warnings
    }

    /// The robots' names, in the order that numbers them.
    pub fn robots(&self) -> impl ExactSizeIterator<Item = &str> {
        self.team.robots.iter().map(|robot| robot.name.as_str())
    }

    /// Ticks per second.
    pub fn rate(&self) -> f64 {
        self.team.rate
    }

    /// The coordinator of one robot. `incarnation` must differ each time that robot starts, so make it random.
    pub fn agent(&self, name: &str, incarnation: u32) -> Result<Agent, ScenarioError> {
        let robot = self.team.robot_named(name).ok_or_else(|| {
            let help = hint(name, self.robots()).unwrap_or_default();
            ScenarioError(format!("the scenario has no robot `{name}`{help}"))
        })?;
        Ok(Agent::new(self.team.clone(), robot, incarnation, None))
    }

    /// The same scenario with its robots drawn anew, if they are generated. Zero gives the file's own.
    pub(crate) fn redrawn(&self, draw: u64) -> Result<Self, ScenarioError> {
        let Some(input) = self.generator.as_ref().filter(|_| draw != 0) else { return Ok(self.clone()) };
        let (team, _) = validate::build(input, draw)
            .map_err(|error| ScenarioError(error.describe(&Document::default(), &().into())))?;
        Ok(Self { team: Arc::new(team), ..self.clone() })
    }

    /// Says why an operator's settings would not do, as a whole.
    pub(crate) fn check_settings(&self, settings: &Settings) -> Result<(), String> {
        steps::check_settings(&self.team, self.conditions.duration, settings)
    }

    pub(crate) fn description(&self) -> &Description {
        &self.description
    }

    /// The JSON Schema of the file, for editors.
    pub(crate) fn json_schema() -> String {
        format!("{:#}", schemars::schema_for!(File).as_value())
    }

    fn read(path: &Path, problem: Option<Arc<dyn Problem>>) -> Result<Self, ScenarioError> {
        let text = text::read(path, yaml::MAX_BYTES).map_err(|error| ScenarioError(error.to_string()))?;
        Self::check(&text, &format!("{}: ", path.display()), path.parent().unwrap_or(path), problem)
    }

    fn check(
        text: &str,
        prefix: &str,
        folder: &Path,
        problem: Option<Arc<dyn Problem>>,
    ) -> Result<Self, ScenarioError> {
        let not_yaml = |error| ScenarioError(format!("{prefix}{error}"));
        let document = Document::parse(text).map_err(not_yaml)?;
        let mut tree = yaml::tree(&document).map_err(not_yaml)?;
        let empty = empty::check(&tree);
        let file = read::read(&mut tree);
        let describe = |error: KeyError| format!("{prefix}{}", error.describe(&document, &tree));
        let input =
            Input { file: file.map_err(describe).map_err(ScenarioError)?, folder: folder.into(), problem };
        let mut warnings = empty.map_err(describe).map_err(ScenarioError)?;
        let (team, conditions) = validate::build(&input, 0).map_err(describe).map_err(ScenarioError)?;

        let (file, steps) = (&input.file, steps::range(&team, conditions.duration));
        let shape = match &file.graph {
            Either::Short(shape) => Some(*shape),
            Either::Long(form) => form.shape,
        };
        warnings.extend(conditions.track_warnings.iter().map(|warning| KeyError::new("", warning)));
        warnings.extend(warnings::find(file, &tree, &team, &steps));
        warnings.extend(schedule::warnings(file, &team));
        let description = Description {
            problem: input.problem.as_ref().map_or_else(|| word(file.problem.kind), |_| "custom".into()),
            algorithm: word(file.algorithm.kind),
            graph: shape.map_or_else(|| "listed".into(), word),
            warnings: warnings.into_iter().map(describe).collect(),
            digest: digest(tree.clone()),
            steps,
        };
        let generator = matches!(file.robots, Either::Long(_)).then(|| Arc::new(input));
        Ok(Self {
            team: Arc::new(team),
            conditions: Arc::new(conditions),
            generator,
            description: Arc::new(description),
        })
    }
}

fn digest(mut tree: serde_json::Value) -> u32 {
    tree.sort_all_objects();
    fnv1a(tree.to_string().bytes())
}
