//! `permevo minimize`.

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use clap::{Args, value_parser};
use permevo::PermutationView;
use permevo::internal::trusted;
use permevo_engine::error::same_length;
use permevo_engine::text::{Quoted, quoted};
use permevo_search::USUAL_TIME_LIMIT;
use serde_json::{Value, json};

use super::program::{Fault, Waiting, Worker};
use super::values::{finite, seconds};
use super::{STOP, in_pool, print, signals, spinner, tell};
use crate::{CostFunction, Error, Failure, Minimize, Minimum, Stop, asynchronous, parallel};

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
    /// Start from the order in this file, and never return a worse one
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    /// Also give the next best orders, up to this many in all
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = value_parser!(u16).range(1..))]
    keep: u16,
    /// Add each order and its cost to this file, and carry on from what it holds
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// If the program ends without answering, count that order as not allowed, and start it again
    #[arg(long)]
    allow_crashes: bool,
    /// Give each copy its next order as soon as it is free; their timing then changes the result
    #[arg(long, conflicts_with = "batch_size")]
    asynchronous: bool,
    /// How many copies of the program to run; it changes no result unless they are asynchronous
    #[arg(long, value_name = "T", default_value_t = 1, value_parser = value_parser!(u16).range(1..=1024))]
    threads: u16,
    /// How many orders are shared among the copies at a time; it changes the result
    #[arg(long, alias = "at-once", value_name = "K", default_value_t = 4, value_parser = value_parser!(u16).range(1..=1024))]
    batch_size: u16,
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
    let from = options
        .from
        .as_deref()
        .map(|path| read_order(path, options.length).map_err(|cause| Error::in_file(path, cause)));
    let from = from.transpose()?;
    let count = if options.asynchronous {
        options.threads
    } else {
        options.threads.min(options.batch_size)
    };
    if count < options.threads {
        tell(&format!(
            "note: only {count} copies of the program are run; raise --batch-size to use more"
        ));
    }
    let start = |_| options.start_worker().map(Mutex::new);
    let workers = (0..count).map(start).collect::<Result<Vec<_>, _>>();
    let workers = workers.map_err(Error::failure)?;

    let outcome = in_pool(Some(count), || {
        Ok(search(options, from.as_deref(), &workers))
    })?;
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

#[derive(Debug, thiserror::Error)]
#[error("{0} is not the number of an item")]
struct NoItem(Quoted);

/// Numbers from 0, with spaces or commas between.
fn read_order(path: &Path, length: u32) -> Result<Vec<u32>, Error> {
    let text = std::fs::read_to_string(path).map_err(Error::failure)?;
    let words = text
        .split(|it: char| it.is_whitespace() || ",[]\u{feff}".contains(it))
        .filter(|it| !it.is_empty());
    let order: Vec<_> = words
        .map(|word| {
            word.parse()
                .map_err(|_| Error::failure(NoItem(quoted(word))))
        })
        .collect::<Result<_, _>>()?;
    same_length(length as usize, PermutationView::new(&order)?.len())?;
    Ok(order)
}

impl Options {
    fn start_worker(&self) -> Result<Worker, Fault> {
        Worker::start(&self.command[0], &self.command[1..])
    }

    /// No more calls are made at once than there are workers, so one is always free.
    fn cost(
        &self,
        order: &PermutationView<u32>,
        workers: &[Mutex<Worker>],
        waiting: &Waiting,
    ) -> Result<f64, Fault> {
        let Some(mut worker) = workers.iter().cycle().find_map(|it| it.try_lock().ok()) else {
            return Err(Fault::Closed);
        };
        match worker.cost(spaced(order), waiting) {
            Err(fault) if fault.is_crash() && self.allow_crashes => {
                tell(&format!(
                    "note: {fault}, so that order counts as not allowed"
                ));
                *worker = self.start_worker()?;
                Ok(if self.maximize {
                    f64::NEG_INFINITY
                } else {
                    f64::INFINITY
                })
            }
            answer => answer,
        }
    }

    fn search<'a, Form>(
        &self,
        cost: impl CostFunction<u32, Form, Value = f64> + 'a,
    ) -> Minimize<'a, f64, u32> {
        let length = self.length as usize;
        if self.maximize {
            crate::maximize(length, cost)
        } else {
            crate::minimize(length, cost)
        }
    }
}

/// Runs on a pool with a thread for each worker.
fn search(
    options: &Options,
    from: Option<&[u32]>,
    workers: &[Mutex<Worker>],
) -> Result<Minimum<f64, u32>, Failure<f64, u32>> {
    let usual_limit = options.evaluations.is_none().then_some(USUAL_TIME_LIMIT);
    let waiting = Waiting::new(options.time_limit.or(usual_limit));
    let cost = |order: &PermutationView<u32>| options.cost(order, workers, &waiting);
    let mut search = if options.asynchronous {
        options.search(asynchronous(workers.len(), cost))
    } else {
        options.search(parallel(options.batch_size.into(), cost))
    };
    if let Some(order) = from {
        search = search.starting_from(trusted(order));
    }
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
    let mut search = search.seed(options.seed).keep(options.keep.into());
    if let Some(path) = &options.checkpoint {
        search = search.checkpoint(path);
    }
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

fn number(cost: f64) -> Value {
    match cost as i64 {
        whole if whole as f64 == cost && whole != i64::MAX => json!(whole),
        _ if cost.is_finite() => json!(cost),
        _ => json!(cost.to_string()),
    }
}

struct Outcome {
    found: Minimum<f64, u32>,
    stop: Stop,
    seconds: f64,
}

impl Outcome {
    fn json(&self, error: Option<&Error>) -> Value {
        let moves = self.found.moves().iter();
        let mut object = json!({
            "cost": number(self.found.cost()),
            "order": self.found.order().as_slice(),
            "evaluations": self.found.evaluations(),
            "stopped": self.stop.to_string(),
            "seconds": self.seconds,
            "moves": moves.map(|(kind, share)| (kind.name(), *share)).collect::<Value>(),
            "behaves_like": self.found.behaves_like().map(|feature| feature.name()),
        });
        let ranked = |(order, cost): (&PermutationView<u32>, _)| json!({ "cost": number(cost), "order": order.as_slice() });
        object["best_orders"] = self.found.best_orders().map(ranked).collect();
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
        for (order, cost) in found.best_orders().skip(1) {
            text += &format!("next best, at {cost}: {}\n", spaced(order));
        }
        text + &format!("order: {}\ncost: {}\n", spaced(found.order()), found.cost())
    }
}
