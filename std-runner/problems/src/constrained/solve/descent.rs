//! Local search from the nodes whose edges have changed, with don't-look bits for the others.
//!
//! Its main move is the path-preserving 3-exchange (Gambardella and Dorigo 2000), which exchanges two
//! neighbouring blocks and reverses neither:
//!
//! ```text
//! before   … h │ A │ B │ j+1 …        A is h+1..=i, and B is i+1..=j
//! after    … h │ B │ A │ j+1 …
//! ```

use std::ops::Range;

use permevo_search::Clock;
use permevo_search::or_opt::{ActiveQueue, find_exchange};

use super::model::Model;
use super::route::Route;
use super::segment::Segment;

/// The longest block that Or-opt moves.
const OR_OPT: usize = 3;

pub(super) struct Descent<'a> {
    model: &'a Model<'a>,
    /// The cost of a tick of warp.
    pub(super) penalty: f64,
    active: ActiveQueue,
}

/// A move, with what it adds to the cost of the edges.
enum Move {
    Exchange([usize; 3], f64),
    Reverse(Range<usize>, f64),
}

impl<'a> Descent<'a> {
    pub(super) fn new(model: &'a Model<'a>) -> Self {
        Self {
            model,
            penalty: 1.0,
            active: ActiveQueue::new(model.nodes()),
        }
    }

    pub(super) fn activate(&mut self, node: usize) {
        self.active.activate(node);
    }

    /// Activates both ends of the edge that leaves `place`.
    fn activate_edge(&mut self, route: &Route, place: usize) {
        self.activate(route.path[place]);
        self.activate(route.path[place + 1]);
    }

    /// Activates each node that is late, and the one before it.
    pub(super) fn activate_late(&mut self, route: &Route) {
        for place in 1..route.prefixes.len() {
            if route.prefixes[place].warp > route.prefixes[place - 1].warp {
                self.activate_edge(route, place - 1);
            }
        }
    }

    pub(super) fn run(&mut self, route: &mut Route, clock: Clock<'_>) {
        let mut moves = 0_usize;
        while let Some(node) = self.active.pop_latest() {
            let place = route.places[node];
            let found = self
                .three_exchange(route, place)
                .or_else(|| self.or_opt(route, place));
            match found.or_else(|| self.two_opt(route, place)) {
                Some(Move::Exchange(cuts, change)) => self.exchange(route, cuts, change),
                Some(Move::Reverse(block, change)) => {
                    self.activate_edge(route, block.start - 1);
                    self.activate_edge(route, block.end - 1);
                    route.path[block.clone()].reverse();
                    route.cost += change;
                    route.update(self.model, block);
                }
                None => continue,
            }
            moves += 1;
            // Rounding of vast costs might make two moves undo each other for ever.
            if moves.is_multiple_of(64) && (clock.is_up() || moves > 100 * route.path.len()) {
                while self.active.pop().is_some() {}
            }
        }
    }

    pub(super) fn exchange(
        &mut self,
        route: &mut Route,
        cuts @ [h, i, j]: [usize; 3],
        change: f64,
    ) {
        cuts.into_iter()
            .for_each(|cut| self.activate_edge(route, cut));
        route.path[h + 1..=j].rotate_left(i - h);
        route.cost += change;
        route.update(self.model, h + 1..j + 1);
    }

    pub(super) fn exchange_change(&self, route: &Route, [h, i, j]: [usize; 3]) -> f64 {
        let edge = |from: usize, to: usize| self.model.cost(route.path[from], route.path[to]);
        edge(h, i + 1) + edge(j, h + 1) + edge(i, j + 1)
            - edge(h, h + 1)
            - edge(i, i + 1)
            - edge(j, j + 1)
    }

    /// Whether no node of A must come before one of B. Only the shorter block is looked at.
    #[inline]
    pub(super) fn keeps_precedences(&self, route: &Route, [h, i, j]: [usize; 3]) -> bool {
        let precedences = self.model.precedences;
        if precedences.is_empty() {
            return true;
        }
        let (own, lists, other) = if i - h < j - i {
            (h + 1..i + 1, &precedences.successors, i + 1..j + 1)
        } else {
            (i + 1..j + 1, &precedences.predecessors, h + 1..i + 1)
        };
        let mut bound = route.path[own].iter().flat_map(|&node| &lists[node]);
        !bound.any(|&node| other.contains(&route.places[node]))
    }

    /// Whether the warp after an exchange is under `most`.
    fn warps_less(&self, route: &Route, [h, i, j]: [usize; 3], most: f64) -> bool {
        let model = self.model;
        let mut so_far = route.prefixes[h];
        let mut last = route.path[h];
        for &node in route.path[i + 1..=j].iter().chain(&route.path[h + 1..=i]) {
            so_far = so_far.then(model.cost(last, node), model.segments[node]);
            last = node;
            if so_far.warp >= most {
                return false;
            }
        }
        so_far
            .then(model.cost(last, route.path[j + 1]), route.suffixes[j + 1])
            .warp
            < most
    }

