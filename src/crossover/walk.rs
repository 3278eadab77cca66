//! Edge recombination's walk over the union of the parents' tours.
//!
//! A child starts at its parent's first element. It goes on to the unused neighbour that has the
//! fewest unused neighbours of its own: the least *degree*. At a dead end it restarts from any unused
//! node of least degree.
//!
//! A node is an element's place in A. So its neighbours in A need no table, and the draws do not
//! depend on what the elements are called. Two lanes hold the edges that only B has, and one holds
//! each node's [`State`]:
//!
//! ```text
//! A = p q r s t u     node     0  1  2  3  4  5
//! B = p q r u t s     left     3  ·  ·  0  ·  ·      · is the node itself: that edge is shared
//!                     right    ·  ·  5  ·  ·  2
//!                     degree   3  2  3  3  2  3
//! ```
//!
//! From node 0 the neighbours are 1, 3 and 5, with 1, 2 and 2 unused neighbours left, so the walk
//! goes to 1. That is inside a shared stretch, where there is no choice, and is copied through.

mod state;

use core::hint::select_unpredictable;

use state::{Rank, State};

use crate::Element;
use crate::element::locate;

/// Which neighbours a walk looks at first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Preference {
    /// ER.
    LeastDegree,
    /// EER.
    SharedEdge,
}

/// A dead end always finds a degree under this: some unused node is next to a used one.
const LISTS: usize = 4;
/// No node starts with fewer neighbours.
const LEAST_FRESH_DEGREE: usize = 2;

/// Up to this length a dead end scans every node, which is faster than keeping lists.
const SCAN_LIMIT: usize = 256;

/// With junctions closer than this on average, it is quicker to link every node.
const JUNCTION_SPACING: usize = 24;

/// The nodes of a long stretch that are passed at once.
const CHUNK: usize = 16;

/// Random nodes tried at a dead end before the lists of degrees 2 and 3 are built, which takes O(n).
const GUESSES: usize = 64;

/// `pick(child, tied)` breaks a tie, and must give 0 for a tie of one.
pub(super) fn recombine<E: Element>(
    a: &mut [E],
    b: &mut [E],
    preference: Preference,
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
    let has_long_stretches = is_long::<E>(len) && link_junctions(b, places, left, right);
    if !has_long_stretches {
        link_all(b, places, left, right);
    }
    let mut walk = Walk {
        elements,
        left,
        right,
        states,
        lists,
        listed: [0; LISTS],
        kept_lists: 0,
        has_long_stretches,
    };
    for (index, (child, start)) in [(a, 0), (b, start_of_b)].into_iter().enumerate() {
        walk.write(child, start, preference, &mut |tied| pick(index, tied));
    }
}

/// The first test lets a narrow element type link no code for long permutations.
#[inline]
fn is_long<E: Element>(len: usize) -> bool {
    E::MAX_LEN > SCAN_LIMIT && len > SCAN_LIMIT
}

/// Sets each node's [`unshared`] neighbours.
#[inline]
fn link_all<E: Element>(b: &[E], places: &[E], left: &mut [E], right: &mut [E]) {
    let last = b.len() - 1;
    let mut previous = places[b[last].index()];
    for element in b {
        let node = places[element.index()];
        left[node.index()] = previous;
        right[previous.index()] = node;
        previous = node;
    }
    for (node, (left, right)) in left.iter_mut().zip(right).enumerate() {
        (*left, *right) = unshared(E::from_index(node), E::from_index(last), *left, *right);
    }
}

/// The same, visiting only the ends of the edges that A lacks. It gives up if those are many.
fn link_junctions<E: Element>(b: &[E], places: &[E], left: &mut [E], right: &mut [E]) -> bool {
    let len = b.len();
    for (node, (left, right)) in left.iter_mut().zip(&mut *right).enumerate() {
        *left = E::from_index(node);
        *right = E::from_index(node);
    }
    // The place may be up to one length past the end.
    let node_at = |place: usize| places[b[if place < len { place } else { place - len }].index()];
    let mut place = 0;
    let mut junctions = 0;
    while junctions <= CHUNK + place / JUNCTION_SPACING {
        junctions += 1;
        place += shared_steps(&b[place..], places);
        for end in [place, place + 1] {
            let node = node_at(end);
            let before = node_at(end.checked_sub(1).unwrap_or(len - 1));
            let neighbours = unshared(node, E::from_index(len - 1), before, node_at(end + 1));
            (left[node.index()], right[node.index()]) = neighbours;
        }
        place += 1;
        if place == len {
            return true;
        }
    }
    false
}

