//! Edge recombination's walk over the union of the parents' tours.
//!
//! A node is an element's place in A, so its neighbours in A need no table, and the draws do not
//! depend on what the elements are called.

use core::hint::select_unpredictable;

use crate::Element;
use crate::element::locate;

// A node's state is twice its degree, the number of its unused neighbours, plus one if it is inside
// a stretch that the parents share.
const INSIDE_WITH_ONE: usize = 3;
const INSIDE_WITH_BOTH: usize = 5;
/// Later visits next to a used node count its state down, but never near `LAST_UNUSED`.
const USED: usize = 128;
const LAST_UNUSED: usize = 8;

/// Up to this length a dead end scans every node, which is faster than keeping lists.
const SCAN_LIMIT: usize = 256;

/// Random nodes tried at a dead end before the lists of degrees 2 and 3 are built, which takes O(n).
const GUESSES: usize = 64;

/// `pick(child, tied)` breaks a tie.
pub(super) fn recombine<E: Element>(
    a: &mut [E],
    b: &mut [E],
    shared_first: bool,
    mut pick: impl FnMut(usize, usize) -> usize,
    [elements, left, right, states, lists @ ..]: [&mut [E]; 8],
) {
    let len = a.len();
    if len < 3 {
        return;
    }
    elements.copy_from_slice(a);
    let places = &mut *states;
    locate(a, places);
    let start_of_b = places[b[0].index()].index();
    let mut previous = places[b[len - 1].index()];
    for element in &*b {
        let node = places[element.index()];
        (left[node.index()], right[previous.index()]) = (previous, node);
        previous = node;
    }
    for (node, (left, right)) in left.iter_mut().zip(&mut *right).enumerate() {
        (*left, *right) = unshared(E::from_index(node), E::from_index(len - 1), *left, *right);
    }
    let mut walk = Walk {
        elements,
        left,
        right,
        states,
        lists,
        listed: [0; 4],
        kept_lists: 0,
    };
    for (index, (child, start)) in [(a, 0), (b, start_of_b)].into_iter().enumerate() {
        walk.write(child, start, shared_first, &mut |tied| {
            if tied == 1 { 0 } else { pick(index, tied) }
        });
    }
}

/// The nodes before and after `node` in A.
#[inline]
fn beside<E: Element>(node: E, last: E) -> [E; 2] {
    let before = E::from_index(node.index().wrapping_sub(1)).min(last);
    [
        before,
        if node == last {
            E::ZERO
        } else {
            E::from_index(node.index() + 1)
        },
    ]
}

/// A node's neighbours in B, with the node itself first if it shares the edge before it in A, and
/// second if it shares the edge after.
#[inline]
fn unshared<E: Element>(node: E, last: E, left: E, right: E) -> (E, E) {
    let [before, after] = beside(node, last);
    let (left, right) = select_unpredictable(
        (left == after) | (right == before),
        (right, left),
        (left, right),
    );
    (
        select_unpredictable(left == before, node, left),
        select_unpredictable(right == after, node, right),
    )
}

/// Copies the elements of untouched nodes inside a shared stretch, uses them up, and counts them.
#[inline]
fn pass<'a, E: Element>(nodes: impl Iterator<Item = (&'a mut E, &'a E)>, room: &mut [E]) -> usize {
    let mut passed = 0;
    for (slot, (state, &element)) in room.iter_mut().zip(nodes) {
        if state.index() != INSIDE_WITH_BOTH {
            break;
        }
        (*slot, *state) = (element, E::from_index(USED));
        passed += 1;
    }
    passed
}

struct Walk<'s, E> {
    elements: &'s [E],
    /// Each node's [`unshared`] neighbours.
    left: &'s [E],
    right: &'s [E],
    states: &'s mut [E],
    /// For each degree under `kept_lists`, the nodes that have had it. Stale entries go when they
    /// are drawn. A dead end always finds a degree under 4: some unused node is next to a used one.
    lists: [&'s mut [E]; 4],
    listed: [usize; 4],
    kept_lists: usize,
}

