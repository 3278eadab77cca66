//! One search of Lin and Kernighan (1973): a chain of exchanges, as deep as its gain allows.
//!
//! Dropping an edge leaves a path from the `anchor` to a free `end`. A step joins the end to a
//! near city, and drops an edge so that there is a path again, with a new end:
//!
//! ```text
//! flip        anchor … near|x … end            →  anchor … near end … x
//! exchange    anchor … y|near … x|inner … end  →  anchor … y inner … end near … x
//! flip both   anchor … y|near … inner|x … end  →  anchor … y inner … near end … x
//! ```
//!
//! The chain goes on while it has dropped more than it has added, and the best of the tours that
//! close its paths is kept. An exchange reverses nothing, so it serves asymmetric costs too.

use permevo::heapless;

use super::ring::Ring;
use super::sketch::{Sketch, Spot};
use super::terrain::Terrain;

const MAX_DEPTH: usize = 12;
/// How many steps are tried at the first depths. Deeper down, only the best is.
const BREADTHS: [usize; 2] = [MAX_BREADTH, 2];
const MAX_BREADTH: usize = 4;
/// The pieces that opening the tour and a whole chain can add to a sketch.
pub(super) const MOST_PIECES: usize = 1 + 2 * MAX_DEPTH;

#[derive(Clone, Copy)]
enum Turn {
    Flip,
    Exchange { freed: u32, inner: u32 },
    FlipBoth { freed: u32, inner: u32 },
}

#[derive(Clone, Copy)]
struct Step {
    turn: Turn,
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
    terrain: &'a Terrain<'a>,
    ring: &'a Ring,
    anchor: u32,
    /// The path at each depth.
    paths: Vec<Sketch>,
    /// The edges that the chain has added, which it may not drop again.
    added: Vec<[u32; 2]>,
    best_gain: i64,
    best: Sketch,
    /// The cities with a new edge in `best`.
    touched: Vec<u32>,
}

impl<'a> Chain<'a> {
    pub(super) fn new(terrain: &'a Terrain<'a>, ring: &'a Ring) -> Self {
        let whole = Sketch::whole(ring.len());
        Self {
            terrain,
            ring,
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
    pub(super) fn improve(&mut self, tour: &mut Sketch, city: u32) -> Option<(i64, &[u32])> {
        self.paths[0].copy_from(tour);
        self.search_from(city);
        if self.best_gain == 0 && self.terrain.is_symmetric() {
            self.paths[0].copy_from(tour);
            self.paths[0].turn_round();
            self.search_from(city);
        }
        if self.best_gain == 0 {
            return None;
        }
        tour.copy_from(&self.best);
        tour.tidy();
        Some((self.best_gain, &self.touched))
    }

    fn search_from(&mut self, end: u32) {
        self.paths[0].rotate_to_end(self.ring.place(end));
        self.anchor = self.ring.city(self.paths[0].first());
        self.best_gain = 0;
        self.extend(0, end, self.terrain.cost(end, self.anchor));
    }

    fn extend(&mut self, depth: usize, end: u32, gain: i64) {
        for &step in &self.shortlist(depth, end, gain).steps {
            let closed_gain = step.gain - self.terrain.cost(step.new_end, self.anchor);
            let next_gain = step.gain - self.terrain.near(step.new_end)[0].cost;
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
        match step.turn {
            Turn::Flip => {
                let tail = path.cut_after(self.ring.place(step.near));
                path.reverse(tail, path.end());
            }
            Turn::Exchange { freed, inner } | Turn::FlipBoth { freed, inner } => {
                let is_exchange = matches!(step.turn, Turn::Exchange { .. });
                let last_of_middle = if is_exchange { step.new_end } else { inner };
                let middle = path.cut_after(self.ring.place(freed));
                let tail = path.cut_after(self.ring.place(last_of_middle));
                path.reverse(middle, tail);
                path.reverse(tail, path.end());
                if is_exchange {
                    path.reverse(middle, path.end());
                }
                self.added.push([freed, inner]);
            }
        }
    }

    #[inline(always)]
    fn shortlist(&self, depth: usize, end: u32, gain: i64) -> Shortlist {
        let path = &self.paths[depth];
        let is_symmetric = self.terrain.is_symmetric();
        let breadth = BREADTHS.get(depth).filter(|_| self.best_gain == 0);
        let mut list = Shortlist {
            steps: heapless::Vec::new(),
            room: breadth.copied().unwrap_or(1),
        };
        for near in self.terrain.near(end) {
            let gain = gain - near.cost;
            if gain <= self.best_gain {
                break;
            }
            let spot = path.find(self.ring.place(near.city));
            let after = path.after(spot);
            let new_end = self.ring.city(after);
            if near.city == self.anchor || new_end == end {
                continue;
            }
            if is_symmetric && self.may_drop(spot.place, after) {
                list.offer(Step {
                    turn: Turn::Flip,
                    near: near.city,
                    new_end,
                    gain: gain + self.terrain.cost(near.city, new_end),
                });
            }
            if depth == 0 || !is_symmetric {
                self.list_double_steps(path, spot, end, gain, &mut list);
            }
        }
        list
    }

    /// The steps that drop the edge into the city at `spot`, which closes a loop, and then open it.
    fn list_double_steps(
        &self,
        path: &Sketch,
        spot: Spot,
        end: u32,
        gain: i64,
        list: &mut Shortlist,
    ) {
        let before = path.before(spot);
        if !self.may_drop(before, spot.place) {
            return;
        }
        let near = self.ring.city(spot.place);
        let freed = self.ring.city(before);
        let gain = gain + self.terrain.cost(freed, near);
        for candidate in self.terrain.near(freed) {
            let inner = candidate.city;
            let gain = gain - candidate.cost;
            if gain <= self.best_gain {
                break;
            }
            let inside = path.find(self.ring.place(inner));
            if inner == near || !path.is_in_order(spot, inside) {
                continue;
            }
            let mut offer = |turn, place| {
                if self.may_drop(place, inside.place) {
                    let new_end = self.ring.city(place);
                    let gain = gain + self.terrain.cost(new_end, inner);
                    list.offer(Step {
                        turn,
                        near,
                        new_end,
                        gain,
                    });
                }
            };
            offer(Turn::Exchange { freed, inner }, path.before(inside));
            if self.terrain.is_symmetric() && inner != end {
                offer(Turn::FlipBoth { freed, inner }, path.after(inside));
            }
        }
    }

    /// Most edges are the ring's own, and need no look through those that were added.
    #[inline(always)]
    fn may_drop(&self, place: usize, other: usize) -> bool {
        let [a, b] = [place, other].map(|place| self.ring.city(place));
        place.abs_diff(other) == 1
            || !self
                .added
                .iter()
                .any(|&edge| edge == [a, b] || edge == [b, a])
    }
}
