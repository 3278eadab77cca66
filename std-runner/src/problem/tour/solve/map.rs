//! A circuit's costs with each city's nearest neighbours, as EAX wants them.

use permevo::crossover::{Eax, EdgeCosts};

use super::circuit::Circuit;
use super::nearest::nearest;
use super::reduce::reduced;
use crate::search::Clock;

/// Enough for EAX to join a cluster to the rest.
const NEIGHBOURS: usize = 30;

pub(crate) struct Map<'a> {
    pub(super) circuit: Circuit<'a>,
    /// What every tour costs more in the problem than in `circuit`.
    offset: i64,
    near: Vec<u16>,
    width: usize,
}

impl<'a> Map<'a> {
    pub(super) fn new(given: &Circuit<'a>, clock: Clock<'_>) -> Self {
        let cities: Vec<_> = (0..given.len() as u32).collect();
        let width = NEIGHBOURS.min(given.len() - 1);
        let reduced = (!given.is_symmetric())
            .then(|| reduced(given, clock))
            .flatten();
        let near = nearest(reduced.as_ref().unwrap_or(given), &cities, width, clock);
        let circuit = reduced.unwrap_or_else(|| given.quickest());
        Self {
            offset: given.length(&cities) - circuit.length(&cities),
            circuit,
            near: near.into_iter().map(|city| city as u16).collect(),
            width,
        }
    }

    /// The length by the problem's own costs.
    pub(super) fn length(&self, order: &[u16]) -> i64 {
        self.circuit.length(order) + self.offset
    }

    pub(super) fn eax(&self) -> Eax<&Self> {
        if self.circuit.is_symmetric() {
            Eax::undirected(self)
        } else {
            Eax::directed(self)
        }
    }
}

impl EdgeCosts<u16> for &Map<'_> {
    #[inline(always)]
    fn cost(&self, from: usize, to: usize) -> i32 {
        self.wide_cost(from, to)
            .clamp(i32::MIN.into(), i32::MAX.into()) as i32
    }

    #[inline(always)]
    fn wide_cost(&self, from: usize, to: usize) -> i64 {
        self.circuit.cost(from, to)
    }

    #[inline(always)]
    fn neighbours(&self, city: usize) -> &[u16] {
        &self.near[city * self.width..][..self.width]
    }
}
