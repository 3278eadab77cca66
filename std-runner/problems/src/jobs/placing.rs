//! From an order to a machine for each job.

use permevo::Element;
use permevo_engine::text::Quoted;
use permevo_search::topological_order;

use super::{Job, JobSheet, Jobs};
use crate::constrained::Precedences;
use crate::timetable::Operation;
use crate::timetable::list::Shop;
use crate::{Costing, Error, Names, Placement};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{0} is listed before {1}, and must come after it")]
    TooEarly(Quoted, Quoted),
    #[error("{0} is on machine {1}, and the problem has fewer")]
    NoMachine(Quoted, usize),
    #[error("the machines' orders and the precedences form a cycle: {}", Vec::from_iter(.0.iter().map(Quoted::to_string)).join(" before "))]
    Deadlock(Vec<Quoted>),
}

/// A job with its machine fixed, and its end in whole units.
pub(super) struct Placed {
    pub(super) placement: Placement,
    pub(super) end: i64,
}

impl Jobs {
    /// A state is when each machine is free, and then the class of each one's last job. Returns the machine, and the end.
    #[inline(always)]
    fn place(&self, state: &mut [i64], ends: &[i64], placement: Placement) -> (usize, i64) {
        let Job {
            duration,
            release,
            class,
        } = self.jobs[placement.item];
        let (free_at, last_class) = state.split_at_mut(self.sheet.machines);
        let predecessors = self.sheet.precedences.predecessors[placement.item].iter();
        let earliest = predecessors.map(|&it| ends[it]).fold(release, i64::max);
        // Among equal starts the least changeover wins, and then the machine that would wait least.
        let rank = |machine: usize| {
            let changeover = self.changeover(last_class[machine] as usize, class);
            (
                earliest.max(free_at[machine] + changeover),
                changeover,
                -free_at[machine],
            )
        };
        let first_to_start = || {
            (0..self.sheet.machines)
                .min_by_key(|&it| rank(it))
                .unwrap_or(0)
        };
        let machine = placement.machine.unwrap_or_else(first_to_start);
        let end = rank(machine).0 + duration;
        free_at[machine] = end;
        last_class[machine] = class as i64;
        (machine, end)
    }

    /// The order, with each job's predecessors brought before it.
    pub(super) fn admissible<E: Element>(&self, order: &[E]) -> Vec<Placement> {
        let list: Vec<_> = Placement::all_in(order).collect();
        match self.precedences() {
            Some(precedences) => sorted(&list, precedences, |_| None).unwrap_or(list),
            None => list,
        }
    }

    pub(super) fn placed<E: Element>(&self, order: &[E]) -> Vec<Placed> {
        let mut state = vec![0; self.state_len()];
        let mut ends = vec![0; self.len()];
        let place = |placement: Placement| {
            let (machine, end) = self.place(&mut state, &ends, placement);
            ends[placement.item] = end;
            Placed {
                placement: Placement {
                    machine: Some(machine),
                    ..placement
                },
                end,
            }
        };
        self.admissible(order).into_iter().map(place).collect()
    }

    /// The whole numbers choose the machines, and the user's own give the times.
    pub(super) fn operations(&self, order: &[u32]) -> Vec<Operation> {
        let placed = self.placed(order).into_iter().map(|it| it.placement);
        self.sheet
            .operations(placed.map(|it| (it.item, it.machine.unwrap_or(0))))
    }

    pub(super) fn check_given(&self, order: &[u32], names: &Names) -> Result<(), Error> {
        let mut is_listed = vec![false; order.len()];
        for Placement { item, machine } in Placement::all_in(order) {
            let mut predecessors = self.sheet.precedences.predecessors[item].iter();
            if let Some(&first) = predecessors.find(|&&it| !is_listed[it]) {
                return Err(Error::failure(Fault::TooEarly(
                    names.quoted(item),
                    names.quoted(first),
                )));
            }
            if let Some(machine) = machine.filter(|&it| it >= self.sheet.machines) {
                return Err(Error::failure(Fault::NoMachine(
                    names.quoted(item),
                    machine + 1,
                )));
            }
            is_listed[item] = true;
        }
        Ok(())
    }

    /// Each way to cut an order into the machines' sequences. They are alike, so only one numbering of them is tried.
    pub(super) fn for_each_split(&self, order: &[u32], visit: &mut dyn FnMut(&[u32])) {
        for cuts in (0..1_u32 << (order.len() - 1))
            .filter(|it| (it.count_ones() as usize) < self.sheet.machines)
        {
            let machine_at = |place: usize| (cuts & ((1 << place) - 1)).count_ones() as usize;
            let firsts =
                (0..order.len()).filter(|&it| it == 0 || machine_at(it) > machine_at(it - 1));
            if !firsts.map(|place| order[place]).is_sorted() {
                continue;
            }
            let placed = |(item, place): (&u32, usize)| Placement {
                item: item.index(),
                machine: Some(machine_at(place)),
            };
            let list: Vec<_> = order.iter().zip(0..).map(placed).collect();
            if let Ok(order) = self.sheet.interleaved(&list) {
                visit(&order);
            }
        }
    }
}

impl JobSheet {
    /// One order that keeps each machine's own and the precedences, or else a cycle of jobs.
    fn interleaved(&self, list: &[Placement]) -> Result<Vec<u32>, Vec<usize>> {
        let mut latest = vec![None; self.machines];
        let before = |place: usize| latest[list[place].machine?].replace(place);
        let sorted = sorted(list, &self.precedences, before)?;
        Ok(sorted.into_iter().map(|it| it.entry(list.len())).collect())
    }

    /// The order for a list in which only each machine's own jobs are in turn.
    pub fn order_of(&self, list: &[Placement], names: &Names) -> Result<Vec<u32>, Error> {
        let named = |cycle: Vec<usize>| cycle.into_iter().map(|it| names.quoted(it)).collect();
        self.interleaved(list)
            .map_err(|cycle| Error::failure(Fault::Deadlock(named(cycle))))
    }
}

/// The list with each job after its predecessors, and after the one at the place `also_after`. Failing that, a cycle of jobs.
fn sorted(
    list: &[Placement],
    precedences: &Precedences,
    mut also_after: impl FnMut(usize) -> Option<usize>,
) -> Result<Vec<Placement>, Vec<usize>> {
    let mut places = vec![0; list.len()];
    for (place, placement) in list.iter().enumerate() {
        places[placement.item] = place;
    }
    let before = |place: usize| {
        let predecessors = precedences.predecessors[list[place].item].iter();
        predecessors
            .map(|&it| places[it])
            .chain(also_after(place))
            .collect()
    };
    match topological_order(&Vec::from_iter((0..list.len()).map(before))) {
        Ok(places) => Ok(places.into_iter().map(|it| list[it]).collect()),
        Err(cycle) => Err(cycle.into_iter().map(|it| list[it].item).collect()),
    }
}

impl Shop for Jobs {
    fn state_len(&self) -> usize {
        2 * self.sheet.machines
    }

    #[inline(always)]
    fn append(&self, state: &mut [i64], ends: &[i64], placement: Placement) -> i64 {
        self.place(state, ends, placement).1
    }

    fn precedences(&self) -> Option<&Precedences> {
        Some(&*self.sheet.precedences).filter(|it| !it.is_empty())
    }

    fn alternatives(&self) -> usize {
        self.sheet.machines
    }
}
