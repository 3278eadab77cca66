//! The tours that EAX starts from.

use rand_pcg::Pcg64Mcg;

use super::chained::{self, Search, Terrain};
use super::descent::descend;
use super::map::Map;
use super::start::random_walk;
use crate::search::memetic::{Member, narrow_start};
use crate::search::{Clock, Executor};

/// On a smaller tour EAX affords a large population, and chains gain less than they take.
const LEAST_FOR_CHAINS: usize = 2501;

pub(super) struct Seeds<'a> {
    map: &'a Map<'a>,
    terrain: Option<Terrain<'a>>,
    clock: Clock<'a>,
}

impl<'a> Seeds<'a> {
    pub(super) fn new<'clock: 'a>(map: &'a Map<'a>, executor: &mut Executor<'clock>) -> Self {
        let circuit = &map.circuit;
        let uses_chains = circuit.is_symmetric() && circuit.len() >= LEAST_FOR_CHAINS;
        Self {
            map,
            terrain: uses_chains
                .then(|| chained::prepare(circuit, executor))
                .flatten(),
            clock: executor.clock,
        }
    }

    /// A fair tour that is unlike the others.
    pub(super) fn random(&self, rng: &mut Pcg64Mcg) -> Member {
        self.improved(random_walk(self.map, rng))
    }

    /// The user's tour, and one by chained Lin-Kernighan, which stands if EAX runs out of time.
    /// Either would take a population over, so they are for crossing with its winner.
    pub(super) fn champions(&self, executor: &Executor<'_>, rng: &mut Pcg64Mcg) -> Vec<Member> {
        let given = narrow_start(executor).map(|order| self.improved(order));
        let kicked = self.terrain.as_ref().map(|terrain| {
            let mut search = Search::new(terrain, executor.best().to_vec(), self.clock);
            search.descend();
            search.kick(self.map.circuit.len(), rng);
            self.member(search.order().iter().map(|&city| city as u16).collect())
        });
        given.into_iter().chain(kicked).collect()
    }

    fn improved(&self, order: Vec<u16>) -> Member {
        let order = descend(self.map, order, self.clock);
        let Some(terrain) = &self.terrain else {
            return self.member(order);
        };
        let mut search = Search::new(
            terrain,
            order.into_iter().map(u32::from).collect(),
            self.clock,
        );
        search.descend();
        self.member(search.order().iter().map(|&city| city as u16).collect())
    }

    fn member(&self, order: Vec<u16>) -> Member {
        Member {
            cost: self.map.length(&order),
            order,
        }
    }
}