    /// The warp under which a move of this `change` improves the route.
    #[inline]
    fn allowed_warp(&self, route: &Route, change: f64) -> f64 {
        // Costs are whole, so a real gain is at least a half.
        route.warp() - (change + 0.5) / self.penalty
    }

    /// An exchange that shortens the route, and replaces the edge that leaves `first` by a candidate.
    fn three_exchange(&self, route: &Route, first: usize) -> Option<Move> {
        let model = self.model;
        let path = &route.path;
        path.get(first + 1)?;
        let edge = |from: usize, to: usize| model.cost(path[from], path[to + 1]);
        let candidates = |cut: usize| {
            model.candidates[path[cut]]
                .iter()
                .map(|&(node, cost)| (route.places[node] - 1, cost))
        };
        let is_wanted = |cuts, gain: f64| {
            gain > 0.0
                && self.keeps_precedences(route, cuts)
                && (!model.has_windows
                    || self.warps_less(route, cuts, self.allowed_warp(route, -gain)))
        };
        // Costs are whole, so every real gain is at least 1.
        let (cuts, gain) = find_exchange(first, -1.0, edge, candidates, is_wanted)?;
        Some(Move::Exchange(cuts, -gain))
    }

    /// Moves a short block that starts at `first`. Unlike a 3-exchange, it may lengthen the route to
    /// lessen its warp. The nodes that it passes grow one at a time, so each place takes O(1).
    fn or_opt(&self, route: &Route, first: usize) -> Option<Move> {
        let model = self.model;
        let path = &route.path[..];
        let last = path.len() - 1;
        if route.warp() == 0.0 || first == 0 {
            return None;
        }
        let travel = |from: usize, to: usize| model.cost(path[from], path[to]);
        let own = |place: usize| model.segments[path[place]];
        let improving = |cuts, whole: Segment| {
            let change = self.exchange_change(route, cuts);
            (whole.warp < self.allowed_warp(route, change)).then_some(Move::Exchange(cuts, change))
        };
        let mut block = own(first);
        for end in first..last.min(first + OR_OPT) {
            if end > first {
                block = block.then(travel(end - 1, end), own(end));
            }
            let nodes = &path[first..=end];
            let mut passed = route.prefixes[first - 1];
            let mut from = first - 1;
            for (to, &other) in path[..last].iter().enumerate().skip(end + 1) {
                passed = passed.then(travel(from, to), own(to));
                from = to;
                let head = passed.then(travel(to, first), block);
                if head.warp > route.warp() || nodes.iter().any(|&node| model.requires(node, other))
                {
                    break;
                }
                let whole = head.then(travel(end, to + 1), route.suffixes[to + 1]);
                if let Some(found) = improving([first - 1, end, to], whole) {
                    return Some(found);
                }
            }
            let mut passed = route.suffixes[end + 1];
            let mut next = end + 1;
            for to in (1..first).rev() {
                passed = own(to).then(travel(to, next), passed);
                next = to;
                let tail = block.then(travel(end, to), passed);
                if tail.warp > route.warp()
                    || nodes.iter().any(|&node| model.requires(path[to], node))
                {
                    break;
                }
                let whole = route.prefixes[to - 1].then(travel(to - 1, first), tail);
                if let Some(found) = improving([to - 1, first - 1, end], whole) {
                    return Some(found);
                }
            }
        }
        None
    }

    /// Reverses a block, so as to join `first` to a candidate.
    fn two_opt(&self, route: &Route, first: usize) -> Option<Move> {
        let model = self.model;
        let path = &route.path[..];
        if !model.is_symmetric {
            return None;
        }
        let &next = path.get(first + 1)?;
        let leaving = model.cost(path[first], next);
        let nearer = model.candidates[path[first]]
            .iter()
            .take_while(|it| it.1 < leaving);
        nearer
            .filter(|it| it.0 != model.end)
            .find_map(|&(target, cost)| {
                let other = route.places[target];
                let change = cost + model.cost(next, path[other + 1])
                    - leaving
                    - model.cost(target, path[other + 1]);
                let block = first.min(other) + 1..first.max(other) + 1;
                (change < 0.0 && self.may_reverse(route, block.clone(), change))
                    .then_some(Move::Reverse(block, change))
            })
    }

    fn may_reverse(&self, route: &Route, block: Range<usize>, change: f64) -> bool {
        let model = self.model;
        let nodes = &route.path[block.clone()];
        let mut bound = nodes
            .iter()
            .flat_map(|&node| &model.precedences.successors[node]);
        if !model.precedences.is_empty() && bound.any(|&node| block.contains(&route.places[node])) {
            return false;
        }
        if !model.has_windows {
            return true;
        }
        let most = self.allowed_warp(route, change);
        let mut so_far = route.prefixes[block.start - 1];
        let mut last = route.path[block.start - 1];
        for &node in nodes.iter().rev() {
            so_far = so_far.then(model.cost(last, node), model.segments[node]);
            last = node;
            if so_far.warp >= most {
                return false;
            }
        }
        so_far
            .then(
                model.cost(last, route.path[block.end]),
                route.suffixes[block.end],
            )
            .warp
            < most
    }
}