impl<E: Element> Walk<'_, E> {
    /// The first test lets a narrow element type link no code for lists.
    fn has_lists(&self) -> bool {
        E::MAX_LEN > SCAN_LIMIT && self.states.len() > SCAN_LIMIT
    }

    fn is_unused(&self, node: usize) -> bool {
        self.states
            .get(node)
            .is_some_and(|state| state.index() <= LAST_UNUSED)
    }

    fn reset(&mut self) {
        // No node starts under degree 2, so those lists start complete.
        (self.listed, self.kept_lists) = ([0; 4], 2);
        for (node, ((state, &left), &right)) in self
            .states
            .iter_mut()
            .zip(self.left)
            .zip(self.right)
            .enumerate()
        {
            let degree =
                2 + u8::from(left != E::from_index(node)) + u8::from(right != E::from_index(node));
            *state = E::from_index(usize::from(2 * degree + u8::from(degree == 2)));
        }
    }

    fn write(
        &mut self,
        child: &mut [E],
        mut node: usize,
        shared_first: bool,
        pick: &mut impl FnMut(usize) -> usize,
    ) {
        self.reset();
        let mut written = 0;
        loop {
            child[written] = self.elements[node];
            written += 1;
            // There is no choice along a shared stretch, and no other node's degree changes.
            if self.states[node].index() == INSIDE_WITH_ONE {
                self.states[node] = E::from_index(USED);
                let (elements, room) = (self.elements, &mut child[written..]);
                let (passed, next) = if self.is_unused(node + 1) {
                    let passed = pass(
                        self.states[node + 1..]
                            .iter_mut()
                            .zip(&elements[node + 1..]),
                        room,
                    );
                    node += passed;
                    (passed, node + 1)
                } else {
                    let passed = pass(
                        self.states[..node].iter_mut().zip(&elements[..node]).rev(),
                        room,
                    );
                    node -= passed;
                    (passed, node.wrapping_sub(1))
                };
                written += passed;
                if self.is_unused(next) {
                    node = next;
                    continue;
                }
            }
            if written == child.len() {
                return;
            }
            node = self.leave(node, shared_first, pick);
        }
    }

    /// Uses up `node`, and chooses the next.
    #[inline]
    fn leave(
        &mut self,
        node: usize,
        shared_first: bool,
        pick: &mut impl FnMut(usize) -> usize,
    ) -> usize {
        let (here, left, right) = (E::from_index(node), self.left[node], self.right[node]);
        let [before, after] = beside(here, E::from_index(self.states.len() - 1));
        self.states[node] = E::from_index(USED);
        // Ranks sort by preference and then by place, which takes the low 24 bits. A preference is
        // the degree, plus 4 unless the edge goes first; from 8 up, the node is used.
        let mut ranks = [0_u32; 4];
        let neighbours = [
            (before, left == here),
            (after, right == here),
            (left, false),
            (right, false),
        ];
        for (rank, (other, is_shared)) in ranks.iter_mut().zip(neighbours) {
            let state = self.states[other.index()].index() - 2;
            self.states[other.index()] = E::from_index(state);
            let preference = state / 2 + if is_shared && shared_first { 0 } else { 4 };
            *rank = ((preference << 24) + other.index()) as u32;
        }
        for (low, high) in [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)] {
            (ranks[low], ranks[high]) = (ranks[low].min(ranks[high]), ranks[low].max(ranks[high]));
        }
        let best = ranks[0] >> 24;
        if best >= 8 {
            return if self.has_lists() {
                self.restart_from_lists(pick)
            } else {
                self.restart_by_scan(pick)
            };
        }
        let chosen = ranks[pick(ranks.iter().filter(|&&rank| rank >> 24 == best).count())];
        if self.has_lists() {
            for rank in ranks {
                let degree = (rank >> 24) as usize % 4;
                if (rank != chosen) & (rank >> 24 < 8) & (degree < self.kept_lists) {
                    self.list((rank & 0xff_ffff) as usize, degree);
                }
            }
        }
        (chosen & 0xff_ffff) as usize
    }

    #[inline]
    fn list(&mut self, node: usize, degree: usize) {
        self.lists[degree][self.listed[degree]] = E::from_index(node);
        self.listed[degree] += 1;
    }

    /// An unused node of least degree.
    fn restart_by_scan(&self, pick: &mut impl FnMut(usize) -> usize) -> usize {
        let least = self
            .states
            .iter()
            .copied()
            .fold(E::from_index(USED), E::min)
            .index()
            / 2;
        let mut tied = self
            .states
            .iter()
            .enumerate()
            .filter(|(_, state)| state.index() / 2 == least);
        let index = pick(tied.clone().count());
        tied.nth(index).map_or(0, |(node, _)| node)
    }

    /// The same, in constant time on average.
    fn restart_from_lists(&mut self, pick: &mut impl FnMut(usize) -> usize) -> usize {
        let mut degree = 0;
        loop {
            if degree == self.kept_lists {
                // Degree 2 is the least left, and often so common that a few guesses find one.
                let mut guesses = core::iter::repeat_with(|| pick(self.states.len())).take(GUESSES);
                if let Some(node) = guesses.find(|&node| self.states[node].index() / 2 == 2) {
                    return node;
                }
                self.kept_lists = 4;
                for node in 0..self.states.len() {
                    if let degree @ 2..4 = self.states[node].index() / 2 {
                        self.list(node, degree);
                    }
                }
            }
            if self.listed[degree] == 0 {
                degree += 1;
                continue;
            }
            let index = pick(self.listed[degree]);
            self.listed[degree] -= 1;
            let list = &mut *self.lists[degree];
            let node = list[index].index();
            list[index] = list[self.listed[degree]];
            if self.states[node].index() / 2 == degree {
                return node;
            }
        }
    }
}
