//! The methods that a study compares, by name.

use permevo_engine::parameters::{BadParameter, Parameters};
use permevo_engine::text::{Quoted, quoted};
use permevo_engine::{Ga, Replacement, Selection};

use crate::Error;

pub(crate) const EVOLVE: &str = "evolve";
pub(super) const NAMES: [&str; 5] = [EVOLVE, "ga", "anneal", "climb", "minimize"];
/// The GA's parameters that are numbers.
pub(super) const GA_KEYS: [&str; 7] = ["k", "pressure", "share", "elite", "lambda", "pc", "pm"];
const MAX_COUNT: usize = 1_000_000;

#[derive(Debug, thiserror::Error)]
#[error("there is no method {0}; choose from {names}", names = NAMES.join(", "))]
struct Unknown(Quoted);

#[derive(Clone, Copy, Debug)]
pub(super) enum Method {
    Evolve,
    Ga(Ga),
    Anneal,
    Climb,
    Minimize,
}

impl Method {
    pub(super) fn parse(text: &str) -> Result<Self, Error> {
        let mut parameters = Parameters::new(text);
        let usual = Ga::default();
        let method = match parameters.name() {
            EVOLVE => Self::Evolve,
            "ga" => Self::Ga(Ga {
                selection: selection(&mut parameters)?,
                replacement: replacement(&mut parameters)?,
                crossover_rate: parameters
                    .number("pc", 0.0..=1.0)?
                    .unwrap_or(usual.crossover_rate),
                mutation_rate: parameters
                    .number("pm", 0.0..=1.0)?
                    .unwrap_or(usual.mutation_rate),
                ..usual
            }),
            "anneal" => Self::Anneal,
            "climb" => Self::Climb,
            "minimize" => Self::Minimize,
            other => return Err(Error::usage(Unknown(quoted(other)))),
        };
        parameters.finish()?;
        Ok(method)
    }
}

/// Reads the parameters that go with one choice.
type Reader<T> = fn(&mut Parameters<'_>) -> Result<T, BadParameter>;

fn selection(parameters: &mut Parameters<'_>) -> Result<Selection, BadParameter> {
    let choices: [(_, Reader<_>); 4] = [
        ("tournament", |it| {
            let size = it.number("k", 1..=MAX_COUNT)?.unwrap_or(2);
            Ok(Selection::Tournament { size })
        }),
        ("rank", |it| {
            let pressure = it.number("pressure", 1.0..=2.0)?.unwrap_or(2.0);
            Ok(Selection::Rank { pressure })
        }),
        ("truncation", |it| {
            let share = it.number("share", 0.0..=1.0)?.unwrap_or(0.5);
            Ok(Selection::Truncation { share })
        }),
        ("proportional", |_| Ok(Selection::Proportional)),
    ];
    parameters
        .choice("selection", &choices)?
        .unwrap_or(choices[0].1)(parameters)
}

fn replacement(parameters: &mut Parameters<'_>) -> Result<Replacement, BadParameter> {
    let choices: [(_, Reader<_>); 2] = [
        ("generational", |it| {
            let elite = it.number("elite", 0..=MAX_COUNT)?.unwrap_or(1);
            Ok(Replacement::Generational { elite })
        }),
        ("plus", |it| {
            let lambda = it.number("lambda", 1..=MAX_COUNT)?;
            Ok(Replacement::Plus { lambda })
        }),
    ];
    parameters
        .choice("replacement", &choices)?
        .unwrap_or(choices[0].1)(parameters)
}
