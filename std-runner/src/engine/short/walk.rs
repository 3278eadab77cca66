//! One child's walk of edge recombination, over at most 64 nodes.

use permevo::internal::TieBreaker;

use super::bits::Bits;
use super::row::Row;
use crate::engine::simd::Simd;

pub(super) type Nodes = Bits<1>;

pub(super) struct Graph<'a, const W: usize> {
    pub(super) neighbours: &'a [Nodes; 64],
    /// The neighbours in both parents.
    pub(super) both_ways: &'a [Nodes; 64],
    /// Each node's place in A. The places between two nodes are hidden.
    pub(super) places: &'a Row<W>,
    pub(super) last: usize,
}

pub(super) struct Walk {
    pub(super) node: usize,
    unused: Nodes,
    /// The nodes with at most 0, 1, 2 and 3 unused neighbours.
    at_most: [Nodes; 4],
    ties: TieBreaker,
}

impl Walk {
    #[inline(always)]
    pub(super) fn new(
        count: usize,
        [before, after]: [Nodes; 2],
        node: usize,
        ties: TieBreaker,
    ) -> Self {
        let at_most = [Bits::EMPTY, Bits::EMPTY, before & after, before | after];
        Self {
            node,
            unused: Bits::below(count) & !Bits::one(node),
            at_most,
            ties,
        }
    }

    /// Goes to the next node. Fails with the place of a restart that is not among `choices`.
    #[inline(always)]
    pub(super) fn advance<const W: usize, const SHARED_FIRST: bool>(
        &mut self,
        simd: impl Simd,
        graph: &Graph<'_, W>,
        choices: Bits<W>,
    ) -> Result<(), usize> {
        let (neighbours, [none, one, two, three]) =
            (graph.neighbours[self.node % 64], self.at_most);
        self.at_most = [
            none | one & neighbours,
            one | two & neighbours,
            two | three & neighbours,
            three | neighbours,
        ];
        let [none, one, two, three] = self.at_most;

        let near = neighbours & self.unused;
        let mut candidates = near.or_else(self.unused);
        if SHARED_FIRST {
            candidates = (graph.both_ways[self.node % 64] & self.unused).or_else(candidates);
        }
        let tied = (candidates & none)
            .or_else(candidates & one)
            .or_else((candidates & two).or_else(candidates & three));
        // Hidden nodes have two neighbours, so they tie only when no unused node has fewer.
        let (alone, node) = if (near | self.unused & one).is_empty() {
            self.restart_among_hidden(tied, graph, choices)?
        } else {
            tied.nth(simd, self.ties.pick(tied.count()))
        };
        (self.node, self.unused) = (node, self.unused & !alone);
        Ok(())
    }

    #[inline(always)]
    fn restart_among_hidden<const W: usize>(
        &mut self,
        tied: Nodes,
        graph: &Graph<'_, W>,
        choices: Bits<W>,
    ) -> Result<(Nodes, usize), usize> {
        let span = |node: usize| usize::from(graph.places[node])..graph.end_of(node);
        let mut total = 0;
        tied.for_each(|node| total += span(node).len());
        let (mut rank, mut chosen) = (self.ties.pick(total), None);
        tied.for_each(|node| match span(node).nth(rank) {
            Some(place) if chosen.is_none() => chosen = Some((node, place)),
            _ => rank = rank.saturating_sub(span(node).len()),
        });
        let (node, place) = chosen.unwrap_or_default();
        if choices.has(place) {
            Ok((Bits::one(node), node))
        } else {
            Err(place)
        }
    }
}

impl<const W: usize> Graph<'_, W> {
    /// The place after a node and the hidden ones that follow it.
    #[inline(always)]
    fn end_of(&self, node: usize) -> usize {
        if node == self.last {
            usize::from(self.places[node]) + 1
        } else {
            self.places[node + 1].into()
        }
    }
}
