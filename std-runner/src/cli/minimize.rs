//! `permevo minimize`.

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use clap::{Args, value_parser};
use permevo::PermutationView;
use permevo_search::USUAL_TIME_LIMIT;
use serde_json::{Value, json};

use super::arguments::{finite, seconds};
use super::program::{Fault, Waiting, Worker};
use super::{STOP, in_pool, print, signals, spinner, tell};
use crate::{Error, Failure, Minimize, Minimum, Stop, parallel};

#[derive(Args)]
pub(super) struct Options {
    /// The number of items, which are numbered from 0
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=permevo_search::MAX_LENGTH as i64))]
    length: u32,
    /// Ask for at most this many costs, which makes the result repeatable
    #[arg(long, value_name = "K", value_parser = value_parser!(u64).range(1..))]
    evaluations: Option<u64>,
    /// [default: 10, or none with --evaluations]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Stop at this cost or better
    #[arg(long, value_name = "COST", value_parser = finite, allow_negative_numbers = true)]
    target: Option<f64>,
    /// Search for the greatest number instead
    #[arg(long)]
    maximize: bool,
    /// Keep item A somewhere before item B; may be repeated
    #[arg(long, value_name = "A,B", value_parser = pair)]
    before: Vec<(usize, usize)>,
    /// Keep an item at a place, both from 0; may be repeated
    #[arg(long, value_name = "ITEM,PLACE", value_parser = pair)]
    pin: Vec<(usize, usize)>,
    /// The seed of the search
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many copies of the program to run; it changes no result
    #[arg(long, value_name = "T", default_value_t = 1, value_parser = value_parser!(u16).range(1..=1024))]
    threads: u16,
    /// How many orders are shared among the copies at a time; it changes the result
    #[arg(long, value_name = "K", default_value_t = 4, value_parser = value_parser!(u16).range(1..=1024))]
    at_once: u16,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// The program, which is run with no shell
    #[arg(value_name = "PROGRAM", required = true, last = true)]
    command: Vec<OsString>,
}

#[derive(Debug, thiserror::Error)]
#[error("give two whole numbers with a comma between, such as 3,0")]
struct NotPair;

fn pair(text: &str) -> Result<(usize, usize), NotPair> {
    let number = |text: &str| text.trim().parse().map_err(|_| NotPair);
    let (first, second) = text.split_once(',').ok_or(NotPair)?;
    Ok((number(first)?, number(second)?))
}

fn spaced(order: &PermutationView<u32>) -> String {
    let items: Vec<_> = order.iter().map(u32::to_string).collect();
    items.join(" ")
}

pub(super) fn minimize(options: &Options) -> Result<(), Error> {
    let began = Instant::now();
    signals::listen();
    let count = options.threads.min(options.at_once);
    if count < options.threads {
        tell(&format!(
            "note: only {count} copies of the program are run; raise --at-once to use more"
        ));
    }
    let start = |_| Worker::start(&options.command[0], &options.command[1..]).map(Mutex::new);
    let workers = (0..count).map(start).collect::<Result<Vec<_>, _>>();
    let workers = workers.map_err(Error::failure)?;

    let outcome = in_pool(Some(count), || Ok(search(options, &workers)))?;
    let unlocked = |worker: Mutex<_>| worker.into_inner().unwrap_or_else(PoisonError::into_inner);
    let finished = Worker::finish(workers.into_iter().map(unlocked).collect());
    let (error, found) = match outcome {
        Ok(found) => (None, Some(found)),
        Err(failure) => {
            let (error, found) = failure.into_parts();
            (Some(error), found)
        }
    };
    let Some(found) = found else {
        return error.map_or(Ok(()), Err);
    };
    let (stop, error) = match error.as_ref().and_then(Error::downcast_ref) {
        Some(&Fault::Abandoned(stop)) => (stop, None),
        _ => (found.stop(), error),
    };
    let error = error.or(finished.err().map(Error::of_cost));
    let outcome = Outcome {
        found,
        stop: if error.is_some() { Stop::Failed } else { stop },
        seconds: began.elapsed().as_secs_f64(),
    };
    print(if options.json {
        format!("{}\n", outcome.json(error.as_ref()))
    } else {
        outcome.text()
    })?;
    error.map_or(Ok(()), Err)
}

/// Runs on a pool with a thread for each worker.
fn search(
    options: &Options,
    workers: &[Mutex<Worker>],
) -> Result<Minimum<f64, u32>, Failure<f64, u32>> {
    let usual_limit = options.evaluations.is_none().then_some(USUAL_TIME_LIMIT);
    let waiting = Waiting::new(options.time_limit.or(usual_limit));
    let cost = parallel(options.at_once.into(), |order: &PermutationView<u32>| {
        let worker = &workers[rayon::current_thread_index().unwrap_or(0)];
        let mut worker = worker.lock().unwrap_or_else(PoisonError::into_inner);
        worker.cost(spaced(order), &waiting)
    });
    let search = if options.maximize {
        crate::maximize(options.length as usize, cost)
    } else {
        crate::minimize(options.length as usize, cost)
    };
    let spinner = spinner();
    let outcome = configured(search, options).run_watched(|best| {
        let cost = best.cost();
        let evaluations = best.evaluations();
        spinner.set_message(format!("best cost {cost} after {evaluations} evaluations"));
        if STOP.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    spinner.finish_and_clear();
    outcome
}

fn configured<'a>(search: Minimize<'a, f64, u32>, options: &Options) -> Minimize<'a, f64, u32> {
    let mut search = search.seed(options.seed);
    if let Some(evaluations) = options.evaluations {
        search = search.evaluations(evaluations);
    }
    if let Some(limit) = options.time_limit {
        search = search.time_limit(limit);
    }
    if let Some(target) = options.target {
        search = search.target(target);
    }
    for &(first, second) in &options.before {
        search = search.before(first, second);
    }
    for &(item, place) in &options.pin {
        search = search.pin(item, place);
    }
    search
}

struct Outcome {
    found: Minimum<f64, u32>,
    stop: Stop,
    seconds: f64,
}

impl Outcome {
    fn json(&self, error: Option<&Error>) -> Value {
        let cost = self.found.cost();
        let cost = match cost as i64 {
            whole if whole as f64 == cost && whole != i64::MAX => json!(whole),
            _ if cost.is_finite() => json!(cost),
            _ => json!(cost.to_string()),
        };
        let moves = self.found.moves().iter();
        let mut object = json!({
            "cost": cost,
            "order": self.found.order().as_slice(),
            "evaluations": self.found.evaluations(),
            "stopped": self.stop.to_string(),
            "seconds": self.seconds,
            "moves": moves.map(|(kind, share)| (kind.name(), *share)).collect::<Value>(),
            "behaves_like": self.found.behaves_like().map(|feature| feature.name()),
        });
        if let Some(error) = error {
            object["error"] = error.to_string().into();
        }
        object
    }

    fn text(&self) -> String {
        let Self {
            found,
            stop,
            seconds,
        } = self;
        let evaluations = found.evaluations();
        let mut text =
            format!("stopped: {stop}, after {evaluations} evaluations and {seconds:.2} s\n");
        if let Some(feature) = found.behaves_like() {
            let share = |(kind, share): &(permevo::mutation::MoveKind, f64)| {
                format!("{} {:.0}%", kind.name(), 100.0 * share)
            };
            let moves: Vec<_> = found.moves().iter().map(share).collect();
            text += &format!("moves that paid: {}\n", moves.join(", "));
            text += &format!("behaves like: {}\n", feature.name());
        }
        text + &format!("order: {}\ncost: {}\n", spaced(found.order()), found.cost())
    }
}
