//! One search of Lin and Kernighan (1973): a chain of exchanges, as deep as its gain allows.
//!
//! Dropping an edge leaves a path from the `anchor` (their t₁) to a free `end` (t₂). A step joins the
//! end to a `near` city (t₃), and drops an edge so that there is a path again, with a new end:
//!
//! ```text
//! flip        anchor … near|x … end            →  anchor … near end … x
//! swap        anchor … y|near … x|inner … end  →  anchor … y inner … end near … x
//! flip both   anchor … y|near … inner|x … end  →  anchor … y inner … near end … x
//! ```
//!
//! The chain goes on while it has dropped more than it has added, and the best of the tours that
//! close its paths is kept. A swap of segments reverses nothing, so it serves asymmetric costs too.

use permevo::heapless;

use super::array_tour::ArrayTour;
use super::segment_list::{Position, SegmentList};
use crate::tour::solve::candidates::{Candidates, Neighbour};

const MAX_DEPTH: usize = 12;
/// How many steps are tried at the first depths. Deeper down, only the best is.
const BREADTHS: [usize; 2] = [MAX_BREADTH, 2];
const MAX_BREADTH: usize = 4;
/// The segments that opening the tour and a whole chain can add to a segment list.
pub(super) const MOST_SEGMENTS: usize = 1 + 2 * MAX_DEPTH;

#[derive(Clone, Copy)]
enum Exchange {
    Flip,
    SwapSegments { freed: u32, inner: u32 },
    FlipBoth { freed: u32, inner: u32 },
}

#[derive(Clone, Copy)]
struct Step {
    exchange: Exchange,
    near: u32,
    new_end: u32,
    /// What the chain has dropped, less what it has added.
    gain: i64,
}

/// The steps that gain most, the best first.
struct Shortlist {
    steps: heapless::Vec<Step, MAX_BREADTH>,
    room: usize,
}

impl Shortlist {
    #[inline(always)]
    fn offer(&mut self, step: Step) {
        if self.steps.len() == self.room {
            if step.gain <= self.steps[self.room - 1].gain {
                return;
            }
            self.steps.pop();
        }
        let mut rank = self.steps.len();
        self.steps.extend([step]);
        while rank > 0 && self.steps[rank - 1].gain < step.gain {
            self.steps.swap(rank - 1, rank);
            rank -= 1;
        }
    }
}

pub(super) struct Chain<'a> {
    candidates: &'a Candidates<'a, Neighbour>,
    array: &'a ArrayTour,
    anchor: u32,
    /// The path at each depth.
    paths: Vec<SegmentList>,
    /// The edges that the chain has added, which it may not drop again.
    added: Vec<[u32; 2]>,
    best_gain: i64,
    best: SegmentList,
    /// The cities with a new edge in `best`.
    touched: Vec<u32>,
}

impl<'a> Chain<'a> {
    pub(super) fn new(candidates: &'a Candidates<'a, Neighbour>, array: &'a ArrayTour) -> Self {
        let whole = SegmentList::whole(array.len());
        Self {
            candidates,
            array,
            anchor: 0,
            paths: vec![whole.clone(); MAX_DEPTH + 1],
            added: Vec::new(),
            best_gain: 0,
            best: whole,
            touched: Vec::new(),
        }
    }

    /// Improves `tour` by a chain that drops an edge of `city`. Returns the gain, and the cities
    /// whose edges have changed.
    pub(super) fn improve(&mut self, tour: &mut SegmentList, city: u32) -> Option<(i64, &[u32])> {
        self.paths[0].copy_from(tour);
        self.search_from(city);
        if self.best_gain == 0 && self.candidates.distances.is_symmetric() {
            self.paths[0].copy_from(tour);
            self.paths[0].reverse_all();
            self.search_from(city);
        }
        if self.best_gain == 0 {
            return None;
        }
        tour.copy_from(&self.best);
        tour.merge_adjacent();
        Some((self.best_gain, &self.touched))
    }

    fn search_from(&mut self, end: u32) {
        self.paths[0].rotate_to_end(self.array.place(end));
        self.anchor = self.array.city(self.paths[0].first());
        self.best_gain = 0;
        self.extend(0, end, self.cost(end, self.anchor));
    }

