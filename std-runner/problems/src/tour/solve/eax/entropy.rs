//! How many members have each edge, and how varied that makes the population.

use permevo::internal::Edit;

#[derive(Clone, Copy)]
struct Uses {
    other: u16,
    count: u16,
}

pub(super) struct Entropy {
    is_symmetric: bool,
    /// For each city, the edges that leave it, with their counts.
    edges: Vec<Vec<Uses>>,
    /// Each count's share of the entropy.
    shares: Vec<f64>,
}

impl Entropy {
    pub(super) fn new(len: usize, population: usize, is_symmetric: bool) -> Self {
        let share = |count: usize| {
            if count == 0 {
                0.0
            } else {
                -(count as f64) * (count as f64 / population as f64).ln()
            }
        };
        Self {
            is_symmetric,
            edges: vec![Vec::new(); len],
            shares: (0..=population + 1).map(share).collect(),
        }
    }

    fn key(&self, from: usize, to: usize) -> (usize, u16) {
        if self.is_symmetric {
            (from.min(to), from.max(to) as u16)
        } else {
            (from, to as u16)
        }
    }

    /// What adding or removing one use of an edge would add to the entropy.
    pub(super) fn change(&self, from: usize, to: usize, edit: Edit) -> f64 {
        let (city, other) = self.key(from, to);
        let uses = self.edges[city].iter().find(|uses| uses.other == other);
        let before = uses.map_or(0, |uses| usize::from(uses.count));
        let after = match edit {
            Edit::Added => before + 1,
            Edit::Removed => before - 1,
        };
        self.shares[after] - self.shares[before]
    }

    pub(super) fn count(&mut self, from: usize, to: usize, edit: Edit) {
        let (city, other) = self.key(from, to);
        let edges = &mut self.edges[city];
        match (edges.iter().position(|uses| uses.other == other), edit) {
            (Some(at), Edit::Added) => edges[at].count += 1,
            (Some(at), Edit::Removed) if edges[at].count > 1 => edges[at].count -= 1,
            (Some(at), Edit::Removed) => drop(edges.swap_remove(at)),
            (None, _) => edges.push(Uses { other, count: 1 }),
        }
    }
}
