//! The quadratic assignment problem.

use permevo::Element;

/// Two square matrices, row by row. `order[i]` is the row of `second` that row `i` of `first` gets.
#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    pub(crate) len: usize,
    pub(crate) first: Vec<i64>,
    pub(crate) second: Vec<i64>,
}

impl Assignment {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn cost<E: Element>(&self, order: &[E]) -> i64 {
        let of_row = |(first, place): (&[i64], &E)| {
            let second = &self.second[place.index() * self.len..][..self.len];
            first
                .iter()
                .zip(order)
                .map(|(weight, other)| weight * second[other.index()])
                .sum::<i64>()
        };
        self.first
            .chunks_exact(self.len)
            .zip(order)
            .map(of_row)
            .sum()
    }
}
