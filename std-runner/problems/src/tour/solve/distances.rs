//! The distances that the tour searches see. They make every trip a round trip.
//!
//! A path is closed through a hub (a dummy node): one more city, which is at no distance from
//! any other. Its edge to a pinned end is too good ever to drop.
//!
//! ```text
//! path    start → b → c → d
//! cycle   start → b → c → d → hub ⇒ start
//! ```

use std::borrow::Cow;

use permevo::Element;

use crate::tour::shape::{Pins, Shape};
use crate::tour::{Metric, Tour, Weights, rounded};

/// Two such rewards and a whole tour still add up in 64 bits.
const MAX_REWARD: i64 = 1 << 59;
/// Moving a stop to its end changes six edges, so a reward of more edges than that always pays.
const REWARD_IN_EDGES: i64 = 8;
/// Distances are multiplied by this, where there is room, so that penalties can be fractions of a unit.
const PRECISION: i64 = 128;
const MOST_WEIGHT_FOR_PRECISION: i64 = 1 << 40;

#[derive(Clone)]
pub(crate) struct Distances<'a> {
    tour: Cow<'a, Tour>,
    shape: Shape,
    /// The cost of an edge that joins the hub to a pinned end.
    pinned_cost: i64,
    is_symmetric: bool,
    /// The two usual forms of the costs again, so that a search reaches them at once. A round trip's
    /// narrow weights are in `table`, and points with straight distances in `plane`; or they are empty.
    table: Cow<'a, [i32]>,
    /// The number of stops, which is the side of the table.
    side: usize,
    plane: Cow<'a, [[f64; 2]]>,
    /// What a distance in the plane is multiplied by before it is rounded.
    factor: f64,
    /// What is added to a tour's length to give the problem's own cost.
    offset: i64,
    /// For [`penalised_cost`](Self::penalised_cost): the factor on each distance, and each city's penalty.
    precision: i64,
    penalties: Vec<i64>,
}

impl<'a> Distances<'a> {
    pub(in crate::tour) fn new(tour: &'a Tour, shape: Shape) -> Self {
        let reward = match shape {
            Shape::Round { .. } => 0,
            Shape::Open(_) => (tour.greatest_weight() + 1).saturating_mul(REWARD_IN_EDGES),
        };
        Self::with_pinned_cost(Cow::Borrowed(tour), shape, -reward.min(MAX_REWARD))
    }

    fn with_pinned_cost(tour: Cow<'a, Tour>, shape: Shape, pinned_cost: i64) -> Self {
        let factor = match tour.weights {
            Weights::Points {
                metric: Metric::Euclidean | Metric::Straight,
                factor,
            } if tour.is_planar() => Some(factor),
            _ => None,
        };
        let points = if factor.is_some() {
            &tour.points[..]
        } else {
            &[]
        };
        let table = match (&tour, shape) {
            (
                Cow::Borrowed(Tour {
                    weights: Weights::Narrow(table),
                    ..
                }),
                Shape::Round { .. },
            ) => Cow::Borrowed(&table[..]),
            (
                Cow::Owned(Tour {
                    weights: Weights::Narrow(table),
                    ..
                }),
                Shape::Round { .. },
            ) => Cow::Owned(table.clone()),
            _ => Cow::default(),
        };
        Self {
            is_symmetric: tour.is_symmetric(),
            table,
            side: tour.len(),
            plane: points.iter().map(|&[x, y, _]| [x, y]).collect(),
            factor: factor.unwrap_or_default(),
            tour,
            shape,
            pinned_cost,
            offset: 0,
            precision: 1,
            penalties: Vec::new(),
        }
    }

