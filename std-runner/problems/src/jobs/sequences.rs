//! Moves in the machines' own sequences, for jobs that do not wait for each other.
//!
//! Every move exchanges two blocks, of which one may be empty: on one machine, or between two. A block is a job, a
//! few jobs, a batch of one family, or all the rest of a machine. Only the jobs from a move's first place are
//! timed, and only until one ends as it did before.

use std::ops::Range;

use permevo::internal::below;
use rand_pcg::Pcg64Mcg;

use super::{Job, Jobs};
use crate::timetable::anneal::Neighbourhood;
use crate::timetable::scoring::Term;
use crate::{Costing, Placement};

// Each of these is a share of the moves, in per cent.
const BETWEEN_MACHINES: usize = 75;
const OF_TAILS: usize = 30;
const OF_BLOCKS: usize = 35;
const SWAPS: usize = 45;
const FAR: usize = 30;

/// How many places a near move reaches on its own machine, and on another.
const WINDOW: usize = 12;
const WINDOW_ACROSS: usize = 2;

/// All that timing needs of a job, so that a sequence is read straight through.
#[derive(Clone, Copy)]
struct Entry {
    job: Job,
    term: Term,
    item: usize,
}

/// How a machine stands after some of its jobs.
#[derive(Clone, Copy, Default)]
struct State {
    end: i64,
    class: usize,
    energy: i64,
}

#[derive(Clone)]
struct Machine {
    entries: Vec<Entry>,
    /// Before each entry, and after the last.
    states: Vec<State>,
}

#[derive(Clone)]
pub(super) struct Sequences<'a> {
    jobs: &'a Jobs,
    machines: Vec<Machine>,
    energy: i64,
    spare: Vec<Entry>,
}

#[inline(always)]
fn chance(rng: &mut Pcg64Mcg, per_cent: usize) -> bool {
    below(rng, 100) < per_cent
}

impl Machine {
    fn len(&self) -> usize {
        self.entries.len()
    }

    /// The first place at which the machine is free no sooner than `time`.
    fn place_at(&self, time: i64) -> usize {
        self.states.partition_point(|it| it.end < time)
    }

    /// Any place from about the job's release on.
    fn far_place(&self, job: Job, rng: &mut Pcg64Mcg) -> usize {
        let first = self.place_at(job.release).saturating_sub(2);
        first + below(rng, self.len() + 1 - first)
    }

    /// The job at `place`, or a block round it.
    #[inline(always)]
    fn block(&self, place: usize, rng: &mut Pcg64Mcg) -> Range<usize> {
        if !chance(rng, OF_BLOCKS) {
            return place..place + 1;
        }
        let is_alike = |it: &&Entry| it.job.class == self.entries[place].job.class;
        let start = || {
            place
                - self.entries[..place]
                    .iter()
                    .rev()
                    .take_while(is_alike)
                    .count()
        };
        let end = || place + self.entries[place..].iter().take_while(is_alike).count();
        match below(rng, 4) {
            0 => place..end(),
            1 => start()..place + 1,
            2 => start()..end(),
            _ => place..self.len().min(place + 2 + below(rng, 3)),
        }
    }

    /// What is exchanged with a block that moves to `place`.
    #[inline(always)]
    fn counterpart(&self, place: usize, rng: &mut Pcg64Mcg) -> Range<usize> {
        if place < self.len() && chance(rng, SWAPS) {
            self.block(place, rng)
        } else {
            place..place
        }
    }
}

impl<'a> Sequences<'a> {
    pub(super) fn new(jobs: &'a Jobs) -> Self {
        Self {
            jobs,
            machines: Vec::new(),
            energy: 0,
            spare: Vec::new(),
        }
    }

    #[inline(always)]
    fn after(&self, state: State, entry: &Entry) -> State {
        let Job {
            duration,
            release,
            class,
        } = entry.job;
        let end = release.max(state.end + self.jobs.changeover(state.class, class)) + duration;
        State {
            end,
            class,
            energy: state.energy + entry.term.at(end),
        }
    }

    #[inline(always)]
    fn after_all(&self, state: State, entries: &[Entry]) -> State {
        entries
            .iter()
            .fold(state, |state, entry| self.after(state, entry))
    }

    /// How much the machine's energy rises, if it stood at `state` before its place `first`. Once that is sure
    /// to pass `threshold`, the answer is only some number that does.
    #[inline(always)]
    fn rise(&self, mut state: State, machine: &Machine, first: usize, threshold: i64) -> i64 {
        let mut rise = state.energy - machine.states[first].energy;
        for (entry, old) in machine.entries[first..]
            .iter()
            .zip(&machine.states[first + 1..])
        {
            state = self.after(state, entry);
            rise = state.energy - old.energy;
            if state.end == old.end || (state.end > old.end && rise > threshold) {
                break;
            }
        }
        rise
    }

    fn retime(&mut self, machine: usize, first: usize) {
        let mut states = std::mem::take(&mut self.machines[machine].states);
        states.truncate(first + 1);
        let mut state = states[first];
        states.extend(self.machines[machine].entries[first..].iter().map(|entry| {
            state = self.after(state, entry);
            state
        }));
        self.machines[machine].states = states;
    }

