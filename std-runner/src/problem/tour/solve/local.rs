//! Local search for a tour: 2-opt, and the exchange of two neighbouring stretches, which includes
//! Or-opt and reverses nothing. Only moves to a near neighbour are tried.

use std::collections::VecDeque;

use permevo::Element;
use permevo::crossover::EdgeCosts;
use permevo::internal::{below, two_below};
use rand_pcg::Pcg64Mcg;

use crate::search::Clock;

const REACH: usize = 8;
const LONGEST_KICK: usize = 30;

pub(super) struct LocalSearch<C, E> {
    costs: C,
    is_symmetric: bool,
    order: Vec<E>,
    places: Vec<E>,
    /// Whether the tour runs against the array. Turning round saves reversing the longer side.
    backwards: bool,
    queue: VecDeque<E>,
    is_queued: Vec<bool>,
    /// The reversals since the last kick.
    history: Vec<(usize, usize)>,
}

impl<C: EdgeCosts<E>, E: Element> LocalSearch<C, E> {
    pub(super) fn new(costs: C, is_symmetric: bool, order: Vec<E>) -> Self {
        let mut places = order.clone();
        order
            .iter()
            .enumerate()
            .for_each(|(place, city)| places[city.index()] = E::from_index(place));
        let (queue, is_queued) = (order.iter().copied().collect(), vec![true; order.len()]);
        Self {
            costs,
            is_symmetric,
            order,
            places,
            backwards: false,
            queue,
            is_queued,
            history: Vec::new(),
        }
    }

    pub(super) fn into_order(mut self) -> Vec<E> {
        if self.backwards {
            self.order.reverse();
        }
        self.order
    }

    #[inline(always)]
    fn cost(&self, from: usize, to: usize) -> i64 {
        self.costs.wide_cost(from, to)
    }

    /// The city `steps` further on, for `steps <= len`.
    #[inline(always)]
    fn ahead(&self, city: usize, steps: usize) -> usize {
        let len = self.order.len();
        let place = self.places[city].index() + if self.backwards { len - steps } else { steps };
        self.order[if place >= len { place - len } else { place }].index()
    }

    #[inline(always)]
    fn before(&self, city: usize) -> usize {
        self.ahead(city, self.order.len() - 1)
    }

    #[inline(always)]
    fn steps_between(&self, from: usize, to: usize) -> usize {
        let (from, to) = if self.backwards {
            (to, from)
        } else {
            (from, to)
        };
        let (from, to) = (self.places[from].index(), self.places[to].index());
        if to >= from {
            to - from
        } else {
            to + self.order.len() - from
        }
    }

    /// Reverses the path from `first` to `last`.
    fn reverse(&mut self, first: usize, last: usize) {
        let (len, count) = (self.order.len(), self.steps_between(first, last) + 1);
        let start = self.places[if self.backwards { last } else { first }].index();
        let stretch = if 2 * count <= len {
            (start, count)
        } else {
            ((start + count) % len, len - count)
        };
        self.backwards ^= 2 * count > len;
        self.reverse_places(stretch);
        self.history.push(stretch);
    }

    fn reverse_places(&mut self, (start, count): (usize, usize)) {
        let len = self.order.len();
        let (mut low, mut high) = (start, (start + count + len - 1) % len);
        for _ in 0..count / 2 {
            let (first, second) = (self.order[high], self.order[low]);
            (self.order[low], self.order[high]) = (first, second);
            (self.places[first.index()], self.places[second.index()]) =
                (E::from_index(low), E::from_index(high));
            (low, high) = (
                if low + 1 == len { 0 } else { low + 1 },
                if high == 0 { len - 1 } else { high - 1 },
            );
        }
    }

    fn wake(&mut self, cities: &[usize]) {
        for &city in cities {
            if !std::mem::replace(&mut self.is_queued[city], true) {
                self.queue.push_back(E::from_index(city));
            }
        }
    }

    /// Exchanges the stretch after `a` up to `b` with the one after that up to `c`.
    fn exchange(&mut self, a: usize, b: usize, c: usize) {
        let [after_a, after_b, after_c] = [a, b, c].map(|city| self.ahead(city, 1));
        self.reverse(after_a, c);
        self.reverse(c, after_b);
        self.reverse(b, after_a);
        self.wake(&[a, b, c, after_a, after_b, after_c]);
    }

    /// Makes the first move that gains by replacing the edge out of `a`, and returns the gain.
    fn improve_edge(&mut self, a: usize) -> Option<i64> {
        let after_a = self.ahead(a, 1);
        let removed = self.cost(a, after_a);
        for index in 0..self.costs.neighbours(a).len().min(REACH) {
            let near = self.costs.neighbours(a)[index].index();
            let gain = Some(removed - self.cost(a, near)).filter(|&gain| gain > 0)?;
            let (b, after_near) = (self.before(near), self.ahead(near, 1));
            if self.is_symmetric {
                let gain = gain + self.cost(near, after_near) - self.cost(after_a, after_near);
                if gain > 0 {
                    self.reverse(after_a, near);
                    self.wake(&[a, after_a, near, after_near]);
                    return Some(gain);
                }
            }
            let (gain, room) = (gain + self.cost(b, near), self.steps_between(near, a));
            for index in 0..self.costs.neighbours(b).len().min(REACH) {
                let after_c = self.costs.neighbours(b)[index].index();
                let Some(gain) = Some(gain - self.cost(b, after_c)).filter(|&gain| gain > 0) else {
                    break;
                };
                if (1..=room).contains(&self.steps_between(near, after_c)) {
                    let c = self.before(after_c);
                    let gain = gain + self.cost(c, after_c) - self.cost(c, after_a);
                    if gain > 0 {
                        self.exchange(a, b, c);
                        return Some(gain);
                    }
                }
            }
        }
        None
    }

    fn improve_city(&mut self, city: usize) -> i64 {
        self.is_queued[city] = false;
        let gain = self.improve_edge(city);
        if gain.is_some() || !self.is_symmetric {
            return gain.unwrap_or(0);
        }
        self.backwards ^= true;
        self.improve_edge(city).unwrap_or(0)
    }

    /// Improves the tour until no move does, or the clock is up.
    pub(super) fn descend(&mut self, clock: Clock<'_>) {
        let mut visits = 0_u8;
        while let Some(city) = self
            .queue
            .pop_front()
            .filter(|_| visits != 0 || !clock.is_up())
        {
            self.improve_city(city.index());
            self.history.clear();
            visits = visits.wrapping_add(1);
        }
    }

    /// Exchanges two short stretches at random, repairs the tour, and goes back if it is worse.
    pub(super) fn kick(&mut self, rng: &mut Pcg64Mcg) {
        let (len, was_backwards) = (self.order.len(), self.backwards);
        let (a, longest) = (below(rng, len), LONGEST_KICK.min((len - 1) / 2));
        let (first, second) = two_below(rng, longest, longest);
        let (b, c) = (self.ahead(a, first + 1), self.ahead(a, first + second + 2));
        let edges = [(a, b), (b, c), (c, a)].map(|(from, to)| {
            self.cost(from, self.ahead(from, 1)) - self.cost(from, self.ahead(to, 1))
        });
        let mut gain: i64 = edges.iter().sum();
        self.history.clear();
        self.exchange(a, b, c);
        while let Some(city) = self.queue.pop_front() {
            gain += self.improve_city(city.index());
        }
        if gain < 0 {
            while let Some(stretch) = self.history.pop() {
                self.reverse_places(stretch);
            }
            self.backwards = was_backwards;
        }
    }
}
