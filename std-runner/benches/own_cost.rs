//! A user's cost through `Search`: against the core's EA when it is cheap, and on two threads
//! against one when it takes a millisecond. Each ratio is the median of five alternating pairs.
//!
//! `cargo bench --bench own_cost -- [BACKEND]`

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use permevo::catalog::{AnyCrossover, OPERATORS};
use permevo::evolve::{AdaptiveEa, Storage};
use permevo::rand_core::SeedableRng;
use permevo::{PermutationView, mutation::Swap};
use permevo_runner::{Backend, Search};
use rand_pcg::Pcg64Mcg;
use rayon::ThreadPoolBuilder;

const LENGTH: usize = 100;
const GENERATIONS: u64 = 1000;

type Outcome = Result<(), Box<dyn Error + Send + Sync>>;

/// The total of the finishing times of jobs on one machine.
fn cheap(order: &PermutationView) -> u32 {
    let minutes = order.iter().map(|&job| u32::from(job.wrapping_mul(37)));
    minutes
        .zip((1..=LENGTH as u32).rev())
        .map(|(minutes, waits)| minutes * waits)
        .sum()
}

fn slow(order: &PermutationView) -> u32 {
    let start = Instant::now();
    while start.elapsed() < Duration::from_millis(1) {}
    cheap(order)
}

fn speed_up(
    slower: impl Fn() -> Outcome,
    faster: impl Fn() -> Outcome,
) -> Result<f64, Box<dyn Error + Send + Sync>> {
    let seconds = |work: &dyn Fn() -> Outcome| {
        let start = Instant::now();
        work().map(|()| start.elapsed().as_secs_f64())
    };
    let mut ratios = [0.0; 5];
    for ratio in &mut ratios {
        *ratio = seconds(&slower)? / seconds(&faster)?;
    }
    ratios.sort_by(f64::total_cmp);
    Ok(ratios[2])
}

fn main() -> Outcome {
    let backend = std::env::args()
        .skip(1)
        .find(|argument| argument != "--bench");
    let backend: Backend = backend.as_deref().unwrap_or("auto").parse()?;
    let mut logarithms = Vec::new();
    for name in OPERATORS.iter().map(|operator| operator.name()) {
        let Ok(crossover) = name.parse::<AnyCrossover>() else {
            continue;
        };
        let in_core = || -> Outcome {
            let mut storage = Storage::<LENGTH, 100, u32>::new();
            let mut ea = AdaptiveEa::new(
                storage.buffers(),
                crossover,
                Swap,
                cheap,
                Pcg64Mcg::seed_from_u64(1),
            )?;
            (0..GENERATIONS).try_for_each(|_| ea.step())?;
            black_box(ea.best_cost());
            Ok(())
        };
        let in_engine = || -> Outcome {
            black_box(
                Search::with_cost(LENGTH, cheap)
                    .crossover(crossover)
                    .backend(backend)
                    .generations(GENERATIONS)
                    .run()?,
            );
            Ok(())
        };
        let ratio = speed_up(in_core, in_engine)?;
        println!("{name:6}{ratio:6.2}");
        logarithms.push(ratio.ln());
    }
    let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
    println!("a cheap cost on {backend}: {mean:.2} times the core's speed, as a geometric mean");

    let on_threads = |count| -> Outcome {
        let pool = ThreadPoolBuilder::new().num_threads(count).build()?;
        black_box(pool.install(|| Search::with_cost(LENGTH, slow).generations(20).run())?);
        Ok(())
    };
    println!(
        "a cost of 1 ms: {:.2} times as fast on two threads",
        speed_up(|| on_threads(1), || on_threads(2))?
    );
    Ok(())
}
