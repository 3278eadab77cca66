//! Adaptive operator selection: a bandit draws moves, more often from the arms that have paid. An arm
//! is a kind of move, with a way to choose its places.

use std::hint::select_unpredictable;

use permevo::Element;
use permevo::internal::{Selection, below, two_below};
use permevo::mutation::MoveKind;
use permevo::rand_core::Rng;
use rand_pcg::Pcg64Mcg;

use super::pairs::Pairs;
use super::position::{Change, Position, Rewiring};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Places {
    /// Every pair in turn, in a scattered order, so that none is tried twice before all have been.
    Uniform,
    /// At a distance whose logarithm is uniform.
    Near,
    /// Those that join an item to one that has lately been its neighbour.
    Guided,
}

const UNIFORM_ARMS: usize = MoveKind::ALL.len();
pub(super) const ARM_COUNT: usize = ARMS.len();
const ARMS: [(MoveKind, Places); 12] = [
    (MoveKind::Swap, Places::Uniform),
    (MoveKind::Insertion, Places::Uniform),
    (MoveKind::Reversal, Places::Uniform),
    (MoveKind::ShortBlockMove, Places::Uniform),
    (MoveKind::BlockMove, Places::Uniform),
    (MoveKind::Swap, Places::Guided),
    (MoveKind::Insertion, Places::Guided),
    (MoveKind::Reversal, Places::Guided),
    (MoveKind::ShortBlockMove, Places::Guided),
    (MoveKind::BlockMove, Places::Guided),
    (MoveKind::Swap, Places::Near),
    (MoveKind::Insertion, Places::Near),
];

/// How many of its latest neighbours are kept for each item.
const NEIGHBOURS: usize = 5;
/// A guided draw falls back on a uniform one after this many that fit no move.
const GUIDED_ATTEMPTS: usize = 12;
/// The bandits count in whole numbers, of which this many make a typical gain.
const TYPICAL_GAIN: f64 = 65_536.0;
/// The typical gain is a mean over about this many moves.
const GAIN_MEMORY: f64 = 256.0;

#[derive(Clone, Copy)]
pub(super) struct Arm(usize);

impl Arm {
    pub(super) fn index(self) -> usize {
        self.0
    }

    pub(super) fn kind(self) -> MoveKind {
        ARMS[self.0].0
    }

    #[inline]
    pub(super) fn is_uniform(self) -> bool {
        self.0 < UNIFORM_ARMS
    }
}

pub(super) struct Proposer<E> {
    len: usize,
    all: Selection<ARM_COUNT>,
    /// The other arms only repeat what these find, so these get half of the draws regardless.
    uniform: Selection<UNIFORM_ARMS>,
    mean_gain: f64,
    gains_seen: f64,
    /// The arm in use, and for how many more draws.
    arm: (Arm, u32),
    /// For how many draws an arm is kept. Several let the processor predict its branches.
    pub(super) draws_together: u32,
    pairs: [Pairs; UNIFORM_ARMS],
    neighbours: Vec<[E; NEIGHBOURS]>,
    /// The improvements that each kind of move has brought, in typical gains.
    improvements: [f64; UNIFORM_ARMS],
}

impl<E: Element> Proposer<E> {
    /// For a length of at least 2.
    pub(super) fn new(len: usize, rng: &mut Pcg64Mcg) -> Self {
        let mut any_item = || E::from_index(below(rng, len));
        let neighbours = (0..len).map(|_| std::array::from_fn(|_| any_item()));
        Self {
            len,
            neighbours: neighbours.collect(),
            all: Selection::new(),
            uniform: Selection::new(),
            mean_gain: 0.0,
            gains_seen: 0.0,
            arm: (Arm(0), 0),
            draws_together: 1,
            pairs: MoveKind::ALL.map(|kind| Pairs::new(len, kind, rng)),
            improvements: [0.0; UNIFORM_ARMS],
        }
    }

    #[inline]
    pub(super) fn choose(&mut self, rng: &mut Pcg64Mcg) -> Arm {
        if self.arm.1 == 0 {
            self.arm = (self.choose_afresh(rng), self.draws_together);
        }
        self.arm.1 -= 1;
        self.arm.0
    }

    fn choose_afresh(&mut self, rng: &mut Pcg64Mcg) -> Arm {
        let word = rng.next_u64();
        let fraction = (word >> 32) as u32;
        let among = [self.uniform.choose(fraction), self.all.choose(fraction)];
        let arm = Arm(among[word as usize & 1]);
        self.all.count_tries(arm.0, self.draws_together);
        if arm.is_uniform() {
            self.uniform.count_tries(arm.0, self.draws_together);
        }
        arm
    }