    fn extend(&mut self, depth: usize, end: u32, gain: i64) {
        for &step in &self.shortlist(depth, end, gain).steps {
            let closed_gain = step.gain - self.cost(step.new_end, self.anchor);
            let next_gain = step.gain - self.candidates.of(step.new_end as usize)[0].cost;
            let goes_on = depth + 1 < MAX_DEPTH && next_gain > self.best_gain.max(closed_gain);
            let is_best = closed_gain > self.best_gain;
            if !goes_on && !is_best {
                continue;
            }
            let added_before = self.added.len();
            self.take(depth, end, step);
            if is_best {
                self.best_gain = closed_gain;
                self.best.copy_from(&self.paths[depth + 1]);
                self.touched.clear();
                self.touched.extend(self.added.as_flattened());
                self.touched.extend([step.new_end, self.anchor]);
            }
            if goes_on {
                self.extend(depth + 1, step.new_end, step.gain);
            }
            self.added.truncate(added_before);
            if self.best_gain > 0 {
                return;
            }
        }
    }

    /// Makes the path of the next depth.
    #[inline(always)]
    fn take(&mut self, depth: usize, end: u32, step: Step) {
        let (shallower, deeper) = self.paths.split_at_mut(depth + 1);
        let path = &mut deeper[0];
        path.copy_from(&shallower[depth]);
        self.added.push([end, step.near]);
        match step.exchange {
            Exchange::Flip => {
                let tail = path.cut_after(self.array.place(step.near));
                path.reverse(tail, path.end());
            }
            Exchange::SwapSegments { freed, inner } | Exchange::FlipBoth { freed, inner } => {
                let is_swap = matches!(step.exchange, Exchange::SwapSegments { .. });
                let last_of_middle = if is_swap { step.new_end } else { inner };
                let middle = path.cut_after(self.array.place(freed));
                let tail = path.cut_after(self.array.place(last_of_middle));
                path.reverse(middle, tail);
                path.reverse(tail, path.end());
                if is_swap {
                    path.reverse(middle, path.end());
                }
                self.added.push([freed, inner]);
            }
        }
    }

    #[inline(always)]
    fn shortlist(&self, depth: usize, end: u32, gain: i64) -> Shortlist {
        let path = &self.paths[depth];
        let is_symmetric = self.candidates.distances.is_symmetric();
        let may_backtrack = self.best_gain == 0 && depth < BREADTHS.len();
        let mut list = Shortlist {
            steps: heapless::Vec::new(),
            room: if may_backtrack { BREADTHS[depth] } else { 1 },
        };
        for near in self.candidates.of(end as usize) {
            let gain = gain - near.cost;
            if gain <= self.best_gain {
                break;
            }
            let position = path.find(self.array.place(near.city));
            let after = path.after(position);
            let new_end = self.array.city(after);
            if near.city == self.anchor || new_end == end {
                continue;
            }
            if is_symmetric && self.may_drop(position.place, after) {
                list.offer(Step {
                    exchange: Exchange::Flip,
                    near: near.city,
                    new_end,
                    gain: gain + self.cost(near.city, new_end),
                });
            }
            if depth == 0 || !is_symmetric {
                self.list_double_steps(path, position, end, gain, &mut list);
            }
        }
        list
    }

    /// The steps that drop the edge into the city at `position`, which closes a loop, and then open it.
    fn list_double_steps(
        &self,
        path: &SegmentList,
        position: Position,
        end: u32,
        gain: i64,
        list: &mut Shortlist,
    ) {
        let before = path.before(position);
        if !self.may_drop(before, position.place) {
            return;
        }
        let near = self.array.city(position.place);
        let freed = self.array.city(before);
        let gain = gain + self.cost(freed, near);
        for candidate in self.candidates.of(freed as usize) {
            let inner = candidate.city;
            let gain = gain - candidate.cost;
            if gain <= self.best_gain {
                break;
            }
            let inside = path.find(self.array.place(inner));
            if inner == near || !path.is_in_order(position, inside) {
                continue;
            }
            let mut offer = |exchange, place| {
                if self.may_drop(place, inside.place) {
                    let new_end = self.array.city(place);
                    let gain = gain + self.cost(new_end, inner);
                    list.offer(Step {
                        exchange,
                        near,
                        new_end,
                        gain,
                    });
                }
            };
            offer(Exchange::SwapSegments { freed, inner }, path.before(inside));
            if self.candidates.distances.is_symmetric() && inner != end {
                offer(Exchange::FlipBoth { freed, inner }, path.after(inside));
            }
        }
    }

    #[inline(always)]
    fn cost(&self, from: u32, to: u32) -> i64 {
        self.candidates.distances.penalised_cost(from, to)
    }

    /// Most edges are the array's own, and need no look through those that were added.
    #[inline(always)]
    fn may_drop(&self, place: usize, other: usize) -> bool {
        let [a, b] = [place, other].map(|place| self.array.city(place));
        place.abs_diff(other) == 1
            || !self
                .added
                .iter()
                .any(|&edge| edge == [a, b] || edge == [b, a])
    }
}
