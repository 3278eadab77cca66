//! One try at a better tour: a kick, and chains until none gains.

use std::collections::VecDeque;

use permevo::internal::below;
use rand_pcg::Pcg64Mcg;

use super::chain::{Chain, MOST_PIECES};
use super::ring::{Patch, Ring};
use super::sketch::Sketch;
use super::terrain::{CANDIDATES, Terrain};

/// The four edges of a kick are a random walk of this many steps from one city.
const WALK_STEPS: std::ops::Range<usize> = 8..40;

/// That city has the longest edge, for its neighbourhood, among up to this many (Rohe's rule).
const MOST_SAMPLED: usize = 24;

pub(super) struct Trials<'a> {
    terrain: &'a Terrain<'a>,
    ring: &'a Ring,
    chain: Chain<'a>,
    /// The cities from which a chain may gain.
    awake: VecDeque<u32>,
}

impl<'a> Trials<'a> {
    pub(super) fn new(terrain: &'a Terrain<'a>, ring: &'a Ring) -> Self {
        Self {
            terrain,
            ring,
            chain: Chain::new(terrain, ring),
            awake: VecDeque::new(),
        }
    }

    /// What chains from `city` and onwards make of the ring.
    pub(super) fn mend(&mut self, city: u32) -> Option<Patch> {
        let mut tour = Sketch::whole(self.ring.len());
        self.awake.push_back(city);
        let gain = self.settle(&mut tour, 0);
        (gain > 0).then(|| self.ring.patch_to(&tour))?
    }

    /// A double bridge, which no chain can make, and its mending. None if the tour is then worse.
    pub(super) fn kick(&mut self, rng: &mut Pcg64Mcg) -> Option<Patch> {
        let places = self.places_nearby(rng)?;
        let lefts = places.map(|place| self.ring.city(place));
        let rights = places.map(|place| self.ring.city_round(place + 1));
        let edge_gain = |edge: usize| {
            let opposite = (edge + 2) % places.len();
            self.terrain.cost(lefts[edge], rights[edge])
                - self.terrain.cost(lefts[edge], rights[opposite])
        };
        let kick_gain = (0..places.len()).map(edge_gain).sum();

        let mut tour = Sketch::double_bridge(self.ring.len(), places);
        self.awake
            .extend(lefts.into_iter().zip(rights).flat_map(<[u32; 2]>::from));
        let gain = self.settle(&mut tour, kick_gain);
        (gain >= 0).then(|| self.ring.patch_to(&tour))?
    }

    fn city_with_long_edge(&self, rng: &mut Pcg64Mcg) -> Option<u32> {
        let excess = |&place: &usize| {
            let city = self.ring.city(place);
            let [_, second_nearest, ..] = self.terrain.near(city);
            self.terrain.cost(city, self.ring.city_round(place + 1)) - second_nearest.cost
        };
        let sample = (0..=below(rng, MOST_SAMPLED)).map(|_| below(rng, self.ring.len()));
        Some(self.ring.city(sample.max_by_key(excess)?))
    }

    /// In rising order, or none if two are the same.
    fn places_nearby(&self, rng: &mut Pcg64Mcg) -> Option<[usize; 4]> {
        let centre = self.city_with_long_edge(rng)?;
        let steps = WALK_STEPS.start + below(rng, WALK_STEPS.len());
        let mut walk = || {
            (0..steps).fold(centre, |city, _| {
                self.terrain.neighbour(city, below(rng, CANDIDATES))
            })
        };
        let mut places = [centre, walk(), walk(), walk()].map(|city| self.ring.place(city));
        places.sort_unstable();
        places.is_sorted_by(|a, b| a < b).then_some(places)
    }

    /// Runs chains from the cities that are awake, and adds what they gain to `gain`.
    fn settle(&mut self, tour: &mut Sketch, mut gain: i64) -> i64 {
        while let Some(city) = self
            .awake
            .pop_front()
            .filter(|_| tour.has_room_for(MOST_PIECES))
        {
            let Some((gained, touched)) = self.chain.improve(tour, city) else {
                continue;
            };
            gain += gained;
            // Most kicks are simply undone, and then there is no more to find.
            if gain == 0 {
                break;
            }
            for city in touched {
                if !self.awake.contains(city) {
                    self.awake.push_back(*city);
                }
            }
        }
        self.awake.clear();
        gain
    }
}

#[cfg(test)]
mod tests {
    use permevo::PermutationView;
    use permevo::internal::shuffle;
    use permevo::rand_core::SeedableRng;

    use super::*;
    use crate::problem::tour::Tour;
    use crate::problem::tour::solve::circuit::Circuit;
    use crate::problem::tour::solve::penalties::Penalised;

    /// The cities are few and the patches are many, so that most patches meet a changed ring.
    #[test]
    fn patches_keep_a_tour_and_never_lengthen_it() {
        const LEN: usize = 60;
        let rng = &mut Pcg64Mcg::seed_from_u64(3);
        let table: Vec<_> = (0..LEN * LEN).map(|_| below(rng, 50) as i64).collect();
        let directed = Tour::of_weights(LEN, |from, to| table[from * LEN + to]);
        let symmetric = Tour::of_weights(LEN, |a, b| table[a.min(b) * LEN + a.max(b)]);
        for tour in [directed, symmetric] {
            let circuit = Circuit::round(&tour);
            let terrain = Terrain::new(Penalised::plain(&circuit), |from| {
                let mut others: Vec<_> = (0..LEN as u32).filter(|&to| to != from).collect();
                others.sort_by_key(|&to| tour.cost(from as usize, to as usize));
                others
            });
            let mut order: Vec<_> = (0..LEN as u32).collect();
            shuffle(&mut order, rng);
            let first_length = circuit.length(&order);
            let mut ring = Ring::new(order, tour.is_symmetric());
            for _ in 0..100 {
                let mut trials = Trials::new(&terrain, &ring);
                let patches: Vec<_> = (0..20).filter_map(|_| trials.kick(rng)).collect();
                for patch in patches {
                    let before = circuit.length(ring.order());
                    ring.apply(patch, LEN);
                    assert!(PermutationView::new(ring.order()).is_ok());
                    assert!(circuit.length(ring.order()) <= before);
                }
            }
            assert!(circuit.length(ring.order()) < first_length / 8);
        }
    }
}