    /// Learns from a move that was taken and changed the cost. One that goes uphill pays too, by moving the walk.
    pub(super) fn credit(&mut self, arm: Arm, rise: f64, rewiring: &Rewiring) {
        for &[first, second] in rewiring.made() {
            self.remember(first, second);
            self.remember(second, first);
        }
        self.gains_seen = (self.gains_seen + 1.0).min(GAIN_MEMORY);
        self.mean_gain += (rise.abs() - self.mean_gain) / self.gains_seen;
        let relative = rise.abs() / self.mean_gain;
        let gain = (relative * TYPICAL_GAIN) as u32;
        self.all.credit(arm.0, gain.into());
        if arm.is_uniform() {
            self.uniform.credit(arm.0, gain.into());
        }
        if rise < 0.0 {
            self.improvements[arm.kind() as usize] += relative;
        }
    }

    /// Each kind with its share of the improvements, greatest first.
    pub(super) fn paying_moves(&self) -> Vec<(MoveKind, f64)> {
        let total: f64 = self.improvements.iter().sum();
        if total <= 0.0 {
            return Vec::new();
        }
        let shares = self.improvements.map(|improvement| improvement / total);
        let kinds = MoveKind::ALL.into_iter().zip(shares);
        let mut moves: Vec<_> = kinds.collect();
        moves.sort_by(|a, b| b.1.total_cmp(&a.1));
        moves
    }

    #[inline]
    fn remember(&mut self, item: usize, neighbour: usize) {
        let neighbour = E::from_index(neighbour);
        let mut carried = neighbour;
        let mut is_shifting = true;
        for slot in &mut self.neighbours[item] {
            let old = *slot;
            *slot = select_unpredictable(is_shifting, carried, old);
            is_shifting &= old != neighbour;
            carried = old;
        }
    }

    #[inline(always)]
    pub(super) fn draw(&mut self, arm: Arm, position: &Position<E>, rng: &mut Pcg64Mcg) -> Change {
        let (kind, places) = ARMS[arm.0];
        if places == Places::Guided {
            for _ in 0..GUIDED_ATTEMPTS {
                if let Some(change) = self.guided(kind, position, rng) {
                    return change;
                }
            }
        }
        let (from, to) = match places {
            Places::Near => self.near_pair(rng),
            _ => self.pairs[kind as usize].next(),
        };
        Change::of(kind.between(from, to, rng))
    }

    #[inline]
    fn near_pair(&self, rng: &mut Pcg64Mcg) -> (usize, usize) {
        let doublings = (self.len - 1).ilog2() as usize;
        let (doubling, direction) = two_below(rng, doublings + 1, 2);
        let least = 1 << doubling;
        let distance = least + below(rng, least.min(self.len - least));
        let first = below(rng, self.len - distance);
        let pairs = [(first, first + distance), (first + distance, first)];
        pairs[direction]
    }

    /// The place of one of an item's latest neighbours.
    #[inline]
    fn neighbour(&self, item: usize, choice: usize, position: &Position<E>) -> usize {
        position.place_of(self.neighbours[item][choice].index())
    }

    #[inline(always)]
    fn guided(&self, kind: MoveKind, position: &Position<E>, rng: &mut Pcg64Mcg) -> Option<Change> {
        // A neighbour is often still there, and a second choice is quicker than another attempt.
        let (from, choice) = two_below(rng, self.len, 2 * NEIGHBOURS * (NEIGHBOURS - 1));
        let first = choice / 2 % NEIGHBOURS;
        let later = 1 + choice / 2 / NEIGHBOURS;
        let first = self.neighbour(position.at(from), first, position);
        let second = self.neighbour(position.at(from), later, position);
        let beside = select_unpredictable(from.abs_diff(first) < 2, second, first);
        if from.abs_diff(beside) < 2 {
            return None;
        }
        // Whether the item goes after its neighbour, or before it.
        let side = choice % 2;
        let displaced = [position.before(beside), position.at(beside + 1)][side];
        match kind {
            MoveKind::Swap => {
                let to = position.place_of(displaced);
                return (to != from).then(|| Change::Swap(from.min(to), from.max(to)));
            }
            MoveKind::Reversal => {
                let start = from.min(beside);
                let end = from.max(beside);
                return Some(Change::Reverse(start + side, end + side));
            }
            _ => {}
        }
        let length = match kind {
            MoveKind::Insertion => 1,
            MoveKind::ShortBlockMove => MoveKind::short_length(rng),
            // The block's far end meets a neighbour too.
            _ => {
                let far = self.neighbour(displaced, below(rng, NEIGHBOURS), position);
                [from.checked_sub(far), far.checked_sub(from)][side]? + 1
            }
        };
        let start = [(from + 1).checked_sub(length), Some(from)][side]?;
        let end = start + length;
        let gap = beside + side;
        match gap {
            _ if gap > end => Some(Change::Exchange(start, end, gap)),
            _ if gap < start && end <= self.len => Some(Change::Exchange(gap, start, end)),
            _ => None,
        }
    }
}
