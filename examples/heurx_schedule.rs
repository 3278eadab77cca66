//! HeurX on a small schedule: one machine, weighted tardiness, and a dispatch rule that knows the time.

use std::cmp::Reverse;

use permevo::crossover::{HeurX, Heuristic};
use permevo::evolve::{Pool, Slot, SteadyStateGa};
use permevo::{PermutationView, Scratch};
use rand_pcg::{Pcg64Mcg, rand_core::SeedableRng};

const JOBS: usize = 8;
const MEMBERS: usize = 60;
const DURATION: [u32; JOBS] = [12, 7, 20, 4, 15, 9, 11, 6];
const WEIGHT: [u32; JOBS] = [2, 5, 1, 3, 4, 1, 6, 2];
const DUE: [u32; JOBS] = [30, 15, 70, 20, 40, 55, 28, 60];

/// Prefers the job whose slack or duration, whichever is more, is least for its weight.
struct WeightedDueDate;

impl Heuristic for WeightedDueDate {
    type State = u32;
    type Priority = Reverse<u32>;

    fn priority(&self, now: &u32, _: &[u8], candidate: u8) -> Reverse<u32> {
        let job = usize::from(candidate);
        Reverse(100 * DURATION[job].max(DUE[job].saturating_sub(*now)) / WEIGHT[job])
    }

    fn advance(&self, now: &mut u32, _: &[u8], chosen: u8) {
        *now += DURATION[usize::from(chosen)];
    }
}

fn weighted_tardiness(order: &PermutationView) -> u32 {
    let mut now = 0;
    let mut total = 0;
    for job in order.indexes() {
        now += DURATION[job];
        total += WEIGHT[job] * now.saturating_sub(DUE[job]);
    }
    total
}

fn main() -> Result<(), permevo::Error> {
    let mut genes = [0; (MEMBERS + 2) * JOBS];
    let mut slots = [Slot::EMPTY; MEMBERS];
    let mut scratch = Scratch::<JOBS>::new();
    let pool = Pool::new(JOBS, MEMBERS, &mut genes, &mut slots, &mut scratch)?;
    let crossover = HeurX::new(WeightedDueDate);
    let parents = 5;
    let mut ga = SteadyStateGa::new(
        pool,
        crossover,
        parents,
        weighted_tardiness,
        Pcg64Mcg::seed_from_u64(1),
    )?;
    for _ in 0..300 {
        ga.step()?;
    }
    println!("order {}, weighted tardiness {}", ga.best(), ga.best_cost());
    Ok(())
}
