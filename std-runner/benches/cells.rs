//! Microseconds per generation in each cell of the paper's study, and the time for all of them.
//!
//! `cargo bench --bench cells -- [BACKEND] [RUNS] [LENGTH] [POPULATION] [GENERATIONS] [CROSSOVER]`

use std::ops::ControlFlow;
use std::time::Instant;

use permevo::catalog::{AnyCrossover, Feature, OPERATORS};
use permevo::{PermutationView, mutation::Swap};
use permevo_runner::{Backend, Search};
use rand_pcg::{Pcg64Mcg, rand_core::SeedableRng};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    let number = |index: usize, default: usize| {
        arguments
            .get(index)
            .map_or(Ok(default), |text| text.parse())
    };
    let backend: Backend = arguments.first().map_or("auto", String::as_str).parse()?;
    let runs = number(1, 3)?;
    let length = number(2, 100)?;
    let population = number(3, 100)?;
    let last = number(4, 10_000)?;

    let mut target = vec![0_u16; length];
    let target = PermutationView::identity_in(&mut target)?;
    let mut total = 0.0;
    let mut total_generations = 0;
    println!(
        "{backend:8}{}  ms per target",
        Feature::ALL
            .iter()
            .map(|it| format!("{it:>20}"))
            .collect::<String>()
    );
    for name in ["none"]
        .into_iter()
        .chain(OPERATORS.iter().map(|operator| operator.name()))
    {
        let Ok(crossover) = name.parse::<AnyCrossover>() else {
            continue;
        };
        if arguments.get(5).is_some_and(|only| only != name) {
            continue;
        }
        print!("{name:8}");
        let before = total;
        for &feature in Feature::ALL {
            let search = Search::new(feature, crossover, Swap)
                .population(population)
                .backend(backend);
            let start = Instant::now();
            let mut generations = 0;
            for run in 0..runs as u64 {
                target.shuffle(&mut Pcg64Mcg::seed_from_u64(!run));
                search.seed(run).run(target, |progress| {
                    if progress.best_cost() == 0 || progress.generation() == last as u64 {
                        generations += progress.generation();
                        return ControlFlow::Break(());
                    }
                    ControlFlow::Continue(())
                })?;
            }
            let seconds = start.elapsed().as_secs_f64();
            print!("{:20.2}", 1e6 * seconds / generations as f64);
            total += seconds;
            total_generations += generations;
        }
        println!("{:15.1}", 1e3 * (total - before) / runs as f64);
    }
    println!(
        "{:.3} s per target, {:.2} µs per generation",
        total / runs as f64,
        1e6 * total / total_generations as f64
    );
    Ok(())
}
