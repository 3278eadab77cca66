//! The problem as the search sees it: a path between two fixed nodes, over a table of costs.

use permevo_search::or_opt::keep_nearest;
use rayon::prelude::*;

use super::segment::Segment;
use crate::Costing;
use crate::constrained::ticks::NEVER;
use crate::constrained::{Constrained, Precedences, Window};

/// The length of a candidate list.
const CANDIDATES: usize = 24;

/// The stops keep their numbers, and two more nodes stand for the start and the end. Those are copies
/// of a pinned stop, or are at no distance from any stop.
pub(super) struct Model<'a> {
    pub(super) start: usize,
    pub(super) end: usize,
    /// The stops that are not pinned.
    pub(super) free: Vec<usize>,
    pins: [Option<usize>; 2],
    /// With windows, a cost is also the travel time.
    costs: Vec<f64>,
    pub(super) segments: Vec<Segment>,
    pub(super) windows: Vec<Window>,
    pub(super) has_windows: bool,
    pub(super) is_symmetric: bool,
    pub(super) precedences: &'a Precedences,
    /// For each node, the cheapest of those that may follow it.
    pub(super) candidates: Vec<Vec<(usize, f64)>>,
    /// A route that costs this much takes a missing edge.
    pub(super) missing: f64,
}

impl<'a> Model<'a> {
    pub(super) fn new(problem: &'a Constrained) -> Self {
        let len = problem.len();
        let tour = &problem.trip.tour;
        let pins = problem.trip.pinned_ends();
        let stop_of = |node: usize| {
            if node < len {
                Some(node)
            } else {
                pins[node - len]
            }
        };
        let ticks = problem.windows.as_ref().map(|windows| &windows.ticks);
        let edge = |from, to| match (tour.given_cost(from, to), ticks) {
            (f64::INFINITY, _) => f64::INFINITY,
            (cost, Some(ticks)) => ticks.travel(cost),
            (_, None) => tour.cost(from, to) as f64,
        };
        // Returns the greatest size among them.
        let fill = |(from, row): (usize, &mut [f64])| {
            let mut longest = 1.0;
            for (to, cost) in row.iter_mut().enumerate() {
                if let (Some(from), Some(to)) = (stop_of(from), stop_of(to))
                    && from != to
                {
                    *cost = edge(from, to);
                    if cost.abs() > longest && cost.is_finite() {
                        longest = cost.abs();
                    }
                }
            }
            longest
        };
        let mut costs = vec![0.0; (len + 2) * (len + 2)];
        let longest: Vec<_> = costs
            .par_chunks_mut(len + 2)
            .enumerate()
            .map(fill)
            .collect();
        let missing = 4.0 * (len + 1) as f64 * longest.into_iter().fold(1.0, f64::max);
        if tour.lacks_roads() {
            costs.iter_mut().for_each(|cost| *cost = cost.min(missing));
        }

        let window = |node| {
            let own = stop_of(node)
                .zip(ticks)
                .map_or(Window::OPEN, |(stop, ticks)| ticks.windows[stop]);
            let own = Window {
                latest: own.latest.min(NEVER),
                ..own
            };
            if node == len + 1 && problem.trip.is_round() {
                Window {
                    earliest: 0.0,
                    service: 0.0,
                    ..own
                }
            } else {
                own
            }
        };
        let windows: Vec<_> = (0..len + 2).map(window).collect();
        let mut model = Self {
            start: len,
            end: len + 1,
            free: (0..len)
                .filter(|&stop| !pins.contains(&Some(stop)))
                .collect(),
            pins,
            costs,
            segments: windows.iter().copied().map(Segment::of).collect(),
            has_windows: windows.iter().any(|window| window.latest < NEVER),
            windows,
            is_symmetric: tour.is_symmetric(),
            precedences: &problem.precedences,
            candidates: Vec::new(),
            missing: missing / 2.0,
        };
        model.candidates = (0..len + 2)
            .into_par_iter()
            .map(|from| model.candidates_of(from))
            .collect();
        model
    }

    fn candidates_of(&self, from: usize) -> Vec<(usize, f64)> {
        let may_follow = |&to: &usize| {
            let joined = self.segments[from].then(self.cost(from, to), self.segments[to]);
            to != from && !self.requires(to, from) && joined.warp == 0.0
        };
        let others = self
            .free
            .iter()
            .copied()
            .chain([self.end])
            .filter(may_follow);
        let mut others: Vec<_> = others.map(|to| (to, self.cost(from, to))).collect();
        // A stop that opens long after this one closes is a poor successor, however near it is.
        let wait = |to: usize| (self.windows[to].earliest - self.windows[from].latest).max(0.0);
        let key = |&(to, cost): &(usize, f64)| cost + wait(to) / 5.0;
        keep_nearest(&mut others, CANDIDATES, |a, b| key(a).total_cmp(&key(b)));
        others.sort_by(|a, b| a.1.total_cmp(&b.1));
        others
    }

    pub(super) fn nodes(&self) -> usize {
        self.end + 1
    }

    #[inline(always)]
    pub(super) fn cost(&self, from: usize, to: usize) -> f64 {
        self.costs[from * self.nodes() + to]
    }

    #[inline(always)]
    pub(super) fn requires(&self, first: usize, second: usize) -> bool {
        first.max(second) < self.start && self.precedences.requires(first, second)
    }

    /// The order of the stops that a path of nodes stands for.
    pub(super) fn order(&self, path: &[usize]) -> Vec<u32> {
        let [start, end] = self.pins;
        let between = path[1..path.len() - 1].iter().copied();
        let stops = start
            .into_iter()
            .chain(between)
            .chain(end.filter(|&end| Some(end) != start));
        stops.map(|stop| stop as u32).collect()
    }

    /// The path for a tidy order.
    pub(super) fn path(&self, order: &[u32]) -> Vec<usize> {
        let free = order
            .iter()
            .map(|&stop| stop as usize)
            .filter(|&stop| !self.pins.contains(&Some(stop)));
        [self.start]
            .into_iter()
            .chain(free)
            .chain([self.end])
            .collect()
    }
}
