//! The costs that a chain sees, and the edges that it may add.

use rayon::prelude::*;

use crate::problem::tour::solve::circuit::Circuit;
use crate::problem::tour::solve::penalties::Penalised;

/// The most cities that one is joined to, the hub aside.
pub(super) const CANDIDATES: usize = 7;

#[derive(Clone, Copy)]
pub(super) struct Near {
    pub(super) city: u32,
    pub(super) cost: i64,
}

impl Near {
    /// Fills a list up. No gain pays for it.
    const NONE: Self = Self {
        city: 0,
        cost: i64::MAX / 2,
    };
}

pub(crate) struct Terrain<'a> {
    costs: Penalised<'a>,
    near: Vec<[Near; CANDIDATES + 1]>,
}

impl<'a> Terrain<'a> {
    /// `candidates` gives the likeliest neighbours of a stop, the best first.
    pub(super) fn new(costs: Penalised<'a>, candidates: impl Fn(u32) -> Vec<u32> + Sync) -> Self {
        let circuit: &Circuit<'_> = costs.circuit();
        let hub = circuit.hub().map(|hub| hub as u32);
        let list = |from: u32| {
            let mut list = [Near::NONE; CANDIDATES + 1];
            if Some(from) != hub {
                let cities = candidates(from).into_iter().take(CANDIDATES).chain(hub);
                for (slot, city) in list.iter_mut().zip(cities) {
                    *slot = Near {
                        city,
                        cost: costs.cost(from, city),
                    };
                }
                list.sort_by_key(|near| near.cost);
            }
            list
        };
        let near = (0..circuit.len() as u32)
            .into_par_iter()
            .map(list)
            .collect();
        Self { costs, near }
    }

    #[inline(always)]
    pub(super) fn is_symmetric(&self) -> bool {
        self.costs.circuit().is_symmetric()
    }

    #[inline(always)]
    pub(super) fn cost(&self, from: u32, to: u32) -> i64 {
        self.costs.cost(from, to)
    }

    /// The cheapest first.
    #[inline(always)]
    pub(super) fn near(&self, city: u32) -> &[Near; CANDIDATES + 1] {
        &self.near[city as usize]
    }

    /// The neighbour of this rank if that is a stop, and else the city itself.
    pub(super) fn neighbour(&self, city: u32, rank: usize) -> u32 {
        let near = self.near(city)[rank];
        let is_hub = Some(near.city as usize) == self.costs.circuit().hub();
        if is_hub || near.cost == Near::NONE.cost {
            city
        } else {
            near.city
        }
    }
}
