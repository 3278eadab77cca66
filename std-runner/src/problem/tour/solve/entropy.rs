//! How many members have each edge, and how varied that makes the population.

pub(super) struct Entropy {
    is_symmetric: bool,
    /// For each city, the edges that leave it, with their counts.
    edges: Vec<Vec<(u16, u16)>>,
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
    pub(super) fn change(&self, from: usize, to: usize, is_added: bool) -> f64 {
        let (city, other) = self.key(from, to);
        let count = self.edges[city]
            .iter()
            .find(|edge| edge.0 == other)
            .map_or(0, |edge| usize::from(edge.1));
        self.shares[if is_added { count + 1 } else { count - 1 }] - self.shares[count]
    }

    pub(super) fn count(&mut self, from: usize, to: usize, is_added: bool) {
        let (city, other) = self.key(from, to);
        let edges = &mut self.edges[city];
        match (edges.iter().position(|edge| edge.0 == other), is_added) {
            (Some(at), true) => edges[at].1 += 1,
            (Some(at), false) if edges[at].1 > 1 => edges[at].1 -= 1,
            (Some(at), false) => drop(edges.swap_remove(at)),
            (None, _) => edges.push((other, 1)),
        }
    }
}
