//! A route, with the summaries of all its prefixes and suffixes. It always keeps the precedences.

use std::ops::Range;

use super::model::Model;
use super::segment::Segment;

#[derive(Clone)]
pub(super) struct Route {
    /// The nodes, from the start to the end.
    pub(super) path: Vec<usize>,
    /// Each node's place in the path.
    pub(super) places: Vec<usize>,
    /// Up to and including each place. Both are empty if there are no windows.
    pub(super) prefixes: Vec<Segment>,
    /// From each place on.
    pub(super) suffixes: Vec<Segment>,
    pub(super) cost: f64,
}

impl Route {
    pub(super) fn new(model: &Model<'_>, path: Vec<usize>) -> Self {
        let mut route = Self {
            path,
            places: vec![0; model.nodes()],
            prefixes: Vec::new(),
            suffixes: Vec::new(),
            cost: 0.0,
        };
        route.rebuild(model);
        route
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.path.clone_from(&other.path);
        self.places.clone_from(&other.places);
        self.prefixes.clone_from(&other.prefixes);
        self.suffixes.clone_from(&other.suffixes);
        self.cost = other.cost;
    }

    #[inline]
    pub(super) fn warp(&self) -> f64 {
        self.suffixes.first().map_or(0.0, |whole| whole.warp)
    }

    pub(super) fn is_feasible(&self, model: &Model<'_>) -> bool {
        self.warp() == 0.0 && self.cost < model.missing
    }

    /// After any change to the path.
    pub(super) fn rebuild(&mut self, model: &Model<'_>) {
        if model.has_windows {
            self.prefixes
                .resize(self.path.len(), model.segments[model.start]);
            self.suffixes
                .resize(self.path.len(), model.segments[model.end]);
        }
        self.cost = self
            .path
            .windows(2)
            .map(|edge| model.cost(edge[0], edge[1]))
            .sum();
        self.update(model, 0..self.path.len());
    }

    /// After the nodes in `changed` have been rearranged. The cost is the caller's to keep.
    pub(super) fn update(&mut self, model: &Model<'_>, changed: Range<usize>) {
        let path = &self.path[..];
        for place in changed.clone() {
            self.places[path[place]] = place;
        }
        if !model.has_windows {
            return;
        }
        let last = path.len() - 1;
        self.prefixes[0] = model.segments[model.start];
        self.suffixes[last] = model.segments[model.end];
        for place in changed.start.max(1)..=last {
            let travel = model.cost(path[place - 1], path[place]);
            self.prefixes[place] =
                self.prefixes[place - 1].then(travel, model.segments[path[place]]);
        }
        for place in (0..changed.end.min(last)).rev() {
            let travel = model.cost(path[place], path[place + 1]);
            self.suffixes[place] =
                model.segments[path[place]].then(travel, self.suffixes[place + 1]);
        }
    }

    /// Inserts a node at `place`, before the one that is there.
    pub(super) fn insert(&mut self, model: &Model<'_>, place: usize, node: usize) {
        let before = self.path[place - 1];
        let after = self.path[place];
        self.cost += model.cost(before, node) + model.cost(node, after) - model.cost(before, after);
        self.path.insert(place, node);
        if model.has_windows {
            self.prefixes.insert(place, model.segments[node]);
            self.suffixes.insert(place, model.segments[node]);
            self.update(model, place..place + 1);
        }
    }
}
