//! What the Python package needs beyond the public interface. It is pinned to this very version.

use std::any::Any;
use std::ffi::OsString;

use clap::Parser;
use permevo::PermutationView;
use permevo::rand_core::SeedableRng;
use permevo_engine::error::{same_length, within};
use permevo_problems::assignment::Assignment;
pub use permevo_problems::setting::spell_with as spell_settings_with;
use rand_pcg::Pcg64Mcg;

use super::reading::Reading;
use crate::problem::Recombination;
use crate::{Error, Problem, ReadOptions};

/// Runs the command with these arguments, of which the first is its name. Returns its exit code.
pub fn run_command(arguments: Vec<OsString>) -> u8 {
    super::exit_code(arguments)
}

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    reading: Reading,
}

/// The options that the command's flags for reading stand for.
pub fn read_options(flags: &[String]) -> Result<ReadOptions, Error> {
    let arguments = ["permevo"]
        .into_iter()
        .chain(flags.iter().map(String::as_str));
    let flags = Flags::try_parse_from(arguments).map_err(|error| {
        // The later paragraphs are about the command line.
        let message = error.to_string();
        let cause = message.split("\n\n").next().unwrap_or_default();
        Error::usage(cause.trim_start_matches("error: "))
    })?;
    Ok(flags.reading.options())
}

/// Whether an order gives each facility's location.
pub fn is_assignment(problem: &Problem) -> bool {
    (&*problem.kind as &dyn Any).is::<Assignment>()
}

/// Replaces each pair of parents with its children. EAX and HeurX need the `problem`.
pub fn cross(
    name: &str,
    problem: Option<&Problem>,
    pairs: &mut [[Vec<u32>; 2]],
    seed: u64,
) -> Result<(), Error> {
    let recombination = Recombination::parse(name, problem)?;
    let Some([first, _]) = pairs.first() else {
        return Ok(());
    };
    let len = problem.map_or(first.len(), Problem::length);
    within("the length", len, 0..=permevo_engine::MAX_LENGTH)?;
    for order in pairs.as_flattened() {
        same_length(len, PermutationView::new(order)?.len())?;
    }
    let crossover = recombination.build();
    let mut cross = crossover.on_orders(len)?;
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    pairs.iter_mut().try_for_each(|pair| cross(pair, rng))
}