/// How many steps from the start of `stretch` go to the next place of A, up or down.
#[inline]
fn shared_steps<E: Element>(stretch: &[E], places: &[E]) -> usize {
    let node = |element: &E| places[element.index()].index();
    let [first, second, ..] = stretch else {
        return 0;
    };
    let step = node(second).wrapping_sub(node(first));
    if step != 1 && step != usize::MAX {
        return 0;
    }
    let mut expected = node(first);
    let follows = |element: &&E| {
        expected = expected.wrapping_add(step);
        node(element) == expected
    };
    stretch[1..].iter().take_while(follows).count()
}

/// The nodes before and after `node` in A.
#[inline]
fn beside<E: Element>(node: E, last: E) -> [E; 2] {
    let before = E::from_index(node.index().wrapping_sub(1)).min(last);
    let after = if node == last {
        E::ZERO
    } else {
        E::from_index(node.index() + 1)
    };
    [before, after]
}

/// A node's neighbours in B, with the node itself first if it shares the edge before it in A, and
/// second if it shares the edge after.
#[inline]
fn unshared<E: Element>(node: E, last: E, left: E, right: E) -> (E, E) {
    let [before, after] = beside(node, last);
    let runs_against_a = (left == after) | (right == before);
    let (left, right) = select_unpredictable(runs_against_a, (right, left), (left, right));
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
        if State::of(*state) != State::UNTOUCHED {
            break;
        }
        *slot = element;
        *state = State::USED.stored();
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
    /// are drawn.
    lists: [&'s mut [E]; LISTS],
    listed: [usize; LISTS],
    kept_lists: usize,
    has_long_stretches: bool,
}

impl<E: Element> Walk<'_, E> {
    fn has_lists(&self) -> bool {
        is_long::<E>(self.states.len())
    }

    /// As [`pass`] from `node`, in whole chunks, which compile to vector instructions.
    #[inline]
    fn pass_chunks(&mut self, node: usize, goes_up: bool, room: &mut [E]) -> usize {
        let mut passed = 0;
        for slots in room.as_chunks_mut::<CHUNK>().0 {
            let first = if goes_up {
                node + 1 + passed
            } else {
                node.wrapping_sub(passed + CHUNK)
            };
            let states = self
                .states
                .get_mut(first..)
                .and_then(|it| it.first_chunk_mut::<CHUNK>());
            let elements = self.elements.get(first..).and_then(|it| it.first_chunk());
            let (Some(states), Some(&elements)) = (states, elements) else {
                break;
            };
            let untouched: E = State::UNTOUCHED.stored();
            if states
                .iter()
                .fold(false, |any, &state| any | (state != untouched))
            {
                break;
            }
            *states = [State::USED.stored(); CHUNK];
            *slots = elements;
            if !goes_up {
                slots.reverse();
            }
            passed += CHUNK;
        }
        passed
    }

    fn is_unused(&self, node: usize) -> bool {
        self.states
            .get(node)
            .is_some_and(|state| State::of(*state).is_unused())
    }

    fn state(&self, node: usize) -> State {
        State::of(self.states[node])
    }

    fn reset(&mut self) {
        self.listed = [0; LISTS];
        // The lists of lesser degrees start empty, and so complete.
        self.kept_lists = LEAST_FRESH_DEGREE;
        let neighbours = self.left.iter().zip(self.right);
        for (node, (state, (&left, &right))) in self.states.iter_mut().zip(neighbours).enumerate() {
            let node = E::from_index(node);
            *state = State::fresh(u8::from(left != node) + u8::from(right != node)).stored();
        }
    }

    fn write(
        &mut self,
        child: &mut [E],
        mut node: usize,
        preference: Preference,
        pick: &mut impl FnMut(usize) -> usize,
    ) {
        self.reset();
        let mut written = 0;
        loop {
            child[written] = self.elements[node];
            written += 1;
            // There is no choice along a shared stretch, and no other node's degree changes.
            if self.state(node) == State::ENTERED {
                self.states[node] = State::USED.stored();
                let elements = self.elements;
                let goes_up = self.is_unused(node + 1);
                if self.has_lists() && self.has_long_stretches {
                    let passed = self.pass_chunks(node, goes_up, &mut child[written..]);
                    node = if goes_up {
                        node + passed
                    } else {
                        node - passed
                    };
                    written += passed;
                }
                let room = &mut child[written..];
                let (passed, next) = if goes_up {
                    let ahead = self.states[node + 1..]
                        .iter_mut()
                        .zip(&elements[node + 1..]);
                    let passed = pass(ahead, room);
                    node += passed;
                    (passed, node + 1)
                } else {
                    let behind = self.states[..node].iter_mut().zip(&elements[..node]).rev();
                    let passed = pass(behind, room);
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
            node = self.leave(node, preference, pick);
        }
    }

    /// Uses up `node`, and chooses the next.
    #[inline]
    fn leave(
        &mut self,
        node: usize,
        preference: Preference,
        pick: &mut impl FnMut(usize) -> usize,
    ) -> usize {
        let here = E::from_index(node);
        let left = self.left[node];
        let right = self.right[node];
        let [before, after] = beside(here, E::from_index(self.states.len() - 1));
        self.states[node] = State::USED.stored();
        let neighbours = [before, after, left, right];
        let mut ranks = [Rank::default(); 4];
        for (slot, (rank, other)) in ranks.iter_mut().zip(neighbours).enumerate() {
            let state = self.state(other.index()).with_one_neighbour_fewer();
            self.states[other.index()] = state.stored();
            let is_shared = (slot == 0 && left == here) || (slot == 1 && right == here);
            *rank = Rank::new(
                other.index(),
                state,
                is_shared && preference == Preference::SharedEdge,
            );
        }
        Rank::sort(&mut ranks);
        let [best, ..] = ranks;
        if !best.is_unused() {
            return if self.has_lists() {
                self.restart_from_lists(pick)
            } else {
                self.restart_by_scan(pick)
            };
        }
        let tied = ranks
            .iter()
            .filter(|rank| rank.preference() == best.preference());
        let chosen = ranks[pick(tied.count())].node();
        if self.has_lists() {
            for rank in ranks {
                // Writing every neighbour, and counting only some, spares a branch.
                let degree = rank.degree();
                let is_listed =
                    (rank.node() != chosen) & rank.is_unused() & (degree < self.kept_lists);
                self.lists[degree][self.listed[degree]] = E::from_index(rank.node());
                self.listed[degree] += usize::from(is_listed);
            }
        }
        chosen
    }

    #[inline]
    fn list(&mut self, node: usize, degree: usize) {
        self.lists[degree][self.listed[degree]] = E::from_index(node);
        self.listed[degree] += 1;
    }

    /// An unused node of least degree.
    fn restart_by_scan(&self, pick: &mut impl FnMut(usize) -> usize) -> usize {
        let states = self.states.iter().copied();
        let least = State::of(states.clone().fold(State::USED.stored(), E::min)).degree();
        let mut tied = states
            .enumerate()
            .filter(|&(_, state)| State::of(state).degree() == least);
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
                if let Some(node) =
                    guesses.find(|&node| self.state(node).degree() == LEAST_FRESH_DEGREE)
                {
                    return node;
                }
                self.kept_lists = LISTS;
                for node in 0..self.states.len() {
                    if let degree @ LEAST_FRESH_DEGREE..LISTS = self.state(node).degree() {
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
            if self.state(node).degree() == degree {
                return node;
            }
        }
    }
}
