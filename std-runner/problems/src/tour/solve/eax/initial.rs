//! The tours that EAX starts from.

use permevo_search::memetic::{Member, narrow_start};
use permevo_search::{Clock, Executor};
use rand_pcg::Pcg64Mcg;

use super::or_opt::descend;
use crate::tour::solve::candidates::Candidates;
use crate::tour::solve::candidates::Neighbour;
use crate::tour::solve::construction::random_nearest_neighbour;
use crate::tour::solve::lin_kernighan::{self, Search};

/// On a smaller tour EAX affords a large population, and Lin-Kernighan gains less than it takes.
const LEAST_FOR_LIN_KERNIGHAN: usize = 2501;

pub(super) struct Initialiser<'a> {
    candidates: &'a Candidates<'a, u16>,
    /// For Lin-Kernighan, if the tour is large enough to gain from it.
    ranked: Option<Candidates<'a, Neighbour>>,
    clock: Clock<'a>,
}

impl<'a> Initialiser<'a> {
    pub(super) fn new<'clock: 'a>(
        candidates: &'a Candidates<'a, u16>,
        executor: &mut Executor<'clock>,
    ) -> Self {
        let distances = &candidates.distances;
        let uses_lin_kernighan =
            distances.is_symmetric() && distances.len() >= LEAST_FOR_LIN_KERNIGHAN;
        Self {
            candidates,
            ranked: uses_lin_kernighan
                .then(|| lin_kernighan::prepare(distances, executor))
                .flatten(),
            clock: executor.clock,
        }
    }

    /// A fair tour that is unlike the others.
    pub(super) fn random(&self, rng: &mut Pcg64Mcg) -> Member {
        self.improved(random_nearest_neighbour(self.candidates, rng))
    }

    /// The user's tour, and one by chained Lin-Kernighan, which stands if EAX runs out of time.
    /// Either would take a population over, so they are for crossing with its winner.
    pub(super) fn incumbents(&self, executor: &Executor<'_>, rng: &mut Pcg64Mcg) -> Vec<Member> {
        let given = narrow_start(executor).map(|order| self.improved(order));
        let kicked = self.ranked.as_ref().map(|ranked| {
            let mut search = Search::new(ranked, executor.best().to_vec(), self.clock);
            search.descend();
            search.kick(self.candidates.distances.len(), rng);
            self.member(search.order().iter().map(|&city| city as u16).collect())
        });
        given.into_iter().chain(kicked).collect()
    }

    fn improved(&self, order: Vec<u16>) -> Member {
        let order = descend(self.candidates, order, self.clock);
        let Some(ranked) = &self.ranked else {
            return self.member(order);
        };
        let mut search = Search::new(
            ranked,
            order.into_iter().map(u32::from).collect(),
            self.clock,
        );
        search.descend();
        self.member(search.order().iter().map(|&city| city as u16).collect())
    }

    fn member(&self, order: Vec<u16>) -> Member {
        Member {
            cost: self.candidates.distances.length(&order),
            order,
        }
    }
}