    fn try_within(
        &mut self,
        index: usize,
        block: Range<usize>,
        threshold: i64,
        rng: &mut Pcg64Mcg,
    ) -> Option<()> {
        let machine = &self.machines[index];
        let place = if chance(rng, FAR) {
            machine.far_place(machine.entries[block.start].job, rng)
        } else if below(rng, 2) == 0 {
            block.start.checked_sub(1 + below(rng, WINDOW))?
        } else {
            Some(block.end + below(rng, WINDOW)).filter(|&it| it <= machine.len())?
        };
        let other = machine.counterpart(place, rng);
        let [first, second] = if block.end <= other.start {
            [block, other]
        } else {
            [other, block]
        };
        let between = machine.entries.get(first.end..second.start)?;
        let parts = [
            &machine.entries[second.clone()],
            between,
            &machine.entries[first.clone()],
        ];
        let state = parts
            .into_iter()
            .fold(machine.states[first.start], |state, part| {
                self.after_all(state, part)
            });
        let rise =
            Some(self.rise(state, machine, second.end, threshold)).filter(|&it| it <= threshold)?;
        let span = &mut self.machines[index].entries[first.start..second.end];
        span.rotate_left(first.len());
        span[..second.end - first.end].rotate_left(second.start - first.end);
        self.retime(index, first.start);
        self.energy += rise;
        Some(())
    }

    fn try_between(
        &mut self,
        index: usize,
        mut block: Range<usize>,
        threshold: i64,
        rng: &mut Pcg64Mcg,
    ) -> Option<()> {
        let count = self.machines.len();
        let other_index = (index + 1 + below(rng, count - 1)) % count;
        let [own, other] = [index, other_index].map(|it| &self.machines[it]);
        let is_of_tails = chance(rng, OF_TAILS);
        let place = if !is_of_tails && chance(rng, FAR) {
            other.far_place(own.entries[block.start].job, rng)
        } else {
            let level = other.place_at(own.states[block.start].end);
            (level + below(rng, 2 * WINDOW_ACROSS))
                .saturating_sub(WINDOW_ACROSS)
                .min(other.len())
        };
        let counterpart = if is_of_tails {
            place..other.len()
        } else {
            other.counterpart(place, rng)
        };
        let rise = if is_of_tails {
            block.end = own.len();
            // Each tail is timed against its old machine, where it may fall back into step.
            let [ours, theirs] = [own.states[block.start], other.states[place]];
            let first = self.rise(
                State {
                    energy: theirs.energy,
                    ..ours
                },
                other,
                place,
                i64::MAX,
            );
            first
                + self.rise(
                    State {
                        energy: ours.energy,
                        ..theirs
                    },
                    own,
                    block.start,
                    threshold - first,
                )
        } else {
            let ours = self.after_all(own.states[block.start], &other.entries[counterpart.clone()]);
            let theirs =
                self.after_all(other.states[counterpart.start], &own.entries[block.clone()]);
            let first = self.rise(ours, own, block.end, i64::MAX);
            first + self.rise(theirs, other, counterpart.end, threshold - first)
        };
        if rise > threshold {
            return None;
        }
        let [own, other] = self.machines.get_disjoint_mut([index, other_index]).ok()?;
        self.spare.clear();
        self.spare.extend_from_slice(&own.entries[block.clone()]);
        own.entries.splice(
            block.clone(),
            other.entries[counterpart.clone()].iter().copied(),
        );
        other
            .entries
            .splice(counterpart.clone(), self.spare.iter().copied());
        self.retime(index, block.start);
        self.retime(other_index, counterpart.start);
        self.energy += rise;
        Some(())
    }
}

impl Neighbourhood for Sequences<'_> {
    fn reset(&mut self, order: &[u32], terms: &[Term]) {
        let idle = Machine {
            entries: Vec::new(),
            states: vec![State::default()],
        };
        self.machines = vec![idle; self.jobs.sheet.machines];
        for Placement { item, machine } in
            self.jobs.placed(order).into_iter().map(|it| it.placement)
        {
            self.machines[machine.unwrap_or(0)].entries.push(Entry {
                job: self.jobs.jobs[item],
                term: terms[item],
                item,
            });
        }
        (0..self.machines.len()).for_each(|machine| self.retime(machine, 0));
        self.energy = self
            .machines
            .iter()
            .map(|it| it.states[it.len()].energy)
            .sum();
    }

    #[inline(always)]
    fn try_move(&mut self, threshold: i64, rng: &mut Pcg64Mcg) {
        let index = below(rng, self.machines.len());
        let machine = &self.machines[index];
        if machine.entries.is_empty() {
            return;
        }
        let block = machine.block(below(rng, machine.len()), rng);
        if self.machines.len() > 1 && chance(rng, BETWEEN_MACHINES) {
            self.try_between(index, block, threshold, rng);
        } else {
            self.try_within(index, block, threshold, rng);
        }
    }

    fn energy(&self) -> i64 {
        self.energy
    }

    fn write_order(&self, order: &mut Vec<u32>) {
        order.clear();
        for (index, machine) in self.machines.iter().enumerate() {
            let placed = |it: &Entry| Placement {
                item: it.item,
                machine: Some(index),
            };
            order.extend(
                machine
                    .entries
                    .iter()
                    .map(|it| placed(it).entry(self.jobs.len())),
            );
        }
    }
}
