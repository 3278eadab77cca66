//! ER and EER. As in the core, a node is a place in A.
//!
//! A walk has no choice along a stretch that the parents share, so the inside of each stretch is
//! hidden, and its two ends are joined. Parents that are alike then leave one word of nodes. The
//! core's walk takes the others, since sets of two words gain little on it, and sets of four lose.

use permevo::crossover::{Eer, Er};
use permevo::internal::TieBreaker;
use rand_pcg::Pcg64Mcg;

use super::bits::Bits;
use super::row::{List, Row};
use super::walk::{Graph, Nodes, Walk};
use super::{Pair, Short, Work};
use crate::engine::simd::{Block, Simd};

/// The union of the parents' tours.
struct Union<const W: usize> {
    /// Each node's neighbours in B.
    in_b: [Row<W>; 2],
    /// The nodes that share their edge to the node before, and to the node after.
    shared: [Bits<W>; 2],
    start_of_b: usize,
    ties: [TieBreaker; 2],
}

impl<S: Simd, const W: usize> Short<S, W> {
    #[inline(always)]
    pub(super) fn recombine<const SHARED_FIRST: bool>(
        self,
        pair: Pair<'_, W>,
        work: &mut Work<W>,
        scratch: &mut [Block],
        rng: &mut Pcg64Mcg,
    ) -> Result<bool, permevo::Error> {
        let mut after_ties = rng.clone();
        let ties = [
            TieBreaker::new(&mut after_ties),
            TieBreaker::new(&mut after_ties),
        ];
        let [a_in_b, b_in_a] = self.relate(&pair, work);
        let in_b = [
            self.look_up(&b_in_a, &self.predecessors(a_in_b)),
            self.look_up(&b_in_a, &self.successors(a_in_b)),
        ];
        let after = self.successors(Row::IDENTITY);
        let shared_after = (self.equal(in_b[0], after) | self.equal(in_b[1], after)) & self.places;
        let wraps = Bits::one(0) & Bits([u64::from(shared_after.has(self.len - 1)); W]);
        let shared = [(shared_after.up() | wraps) & self.places, shared_after];
        let union = Union {
            in_b,
            shared,
            start_of_b: b_in_a[0_usize].into(),
            ties,
        };

        // A choice is made only at these nodes, so a walk must see them and their neighbours.
        let mut choices =
            self.places & !(shared[0] & shared[1]) | Bits::one(0) | Bits::one(union.start_of_b);
        loop {
            let visible = (choices | choices.up() | choices.down() | self.last) & self.places;
            if visible.count() > 64 {
                return match SHARED_FIRST {
                    true => self.in_core(&Eer, pair, scratch, rng),
                    false => self.in_core(&Er, pair, scratch, rng),
                };
            }
            let outcome = self.walk_both::<SHARED_FIRST>(pair.a, &union, visible, choices, work);
            // A dead end has restarted inside a stretch. That is rare, so look there and start over.
            let Err(restart) = outcome else { break };
            choices = choices | Bits::one(restart);
        }
        *rng = after_ties;
        *pair.a = self.select(self.places, work.lists[0].0[0], Row::IDENTITY);
        *pair.b = self.select(self.places, work.lists[1].0[0], Row::IDENTITY);
        Ok(true)
    }

    /// The `visible` members of `set`, numbered among the visible nodes.
    #[inline(always)]
    fn contract(self, set: Bits<W>, visible: Bits<W>) -> Nodes {
        let (mut word, mut count) = (0, 0);
        for index in 0..W {
            word |= self.simd.pack_bits(set.0[index], visible.0[index]) << (count % 64);
            count += visible.0[index].count_ones();
        }
        Bits([word])
    }

    /// Writes the children to the work lists.
    #[inline(always)]
    fn walk_both<const SHARED_FIRST: bool>(
        self,
        a: &Row<W>,
        union: &Union<W>,
        visible: Bits<W>,
        choices: Bits<W>,
        work: &mut Work<W>,
    ) -> Result<(), usize> {
        let (count, mut places, mut numbers) =
            (visible.count(), List::of(Row::IDENTITY), Row::IDENTITY);
        self.unpack(&places, 0, visible, &mut numbers);
        self.pack(&Row::IDENTITY, visible, &mut places);
        let junctions = self.places & !(union.shared[0] & union.shared[1]);
        let left = self.select(junctions, union.in_b[0], Row::IDENTITY);
        let right = self.select(junctions, union.in_b[1], Row::IDENTITY);
        let places = &places.0[0];

        let shared = [
            self.contract(union.shared[0], visible),
            self.contract(union.shared[1], visible),
        ];
        let (mut neighbours, mut both_ways) = ([Nodes::EMPTY; 64], [Nodes::EMPTY; 64]);
        let (mut before, mut here) = (Bits::one(count - 1), Bits::one(0));
        for node in 0..count {
            let (place, after) = (
                places[node],
                if node + 1 == count {
                    Bits::one(0)
                } else {
                    here.up()
                },
            );
            let in_b =
                Bits::one(numbers[left[place]].into()) | Bits::one(numbers[right[place]].into());
            neighbours[node % 64] = before | after | in_b;
            if SHARED_FIRST {
                both_ways[node % 64] = before & shared[1] | after & shared[0];
            }
            (before, here) = (here, after);
        }
        let graph = Graph {
            neighbours: &neighbours,
            both_ways: &both_ways,
            places,
            last: count - 1,
        };

        let starts = [0, numbers[union.start_of_b].into()];
        let mut first = Walk::new(count, shared, starts[0], union.ties[0]);
        let mut second = Walk::new(count, shared, starts[1], union.ties[1]);
        let [mut first_order, mut second_order] = [Row::<W>::IDENTITY; 2];
        for step in 0..count - 1 {
            (first_order[step], second_order[step]) = (first.node as u8, second.node as u8);
            // The walks do not depend on each other, so the CPU overlaps them.
            first.advance::<W, SHARED_FIRST>(self.simd, &graph, choices)?;
            second.advance::<W, SHARED_FIRST>(self.simd, &graph, choices)?;
        }
        (first_order[count - 1], second_order[count - 1]) = (first.node as u8, second.node as u8);
        let orders = [first_order, second_order];

        if count == self.len {
            for (child, order) in work.lists.iter_mut().zip(&orders) {
                child.0[0] = self.look_up(a, order);
            }
            return Ok(());
        }
        let backwards = self.look_up(
            a,
            &self.min(
                self.sub(self.splat(self.len - 1), Row::IDENTITY),
                self.splat(self.len - 1),
            ),
        );
        let sources = [List::of(*a), List::of(backwards)];
        for (child, order) in work.lists.iter_mut().zip(&orders) {
            self.write_child(child, order, count, places, &sources);
        }
        Ok(())
    }

    /// Writes each node of `order`, and the hidden stretch between it and the next.
    #[inline(always)]
    fn write_child(
        self,
        child: &mut List<W>,
        order: &Row<W>,
        count: usize,
        places: &Row<W>,
        sources: &[List<W>; 2],
    ) {
        let (mut node, mut written) = (usize::from(order[0_usize]), 0);
        for step in 1..=count {
            let next = usize::from(order[step]);
            let (from, to) = (usize::from(places[node]), usize::from(places[next]));
            let (source, start) =
                std::hint::select_unpredictable(next < node, (1, self.len - 1 - from), (0, from));
            child.write(written, &sources[source], start);
            written +=
                std::hint::select_unpredictable(node.abs_diff(next) == 1, from.abs_diff(to), 1);
            node = next;
        }
    }
}
