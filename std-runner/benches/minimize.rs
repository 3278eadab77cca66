//! What `minimize` adds to each evaluation, how well it plans by the clock, and what threads gain.
//!
//! `cargo bench --bench minimize`

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use permevo::{Element, PermutationView};
use permevo_runner::{minimize, parallel};
use rayon::ThreadPoolBuilder;

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

const REPEATS: usize = 5;

/// The total of the finishing times of jobs on one machine.
fn waiting<E: Element>(order: &PermutationView<E>) -> u64 {
    let minutes = order.indexes().map(|job| job as u64 * 37 % 256);
    minutes
        .zip((1..=order.len() as u64).rev())
        .map(|(minutes, waits)| minutes * waits)
        .sum()
}

/// The length of a path through scattered points.
fn path(order: &PermutationView) -> f64 {
    let point =
        |stop: u8| [7919, 104_729].map(|prime| (u64::from(stop).pow(3) * prime % 1009) as f64);
    let step = |stops: &[u8]| {
        let ([x, y], [u, v]) = (point(stops[0]), point(stops[1]));
        ((x - u).powi(2) + (y - v).powi(2)).sqrt()
    };
    order.windows(2).map(step).sum()
}

fn median(mut measure: impl FnMut() -> Outcome<f64>) -> Outcome<f64> {
    let mut values = (0..REPEATS)
        .map(|_| measure())
        .collect::<Outcome<Vec<_>>>()?;
    values.sort_by(f64::total_cmp);
    Ok(values[REPEATS / 2])
}

/// The nanoseconds of a search for each evaluation, less those of as many calls alone.
fn overhead<E: Element>(length: usize, evaluations: u64) -> Outcome<f64> {
    median(|| {
        let start = Instant::now();
        let found = minimize(length, waiting::<E>)
            .evaluations(evaluations)
            .run()?;
        let searching = start.elapsed().as_secs_f64();
        let start = Instant::now();
        for _ in 0..evaluations {
            black_box(waiting(black_box(found.order())));
        }
        Ok((searching - start.elapsed().as_secs_f64()) * 1e9 / evaluations as f64)
    })
}

fn by_clock_against_by_count(limit: Duration) -> Outcome<f64> {
    let mut totals = [0.0; 2];
    for seed in 0..20 {
        let timed = minimize(100, path).time_limit(limit).seed(seed).run()?;
        let counted = minimize(100, path)
            .evaluations(timed.evaluations())
            .seed(seed);
        totals = [totals[0] + timed.cost(), totals[1] + counted.run()?.cost()];
    }
    Ok(totals[0] / totals[1])
}

fn seconds_on_threads(count: usize) -> Outcome<f64> {
    let slow = |order: &PermutationView| {
        let start = Instant::now();
        while start.elapsed() < Duration::from_millis(1) {}
        waiting(order)
    };
    let pool = ThreadPoolBuilder::new().num_threads(count).build()?;
    let start = Instant::now();
    pool.install(|| minimize(100, parallel(count, slow)).evaluations(600).run())?;
    Ok(start.elapsed().as_secs_f64())
}

fn main() -> Outcome<()> {
    println!(
        "length 100: {:.0} ns an evaluation",
        overhead::<u8>(100, 3_000_000)?
    );
    println!(
        "length 100, screened: {:.0} ns",
        overhead::<u8>(100, 200_000)?
    );
    for length in [1000, 10_000] {
        println!(
            "length {length}: {:.0} ns",
            overhead::<u16>(length, 400_000)?
        );
    }
    for limit in [10, 200].map(Duration::from_millis) {
        let ratio = by_clock_against_by_count(limit)?;
        println!("in {limit:?}: {ratio:.3} times the cost that as many evaluations give");
    }
    let gain = median(|| Ok(seconds_on_threads(1)? / seconds_on_threads(2)?))?;
    println!("a cost of 1 ms: {gain:.2} times as fast on two threads");
    Ok(())
}
