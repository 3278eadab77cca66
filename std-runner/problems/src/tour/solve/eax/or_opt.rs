//! The quick local search that starts EAX's members: 2-opt, and the exchange of two neighbouring
//! segments, which includes Or-opt and reverses nothing. Only moves to a near neighbour are tried.
//!
//! ```text
//! 2-opt      a|a' … near|near'      →  a near … a' near'
//! exchange   a|a' … b|near … c|c'   →  a near … c a' … b c'
//! ```
//!
//! The tour is an array, with each city's place beside it. A city waits in a queue from when one
//! of its edges changes until it has been tried, which has the effect of don't-look bits (Bentley 1992).

use permevo_search::Clock;
use permevo_search::or_opt::ActiveQueue;

use crate::tour::solve::candidates::Candidates;

/// The neighbours that are tried.
const CANDIDATES_TRIED: usize = 8;
const VISITS_BETWEEN_CLOCKS: usize = 256;

/// Improves the tour until no move does, or the clock is up.
pub(super) fn descend(
    candidates: &Candidates<'_, u16>,
    order: Vec<u16>,
    clock: Clock<'_>,
) -> Vec<u16> {
    let mut descent = Descent::new(candidates, order);
    for visit in 0.. {
        if visit % VISITS_BETWEEN_CLOCKS == 0 && clock.is_up() {
            break;
        }
        let Some(city) = descent.active.pop() else {
            break;
        };
        descent.improve_city(city);
    }
    if descent.runs_backwards {
        descent.order.reverse();
    }
    descent.order
}

struct Descent<'a> {
    candidates: &'a Candidates<'a, u16>,
    order: Vec<u16>,
    places: Vec<u16>,
    /// Whether the tour runs against the array. Turning round saves reversing the longer side.
    runs_backwards: bool,
    active: ActiveQueue,
}

impl<'a> Descent<'a> {
    fn new(candidates: &'a Candidates<'a, u16>, order: Vec<u16>) -> Self {
        let mut places = order.clone();
        let mut active = ActiveQueue::new(order.len());
        for (place, &city) in order.iter().enumerate() {
            active.activate(city.into());
            places[usize::from(city)] = place as u16;
        }
        Self {
            candidates,
            places,
            runs_backwards: false,
            active,
            order,
        }
    }

    #[inline(always)]
    fn cost(&self, from: usize, to: usize) -> i64 {
        self.candidates.distances.cost(from, to)
    }

    #[inline(always)]
    fn neighbours(&self, city: usize) -> impl Iterator<Item = usize> {
        self.candidates
            .of(city)
            .iter()
            .take(CANDIDATES_TRIED)
            .map(|&near| near.into())
    }

    #[inline(always)]
    fn place(&self, city: usize) -> usize {
        self.places[city].into()
    }

    /// The city `steps` further on, for `steps <= len`.
    #[inline(always)]
    fn ahead(&self, city: usize, steps: usize) -> usize {
        let len = self.order.len();
        let place = self.place(city)
            + if self.runs_backwards {
                len - steps
            } else {
                steps
            };
        self.order[if place >= len { place - len } else { place }].into()
    }

    #[inline(always)]
    fn after(&self, city: usize) -> usize {
        self.ahead(city, 1)
    }

    #[inline(always)]
    fn before(&self, city: usize) -> usize {
        self.ahead(city, self.order.len() - 1)
    }

    #[inline(always)]
    fn steps_between(&self, from: usize, to: usize) -> usize {
        let ends = if self.runs_backwards {
            [to, from]
        } else {
            [from, to]
        };
        let [low, high] = ends.map(|city| self.place(city));
        if high >= low {
            high - low
        } else {
            high + self.order.len() - low
        }
    }

    /// Reverses the path from `first` to `last`, or the rest of the tour if that is shorter.
    fn reverse(&mut self, first: usize, last: usize) {
        let len = self.order.len();
        let count = self.steps_between(first, last) + 1;
        let start = self.place(if self.runs_backwards { last } else { first });
        if 2 * count <= len {
            self.reverse_places(start, count);
        } else {
            let past = start + count;
            self.reverse_places(if past >= len { past - len } else { past }, len - count);
            self.runs_backwards ^= true;
        }
    }

    fn reverse_places(&mut self, start: usize, count: usize) {
        let len = self.order.len();
        let mut low = start;
        let past = start + count;
        let mut high = if past > len {
            past - len - 1
        } else {
            past.saturating_sub(1)
        };
        for _ in 0..count / 2 {
            let new_low = self.order[high];
            let new_high = self.order[low];
            self.order[low] = new_low;
            self.order[high] = new_high;
            self.places[usize::from(new_low)] = low as u16;
            self.places[usize::from(new_high)] = high as u16;
            low = if low + 1 == len { 0 } else { low + 1 };
            high = if high == 0 { len - 1 } else { high - 1 };
        }
    }

    fn activate(&mut self, cities: &[usize]) {
        for &city in cities {
            self.active.activate(city);
        }
    }

    /// The first move that gains by replacing the edge out of `a`.
    fn gaining_move(&self, a: usize) -> Option<Change> {
        let after_a = self.after(a);
        let removed = self.cost(a, after_a);
        for near in self.neighbours(a) {
            let gain = removed - self.cost(a, near);
            if gain <= 0 {
                return None;
            }
            let after_near = self.after(near);
            if self.candidates.distances.is_symmetric()
                && gain + self.cost(near, after_near) > self.cost(after_a, after_near)
            {
                return Some(Change::TwoOpt { near });
            }
            let b = self.before(near);
            let gain = gain + self.cost(b, near);
            let room = self.steps_between(near, a);
            for after_c in self.neighbours(b) {
                let gain = gain - self.cost(b, after_c);
                if gain <= 0 {
                    break;
                }
                if (1..=room).contains(&self.steps_between(near, after_c)) {
                    let c = self.before(after_c);
                    if gain + self.cost(c, after_c) > self.cost(c, after_a) {
                        return Some(Change::Exchange { b, c });
                    }
                }
            }
        }
        None
    }

    fn improve_city(&mut self, a: usize) {
        let mut change = self.gaining_move(a);
        if change.is_none() && self.candidates.distances.is_symmetric() {
            self.runs_backwards ^= true;
            change = self.gaining_move(a);
        }
        match change {
            Some(Change::TwoOpt { near }) => {
                let [after_a, after_near] = [a, near].map(|city| self.after(city));
                self.reverse(after_a, near);
                self.activate(&[a, after_a, near, after_near]);
            }
            Some(Change::Exchange { b, c }) => {
                let [after_a, after_b, after_c] = [a, b, c].map(|city| self.after(city));
                self.reverse(after_a, c);
                self.reverse(c, after_b);
                self.reverse(b, after_a);
                self.activate(&[a, b, c, after_a, after_b, after_c]);
            }
            None => {}
        }
    }
}

/// A move at a city, in the names of the picture above.
enum Change {
    TwoOpt { near: usize },
    Exchange { b: usize, c: usize },
}
