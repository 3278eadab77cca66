//! Moves in one list of all the jobs, which a [`Shop`] schedules in turn. It suits any shop, and is
//! slower than moves on single machines.

use permevo::internal::below;
use rand_pcg::Pcg64Mcg;

use super::anneal::Neighbourhood;
use super::scoring::Term;
use crate::constrained::Precedences;
use crate::placement::Placement;

/// How far a near move reaches.
const WINDOW: usize = 12;
/// One move in this many may go anywhere.
const FAR: usize = 4;
/// One move in this many changes a job's machine, where there is a choice. It mostly lets the shop choose again.
const PIN: usize = 8;

/// Schedules jobs one after another.
pub(crate) trait Shop: Sync {
    /// How many numbers say how the machines stand. All are 0 at the start.
    fn state_len(&self) -> usize;

    /// Adds a job, and returns when it ends. `ends` has those of its predecessors.
    fn append(&self, state: &mut [i64], ends: &[i64], placement: Placement) -> i64;

    fn precedences(&self) -> Option<&Precedences> {
        None
    }

    /// How many machines a job may be put on.
    fn alternatives(&self) -> usize {
        1
    }
}

pub(crate) struct List<'a, S> {
    shop: &'a S,
    terms: Vec<Term>,
    /// It keeps the precedences. Its states and sums are those before each place, and after the last.
    current: Schedule,
    /// The same, from the first place that a move changes.
    trial: Schedule,
    /// By job. Outside a trial they are the current ones.
    ends: Vec<i64>,
}

#[derive(Clone, Default)]
struct Schedule {
    list: Vec<Placement>,
    states: Vec<i64>,
    sums: Vec<i64>,
    /// By place.
    ends: Vec<i64>,
}

impl<S> Clone for List<'_, S> {
    fn clone(&self) -> Self {
        Self::new(self.shop)
    }
}

impl<'a, S> List<'a, S> {
    pub(crate) fn new(shop: &'a S) -> Self {
        Self {
            shop,
            terms: Vec::new(),
            current: Schedule::default(),
            trial: Schedule::default(),
            ends: Vec::new(),
        }
    }
}

impl<S: Shop> List<'_, S> {
    /// The last place, on the way to `to`, that the job at `from` can move to.
    fn reach(&self, from: usize, to: usize) -> usize {
        let Some(precedences) = self.shop.precedences() else {
            return to;
        };
        let job = |place: usize| self.current.list[place].item;
        if from < to {
            let blocked = (from + 1..=to).find(|&it| precedences.requires(job(from), job(it)));
            blocked.map_or(to, |it| it - 1)
        } else {
            let blocked = (to..from).rfind(|&it| precedences.requires(job(it), job(from)));
            blocked.map_or(to, |it| it + 1)
        }
    }

    /// Changes the trial's list, and returns the first place that differs.
    fn draw(&mut self, rng: &mut Pcg64Mcg) -> Option<usize> {
        let len = self.terms.len();
        let from = below(rng, len);
        let alternatives = self.shop.alternatives();
        if alternatives > 1 && below(rng, PIN) == 0 {
            let machine = Some(below(rng, PIN * alternatives)).filter(|&it| it < alternatives);
            let old = std::mem::replace(&mut self.trial.list[from].machine, machine);
            return (old != machine).then_some(from);
        }
        let wanted = if below(rng, FAR) == 0 {
            below(rng, len)
        } else {
            (from + below(rng, 2 * WINDOW + 1))
                .checked_sub(WINDOW)
                .filter(|&it| it < len)?
        };
        let to = self.reach(from, wanted);
        if below(rng, 2) == 0 && self.reach(to, from) == from {
            self.trial.list.swap(from, to);
        } else if from < to {
            self.trial.list[from..=to].rotate_left(1);
        } else {
            self.trial.list[to..=from].rotate_right(1);
        }
        (from != to).then_some(from.min(to))
    }

    /// Schedules the trial from place `first`, and keeps it unless its energy passes `most`.
    fn follow(&mut self, first: usize, most: i64) {
        let Self {
            shop,
            terms,
            current,
            trial,
            ends,
        } = self;
        let width = shop.state_len();
        let mut sum = current.sums[first];
        let mut place = first;
        trial.states[first * width..][..width]
            .copy_from_slice(&current.states[first * width..][..width]);
        while place < terms.len() && sum <= most {
            let placement = trial.list[place];
            let (before, after) = trial.states[place * width..].split_at_mut(width);
            after[..width].copy_from_slice(before);
            let end = shop.append(&mut after[..width], ends, placement);
            ends[placement.item] = end;
            trial.ends[place] = end;
            sum += terms[placement.item].at(end);
            place += 1;
            trial.sums[place] = sum;
        }
        if sum <= most {
            current.list[first..].copy_from_slice(&trial.list[first..]);
            current.ends[first..].copy_from_slice(&trial.ends[first..]);
            current.sums[first + 1..].copy_from_slice(&trial.sums[first + 1..]);
            current.states[first * width..].copy_from_slice(&trial.states[first * width..]);
        } else {
            trial.list[first..].copy_from_slice(&current.list[first..]);
            for (placement, &end) in current.list[first..].iter().zip(&current.ends[first..]) {
                ends[placement.item] = end;
            }
        }
    }
}

impl<S: Shop> Neighbourhood for List<'_, S> {
    fn reset(&mut self, order: &[u32], terms: &[Term]) {
        let len = order.len();
        self.terms = terms.into();
        self.ends = vec![0; len];
        self.current = Schedule {
            list: Placement::all_in(order).collect(),
            states: vec![0; (len + 1) * self.shop.state_len()],
            sums: vec![0; len + 1],
            ends: vec![0; len],
        };
        self.trial = self.current.clone();
        self.follow(0, i64::MAX);
    }

    fn try_move(&mut self, threshold: i64, rng: &mut Pcg64Mcg) {
        if let Some(first) = self.draw(rng) {
            self.follow(first, self.energy().saturating_add(threshold));
        }
    }

    fn energy(&self) -> i64 {
        self.current.sums[self.terms.len()]
    }

    fn write_order(&self, order: &mut Vec<u32>) {
        order.clear();
        order.extend(
            self.current
                .list
                .iter()
                .map(|it| it.entry(self.terms.len())),
        );
    }
}
