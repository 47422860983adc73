//! Compiles the costs that are written as formulas.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use crate::math::formula::Formula;
use crate::problem::{Costs, Custom, FormulaProblem, RobotFormulas};
use crate::scenario::error::{Checked, KeyError, ensure};
use crate::scenario::schema::{self, File, Scalar};

/// Limits on the time and memory of compiling.
const MAX_FORMULAS: usize = 2000;
const MAX_TEXT: usize = 256 << 10;
const MAX_VARIABLES: usize = 1000;
/// Each robot holds a value for every constant of the team.
const MAX_CONSTANT_VALUES: usize = 1_000_000;

struct Compiler<'a> {
    file: &'a File,
    dimension: usize,
    variables: Vec<&'a str>,
    /// Robots mostly share their formulas.
    compiled: HashMap<String, Arc<Formula>>,
}

pub(super) fn build(file: &File, specs: &[schema::Robot], dimension: usize) -> Checked<Costs> {
    let all_constants =
        specs.iter().flat_map(|robot| robot.constants.keys()).chain(file.problem.constants.keys());
    let constants: BTreeSet<_> = all_constants.map(String::as_str).collect();
    ensure(
        specs.len() * constants.len() <= MAX_CONSTANT_VALUES,
        "problem",
        format_args!("robots times `constants` is past the limit of {MAX_CONSTANT_VALUES}"),
    )?;
    let variables =
        FormulaProblem::variables(file.points.keys().map(String::as_str), constants.iter().copied());
    check_names(&variables)?;
    let variables = variables.iter().map(String::as_str).collect();
    let mut compiler = Compiler { file, dimension, variables, compiled: HashMap::new() };
    let robots = specs.iter().enumerate().map(|(index, spec)| compiler.robot(index, spec, &constants));
    let problem = Arc::new(FormulaProblem { robots: robots.collect::<Checked<_>>()? });
    let time = compiler.variables.iter().position(|name| *name == "t");
    let timed = time.is_some_and(|time| compiler.compiled.values().any(|formula| formula.uses(time)));
    Ok(Costs::Custom(Custom { problem, dimension, timed }))
}

fn check_names(variables: &[String]) -> Checked<()> {
    ensure(
        variables.len() <= MAX_VARIABLES,
        "problem",
        format_args!("points and constants give more than {MAX_VARIABLES} names"),
    )?;
    variables.iter().enumerate().try_for_each(|(index, name)| {
        let plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
        ensure(
            plain,
            "problem",
            format_args!("`{name}` cannot be a name in a formula: use letters, digits and underscores"),
        )?;
        ensure(
            !variables[..index].contains(name),
            "problem",
            format_args!("a point or constant takes the name `{name}` a second time"),
        )
    })
}

impl Compiler<'_> {
    fn robot(
        &mut self,
        index: usize,
        spec: &schema::Robot,
        constants: &BTreeSet<&str>,
    ) -> Checked<RobotFormulas> {
        let (team, own_key) = (&self.file.problem, format!("robots[{index}]"));
        ensure(spec.weight.is_none(), &own_key, "`weight` needs `problem: {kind: placement}`")?;
        let key = |own: bool| if own { own_key.as_str() } else { "problem" };
        let cost = spec.cost.as_ref().or(team.cost.as_ref());
        let cost =
            cost.ok_or_else(|| KeyError::new(&own_key, "give it a `cost`, or give one to `problem`"))?;
        let cost = self.compile(cost, &format!("{}.cost", key(spec.cost.is_some())), true)?;

        let phi_key = format!("{}.phi", key(spec.phi.is_some()));
        let texts = spec.phi.as_ref().or(team.phi.as_ref()).map_or(&[][..], Vec::as_slice);
        ensure(
            texts.len() <= self.dimension,
            &phi_key,
            format_args!("σ has at most {} axes here", self.dimension),
        )?;
        let phi = texts
            .iter()
            .enumerate()
            .map(|(axis, text)| self.compile(text, &format!("{phi_key}[{axis}]"), false));
        let phi: Vec<_> = phi.collect::<Checked<_>>()?;

        let value = |name: &str| spec.constants.get(name).or(team.constants.get(name)).copied();
        let used = |variable| std::iter::once(&cost).chain(&phi).any(|formula| formula.uses(variable));
        for (_, name) in self.variables.iter().enumerate().filter(|(variable, _)| used(*variable)) {
            let given = match name.rsplit_once('_') {
                _ if constants.contains(name) => value(name).is_some(),
                Some(("intruder", _)) => spec.intruder.is_some() || self.file.pairs(),
                Some(("target", _)) => self.file.target.is_some(),
                _ => true,
            };
            ensure(
                given,
                &own_key,
                format_args!("its formulas use `{name}`, which the scenario does not give it"),
            )?;
        }
        Ok(RobotFormulas {
            cost,
            phi,
            constants: constants.iter().map(|name| value(name).unwrap_or(0.0)).collect(),
        })
    }

    fn compile(&mut self, text: &Scalar, key: &str, may_use_sigma: bool) -> Checked<Arc<Formula>> {
        let text = text.to_string();
        let formula = match self.compiled.get(&text) {
            Some(formula) => formula.clone(),
            None => {
                ensure(
                    self.compiled.len() < MAX_FORMULAS,
                    key,
                    format_args!("more than {MAX_FORMULAS} different formulas"),
                )?;
                ensure(
                    self.compiled.keys().chain([&text]).map(String::len).sum::<usize>() <= MAX_TEXT,
                    key,
                    format_args!(
                        "the different formulas together are past the limit of {} KiB",
                        MAX_TEXT >> 10
                    ),
                )?;
                let formula = Arc::new(
                    Formula::parse(&text, &self.variables).map_err(|error| KeyError::new(key, error))?,
                );
                self.compiled.insert(text, formula.clone());
                formula
            }
        };
        // The first six variables are the axes of x and of σ.
        for variable in (0..6).filter(|variable| formula.uses(*variable)) {
            let name = self.variables[variable];
            ensure(
                variable % 3 < self.dimension,
                key,
                format_args!("there is no `{name}` in {}-D", self.dimension),
            )?;
            ensure(
                variable < 3 || may_use_sigma,
                key,
                format_args!("φ cannot use `{name}`, which is its own mean"),
            )?;
        }
        Ok(formula)
    }
}
