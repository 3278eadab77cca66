//! Assignment: position crossovers, and the robust tabu search of Taillard (1991) over swaps.

use permevo::crossover::{Crossover, Pbx, Upmx};
use permevo::internal::below;
use permevo::mutation::{Mutation, UniformScramble};
use permevo::{Error, PermutationView, probability};

use crate::problem::assignment::Assignment;
use crate::search::memetic::{Breed, Workshop};

pub(super) struct Breeder<'a> {
    problem: &'a Assignment,
    /// The first matrix, and its transpose.
    first: [Vec<i64>; 2],
}

fn square(len: usize, entry: impl Fn(usize, usize) -> i64) -> [Vec<i64>; 2] {
    [
        (0..len * len).map(|at| entry(at / len, at % len)).collect(),
        (0..len * len).map(|at| entry(at % len, at / len)).collect(),
    ]
}

impl<'a> Breeder<'a> {
    pub(super) fn new(problem: &'a Assignment) -> Self {
        Self {
            problem,
            first: square(problem.len, |row, column| {
                problem.first[row * problem.len + column]
            }),
        }
    }
}

/// What each swap would add to the cost, kept up to date in O(n²) a move.
struct Swaps<'a> {
    len: usize,
    first: &'a [Vec<i64>; 2],
    /// The second matrix in the current order, and its transpose.
    second: [Vec<i64>; 2],
    /// For `low < high`, at `high * len + low`.
    changes: Vec<i64>,
    gaps: Vec<[i64; 4]>,
}

impl Swaps<'_> {
    fn recount(&mut self, one: usize, other: usize) {
        let (len, mut change) = (self.len, 0);
        for (first, second) in self.first.iter().zip(&self.second) {
            let [a, b, c, d] = [
                &first[one * len..],
                &first[other * len..],
                &second[other * len..],
                &second[one * len..],
            ]
            .map(|row| &row[..len]);
            let term = |at: usize| (a[at] - b[at]) * (c[at] - d[at]);
            change += (0..len).map(term).sum::<i64>() - term(one) - term(other);
        }
        // The entries among the two places themselves.
        let (first, second) = (&self.first[0], &self.second[0]);
        for (at, partner) in [
            (one * len + one, other * len + other),
            (one * len + other, other * len + one),
        ] {
            change += (first[at] - first[partner]) * (second[partner] - second[at]);
        }
        self.changes[one.max(other) * len + one.min(other)] = change;
    }

    fn apply(&mut self, one: usize, other: usize) {
        let len = self.len;
        for matrix in &mut self.second {
            (0..len).for_each(|at| matrix.swap(one * len + at, other * len + at));
            (0..len).for_each(|at| matrix.swap(at * len + one, at * len + other));
        }
        let matrices = [
            &self.first[0],
            &self.second[0],
            &self.first[1],
            &self.second[1],
        ];
        for (at, gaps) in self.gaps.iter_mut().enumerate() {
            *gaps = matrices.map(|matrix| matrix[one * len + at] - matrix[other * len + at]);
        }
        for (high, own) in self.gaps.iter().enumerate() {
            for (change, low) in self.changes[high * len..][..high]
                .iter_mut()
                .zip(&self.gaps)
            {
                *change -=
                    (own[0] - low[0]) * (own[1] - low[1]) + (own[2] - low[2]) * (own[3] - low[3]);
            }
        }
        for moved in [one, other] {
            (0..len)
                .filter(|&at| at != moved)
                .for_each(|at| self.recount(moved, at));
        }
    }
}

impl Breed for Breeder<'_> {
    fn len(&self) -> usize {
        self.problem.len
    }

    fn vary(
        &self,
        child: &mut PermutationView<u16>,
        other: &mut PermutationView<u16>,
        shop: &mut Workshop<'_>,
    ) -> Result<(), Error> {
        match below(shop.rng, 2) {
            0 => Pbx.cross(child, other, shop.scratch, shop.rng)?,
            _ => Upmx::default().cross(child, other, shop.scratch, shop.rng)?,
        }
        UniformScramble::new(probability!(0.15))
            .mutate(child, shop.scratch, shop.rng)
            .map(drop)
    }

    fn improve(
        &self,
        child: &mut PermutationView<u16>,
        shop: &mut Workshop<'_>,
    ) -> Result<i64, Error> {
        let (len, mut order) = (self.len(), child.to_vec());
        let second = square(len, |row, column| {
            self.problem.second[usize::from(order[row]) * len + usize::from(order[column])]
        });
        let mut swaps = Swaps {
            len,
            first: &self.first,
            second,
            changes: vec![0; len * len],
            gaps: vec![[0; 4]; len],
        };
        for high in (0..len).take_while(|_| !shop.clock.is_up()) {
            (0..high).for_each(|low| swaps.recount(high, low));
        }
        // The step until which a place may not get an element back.
        let mut barred = vec![0; len * len];
        let (mut cost, mut best) = (self.problem.total(&order), self.problem.total(&order));
        // A step takes n², so a large problem gets shorter searches, and still some generations.
        let steps = (10 * len).min(5_000_000 / (len * len)).max(2 * len);
        for step in (1..=steps).take_while(|_| !shop.clock.is_up()) {
            let (slot, mut chosen) = (
                |place: usize, element: u16| place * len + usize::from(element),
                (i64::MAX, 0, 0),
            );
            for high in 1..len {
                for (low, &change) in swaps.changes[high * len..][..high].iter().enumerate() {
                    let is_free = || {
                        barred[slot(high, order[low])] < step
                            || barred[slot(low, order[high])] < step
                    };
                    if change < chosen.0 && (cost + change < best || is_free()) {
                        chosen = (change, high, low);
                    }
                }
            }
            let Some((change, high, low)) = Some(chosen).filter(|it| it.0 < i64::MAX) else {
                continue;
            };
            for place in [high, low] {
                barred[slot(place, order[place])] = step + 1 + below(shop.rng, len);
            }
            order.swap(high, low);
            swaps.apply(high, low);
            cost += change;
            if cost < best {
                best = cost;
                child.copy_from(permevo::internal::trusted(&order))?;
            }
        }
        Ok(best)
    }
}
