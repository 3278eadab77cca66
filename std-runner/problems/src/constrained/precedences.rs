//! Which stops must come before which.

use permevo_engine::text::Quoted;
use permevo_search::topological_order;

use crate::Error;
use crate::Names;

#[derive(Debug, thiserror::Error)]
#[error("no order exists, since the precedences form a cycle: {}", Vec::from_iter(.0.iter().map(Quoted::to_string)).join(" before "))]
struct Cycle(Vec<Quoted>);

#[derive(Debug)]
pub struct Precedences {
    /// Each pair as it was given.
    pub(crate) pairs: Vec<(usize, usize)>,
    /// The transitive reduction: only the pairs that no others imply.
    pub(crate) predecessors: Vec<Vec<usize>>,
    pub(crate) successors: Vec<Vec<usize>>,
    /// The transitive closure: for each stop, a bit for every stop that must come before it.
    closure: Vec<Vec<u64>>,
}

impl Precedences {
    /// In each pair, the first stop comes before the second.
    pub fn new(len: usize, pairs: &[(usize, usize)], names: &Names) -> Result<Self, Error> {
        let mut given = vec![Vec::new(); len];
        pairs
            .iter()
            .for_each(|&(first, second)| given[second].push(first));
        let sorted = topological_order(&given).map_err(|cycle| {
            Error::failure(Cycle(
                cycle.into_iter().map(|stop| names.quoted(stop)).collect(),
            ))
        })?;
        let mut rank = vec![0; len];
        sorted
            .iter()
            .zip(0..)
            .for_each(|(&stop, place)| rank[stop] = place);

        let mut pairs = pairs.to_vec();
        pairs.sort_unstable();
        pairs.dedup();
        let mut all = Self {
            pairs,
            predecessors: vec![Vec::new(); len],
            successors: vec![Vec::new(); len],
            closure: vec![vec![0; len.div_ceil(64)]; len],
        };
        for stop in sorted {
            // Taking the latest first, a predecessor that is implied has been seen already.
            given[stop].sort_unstable_by_key(|&first| std::cmp::Reverse(rank[first]));
            for &first in &given[stop] {
                if !all.requires(first, stop) {
                    all.add(first, stop);
                }
            }
        }
        Ok(all)
    }

    fn add(&mut self, first: usize, second: usize) {
        self.predecessors[second].push(first);
        self.successors[first].push(second);
        for word in 0..self.closure[first].len() {
            self.closure[second][word] |= self.closure[first][word];
        }
        self.closure[second][first / 64] |= 1 << (first % 64);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    /// Whether `first` must come before `second`, directly or through others.
    #[inline]
    pub(crate) fn requires(&self, first: usize, second: usize) -> bool {
        self.closure[second][first / 64] >> (first % 64) & 1 == 1
    }
}
