//! The core's EAX on a trip's distances, as a crossover of the stops' orders.

use std::cell::RefCell;

use permevo::crossover::Crossover;
use permevo::internal::trusted_mut;
use permevo::rand_core::Rng;
use permevo::{Error, PermutationView, ScratchView};
use permevo_search::Clock;

use super::operator;
use crate::tour::solve::Distances;
use crate::tour::solve::candidates::Candidates;

thread_local! {
    /// Room for parents and scratch that are longer by the hub. It grows once.
    static ROOM: RefCell<Vec<u16>> = const { RefCell::new(Vec::new()) };
}

pub(crate) struct TripEax<'a> {
    distances: Distances<'a>,
    candidates: Candidates<'a, u16>,
}

impl<'a> TripEax<'a> {
    pub fn new(distances: Distances<'a>) -> Self {
        let candidates = Candidates::nearest(&distances, Clock::ENDLESS);
        Self {
            distances,
            candidates,
        }
    }
}

impl Crossover<u16> for TripEax<'_> {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<u16>,
        b: &mut PermutationView<u16>,
        scratch: &mut ScratchView<u16>,
        rng: &mut R,
    ) -> Result<(), Error> {
        let eax = operator(&self.candidates);
        if self.distances.hub().is_none() {
            return eax.cross(a, b, scratch, rng);
        }
        ROOM.with_borrow_mut(|room| {
            let len = self.distances.len();
            room.clear();
            room.extend(self.distances.closed(a).chain(self.distances.closed(b)));
            room.resize(2 * len + ScratchView::<u16>::required(2 * len), 0);
            let (first, rest) = room.split_at_mut(len);
            let (second, scratch) = rest.split_at_mut(len);
            eax.cross(
                trusted_mut(first),
                trusted_mut(second),
                ScratchView::new(scratch),
                rng,
            )?;
            for (parent, cycle) in [(a, first), (b, second)] {
                let child = &mut scratch[..parent.len()];
                for (slot, stop) in child.iter_mut().zip(self.distances.opened(cycle)) {
                    *slot = stop;
                }
                parent.copy_from(trusted_mut(child))?;
            }
            Ok(())
        })
    }
}
