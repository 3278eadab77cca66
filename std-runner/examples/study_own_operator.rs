//! Sets a new crossover beside the paper's twelve, on its five landscapes, and writes the report.

use std::error::Error;

use permevo::crossover::Crossover;
use permevo::rand_core::Rng;
use permevo::{PermutationView, ScratchView};
use permevo_runner::{Study, report};

/// The alternating-position crossover of Larrañaga et al. (1997). The same type runs in firmware.
struct Alternating;

/// Takes the parents' elements in turn, passing over those that the child has.
fn alternate(first: &[u8], second: &[u8], child: &mut [u8], is_taken: &mut [u8]) {
    is_taken.fill(0);
    let in_turn = first.iter().zip(second).flat_map(|(&a, &b)| [a, b]);
    let is_new = |&element: &u8| std::mem::replace(&mut is_taken[usize::from(element)], 1) == 0;
    for (slot, element) in child.iter_mut().zip(in_turn.filter(is_new)) {
        *slot = element;
    }
}

impl Crossover for Alternating {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView,
        b: &mut PermutationView,
        scratch: &mut ScratchView,
        _: &mut R,
    ) -> Result<(), permevo::Error> {
        let [child_a, child_b, is_taken] = scratch.lanes(a.len())?;
        alternate(a, b, child_a, is_taken);
        alternate(b, a, child_b, is_taken);
        a.copy_from(PermutationView::new(child_a)?)?;
        b.copy_from(PermutationView::new(child_b)?)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = "results/alternating";
    let study = Study::paper().own_crossover("alternating", Alternating);
    study.runs(10).generations(200).run(folder)?;
    println!("{}\nSee {folder}/report.html", report(folder, folder)?);
    Ok(())
}