    /// The same distances, with a penalty of 0 for each city.
    pub(super) fn with_zero_penalties(&self) -> Distances<'_> {
        let has_room = self.tour.greatest_weight() <= MOST_WEIGHT_FOR_PRECISION;
        Distances {
            tour: Cow::Borrowed(&self.tour),
            table: Cow::Borrowed(&self.table),
            plane: Cow::Borrowed(&self.plane),
            precision: if has_room { PRECISION } else { 1 },
            penalties: vec![0; self.len()],
            ..*self
        }
    }

    pub(super) fn penalties_mut(&mut self) -> &mut [i64] {
        &mut self.penalties
    }

    /// A table of other distances, by which every tour's length differs by the same amount.
    pub(super) fn equivalent(&self, weight: impl Fn(usize, usize) -> i64) -> Distances<'static> {
        let table = Cow::Owned(Tour::of_weights(self.len(), weight));
        // In a table, any hub is a city like the others.
        let no_reward = 0;
        let mut other = Distances::with_pinned_cost(table, Shape::Round { first: 0 }, no_reward);
        let cities: Vec<_> = (0..self.len() as u32).collect();
        other.offset = self.length(&cities) - other.length(&cities);
        other
    }

    pub(super) fn round_trip(tour: &'a Tour) -> Self {
        Self::new(tour, Shape::Round { first: 0 })
    }

    /// The same points, with city `c` called `numbers[c]`.
    pub(super) fn renumbered(&self, numbers: &[u32]) -> Self {
        let mut tour = Tour::clone(&self.tour);
        for (&point, &number) in self.tour.points.iter().zip(numbers) {
            tour.points[number as usize] = point;
        }
        let number = |stop: Option<usize>| Some(numbers[stop?] as usize);
        let shape = match self.shape {
            Shape::Open(Pins { start, end }) => Shape::Open(Pins {
                start: number(start),
                end: number(end),
            }),
            round @ Shape::Round { .. } => round,
        };
        Self::with_pinned_cost(Cow::Owned(tour), shape, self.pinned_cost)
    }

    /// The same, or its costs as a table if that is quicker.
    pub(super) fn tabulated_if_faster(&self) -> Self {
        if self.tour.is_worth_tabulating() {
            return self.equivalent(|from, to| self.cost(from, to));
        }
        self.clone()
    }

    /// The cities other than the hub.
    pub(super) fn stops(&self) -> &Tour {
        &self.tour
    }

    pub(super) fn hub(&self) -> Option<usize> {
        matches!(self.shape, Shape::Open(_)).then_some(self.tour.len())
    }

    pub(in crate::tour) fn len(&self) -> usize {
        self.tour.len() + usize::from(self.hub().is_some())
    }

    pub(super) fn is_symmetric(&self) -> bool {
        self.is_symmetric
    }

    #[inline(always)]
    pub(super) fn cost(&self, from: usize, to: usize) -> i64 {
        if let Some(&weight) = self.table.get(from * self.side + to) {
            return weight.into();
        }
        if let (Some([x, y]), Some([other_x, other_y])) = (self.plane.get(from), self.plane.get(to))
        {
            let across = x - other_x;
            let up = y - other_y;
            return rounded((across * across + up * up).sqrt(), self.factor);
        }
        self.cost_by_slow_path(from, to)
    }

    /// The distance with both cities' penalties, which Lin-Kernighan searches by. It needs
    /// [`with_zero_penalties`](Self::with_zero_penalties).
    #[inline(always)]
    pub(super) fn penalised_cost(&self, from: u32, to: u32) -> i64 {
        let from = from as usize;
        let to = to as usize;
        self.cost(from, to) * self.precision + self.penalties[from] + self.penalties[to]
    }

    #[inline(never)]
    fn cost_by_slow_path(&self, from: usize, to: usize) -> i64 {
        if from.max(to) < self.side {
            self.tour.cost(from, to)
        } else {
            self.hub_cost(from, to)
        }
    }

    #[cold]
    fn hub_cost(&self, from: usize, to: usize) -> i64 {
        let is_pinned = match self.shape {
            Shape::Open(pins) if self.is_symmetric() => pins.holds(from.min(to)),
            Shape::Open(Pins { start, end }) => start == Some(to) || end == Some(from),
            Shape::Round { .. } => false,
        };
        if is_pinned { self.pinned_cost } else { 0 }
    }

    /// The length by the problem's own costs.
    pub(super) fn length<E: Element>(&self, cycle: &[E]) -> i64 {
        let costs = Tour::edges(cycle).map(|(from, to)| self.cost(from, to));
        costs.sum::<i64>() + self.offset
    }

    /// A cycle's length without the rewards for its pinned ends.
    pub(super) fn unpinned(&self, length: i64) -> i64 {
        match self.shape {
            Shape::Open(pins) => length - self.pinned_cost * (2 - pins.free_ends() as i64),
            Shape::Round { .. } => length,
        }
    }

    /// The hub's two edges for a first path, in which a free end is as far as can be from the other.
    pub(super) fn likely_hub_edges(&self) -> Option<[[u32; 2]; 2]> {
        let Shape::Open(Pins { start, end }) = self.shape else {
            return None;
        };
        let furthest = |from| {
            let others = (0..self.tour.len()).filter(|&stop| stop != from);
            others.max_by_key(|&stop| self.tour.cost(from, stop))
        };
        let one = start.or(end).or_else(|| furthest(0))?;
        let other = start.and(end).or_else(|| furthest(one))?;
        Some([one, other].map(|stop| [self.tour.len() as u32, stop as u32]))
    }

    /// The cycle for an order of the stops.
    pub(in crate::tour) fn closed<E: Element>(&self, order: &[E]) -> impl Iterator<Item = E> {
        let stops = self.shape.visits(order).take(order.len());
        stops.chain(self.hub()).map(E::from_index)
    }

    /// The stops of a cycle, from the hub round to it again.
    pub(in crate::tour) fn opened<E: Element>(&self, cycle: &[E]) -> impl Iterator<Item = E> {
        let len = cycle.len();
        let hub = cycle
            .iter()
            .position(|city| Some(city.index()) == self.hub());
        let hub = hub.unwrap_or(len - 1);
        let after_hub = Some(cycle[(hub + 1) % len].index());
        let before_hub = Some(cycle[(hub + len - 1) % len].index());
        let runs_backwards = matches!(self.shape, Shape::Open(Pins { start, end })
            if self.is_symmetric() && (start == before_hub || end == after_hub));
        let step = if runs_backwards { len - 1 } else { 1 };
        let places = std::iter::successors(Some(hub), move |place| Some((place + step) % len));
        places
            .skip(1)
            .take(self.tour.len())
            .map(|place| cycle[place])
    }
}
