//! The scenario file: its schema and its validation.

mod conditions;
mod error;
#[cfg(test)]
mod manual;
mod outlook;
mod read;
mod schema;
mod strict;
#[cfg(test)]
mod tests;
pub(crate) mod text;
pub(crate) mod track;
mod validate;
pub(crate) mod yaml;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::agent::{Agent, Team};
use crate::problem::Problem;
pub(crate) use conditions::{Conditions, Fault};
use error::Flaw;
pub use error::ScenarioError;
pub(crate) use error::hint;
pub(crate) use outlook::Steps;
use schema::{Either, File};
pub(crate) use schema::{Network, Sensors};

/// A team, its task and its world, validated. Cloning it is cheap.
#[derive(Clone)]
pub struct Scenario {
    pub(crate) team: Arc<Team>,
    pub(crate) conditions: Arc<Conditions>,
    /// Kept if the robots come from a recipe, to draw other teams from.
    recipe: Option<Arc<Origin>>,
    about: Arc<About>,
}

/// All that a team is built from.
struct Origin {
    file: File,
    /// What the file's relative paths start from.
    folder: PathBuf,
    problem: Option<Arc<dyn Problem>>,
}

/// A scenario in words, for `cordon check`.
#[derive(Debug)]
pub(crate) struct About {
    pub(crate) problem: String,
    pub(crate) algorithm: String,
    pub(crate) graph: String,
    pub(crate) steps: Steps,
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
        &self.about.warnings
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

    /// The same scenario with its robots drawn anew, if they come from a recipe. Zero gives the file's own.
    pub(crate) fn redrawn(&self, draw: u64) -> Result<Self, ScenarioError> {
        let Some(origin) = self.recipe.as_ref().filter(|_| draw != 0) else { return Ok(self.clone()) };
        let (team, _) =
            validate::build(origin, draw).map_err(|flaw| ScenarioError(flaw.describe("", &().into())))?;
        Ok(Self { team: Arc::new(team), ..self.clone() })
    }

    pub(crate) fn about(&self) -> &About {
        &self.about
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
        let mut tree = yaml::parse(text).map_err(|error| ScenarioError(format!("{prefix}{error}")))?;
        let file = read::read(&mut tree);
        let describe = |flaw: Flaw| format!("{prefix}{}", flaw.describe(text, &tree));
        let origin =
            Origin { file: file.map_err(describe).map_err(ScenarioError)?, folder: folder.into(), problem };
        let (team, conditions) = validate::build(&origin, 0).map_err(describe).map_err(ScenarioError)?;

        let (file, steps) = (&origin.file, outlook::steps(&team, conditions.duration));
        let shape = match &file.graph {
            Either::Short(shape) => Some(*shape),
            Either::Long(form) => form.shape,
        };
        let about = About {
            problem: origin
                .problem
                .as_ref()
                .map_or_else(|| validate::word(file.problem.kind), |_| "custom".into()),
            algorithm: validate::word(file.algorithm.kind),
            graph: shape.map_or_else(|| "listed".into(), validate::word),
            warnings: outlook::doubts(file, &tree, &team, &steps).into_iter().map(describe).collect(),
            steps,
        };
        let recipe = matches!(file.robots, Either::Long(_)).then(|| Arc::new(origin));
        Ok(Self { team: Arc::new(team), conditions: Arc::new(conditions), recipe, about: Arc::new(about) })
    }
}
