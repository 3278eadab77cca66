//! Your own cost function: seat eight guests so that neighbours are close in age.

use permevo::crossover::Eer;
use permevo::evolve::{AdaptiveEa, Storage};
use permevo::{PermutationView, mutation::Reversal};
use rand_pcg::{Pcg64Mcg, rand_core::SeedableRng};

fn main() -> Result<(), permevo::Error> {
    let ages: [u32; 8] = [34, 7, 61, 29, 12, 58, 45, 9];
    let age_gaps = |seats: &PermutationView| -> u32 {
        let ages = seats.indexes().map(|guest| ages[guest]);
        ages.clone()
            .zip(ages.skip(1))
            .map(|(left, right)| left.abs_diff(right))
            .sum()
    };

    let mut storage = Storage::<8, 30, u32>::new();
    let mut ea = AdaptiveEa::new(
        storage.buffers(),
        Eer,
        Reversal,
        age_gaps,
        Pcg64Mcg::seed_from_u64(1),
    )?;
    while ea.generation() < 100 {
        ea.step()?;
    }
    println!("seats {}, total gap {} years", ea.best(), ea.best_cost());
    Ok(())
}
