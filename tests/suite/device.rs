//! What fits a search into a device: bounded work, told costs, run-time lengths, the user's items.

use std::cell::Cell;

use permevo::crossover::{Crossover, HeurX, NoCrossover, Ox, Pmx};
use permevo::evolve::{AdaptiveEa, AskTell, Buffers, Member, Pool, Slot, SteadyStateGa, Storage};
use permevo::mutation::{Insertion, Move, Mutation, Reversal, Swap};
use permevo::{
    Cost, Error, Mixed, Permutation, PermutationVec, PermutationView, Scratch, ScratchView,
    heapless,
};

use crate::common::*;

fn descents(order: &PermutationView) -> usize {
    order.windows(2).filter(|two| two[0] > two[1]).count()
}

fn owned<'a>(members: impl Iterator<Item = (&'a PermutationView, usize)>) -> Vec<(Vec<u8>, usize)> {
    members
        .map(|(order, cost)| (order.to_vec(), cost))
        .collect()
}

#[test]
fn steps_slices_told_costs_and_lent_memory_give_one_result() {
    for population in [2, 9] {
        let mut genes = vec![0; (2 * population + 1) * 15];
        let mut members = vec![Member::EMPTY; 2 * population + 1];
        let mut scratch = Scratch::<15>::new();
        let buffers = Buffers::new(15, population, &mut genes, &mut members, &mut scratch).unwrap();
        let mut whole = AdaptiveEa::new(buffers, Ox, Swap, descents, rng(1)).unwrap();
        let [mut first, mut second] = [const { Storage::<20, 12, usize>::new() }; 2];
        let mut sliced = AdaptiveEa::new(
            first.buffers_for(15, population).unwrap(),
            Ox,
            Swap,
            descents,
            rng(1),
        )
        .unwrap();
        let mut told = AskTell::new(
            second.buffers_for(15, population).unwrap(),
            Ox,
            Swap,
            rng(1),
        );
        assert!(told.best().is_none() && told.members().next().is_none());

        for generation in 1..=60 {
            whole.step().unwrap();
            while sliced.generation() < generation {
                let before = sliced.evaluations();
                sliced.advance(2).unwrap();
                assert!(sliced.evaluations() - before <= 2);
            }
            while told.generation() < generation {
                let asked: Vec<_> = told
                    .ask()
                    .unwrap()
                    .map(|(ticket, order)| (ticket, descents(order)))
                    .collect();
                // Half of them, backwards; the rest are asked for again.
                for &(ticket, cost) in asked.iter().rev().step_by(2) {
                    told.tell(ticket, cost).unwrap();
                    assert!(told.tell(ticket, cost).is_err());
                }
            }
            assert_eq!(told.best(), Some((whole.best(), whole.best_cost())));
            assert_eq!(
                (sliced.best(), sliced.best_cost()),
                (whole.best(), whole.best_cost())
            );
            assert_eq!(
                [owned(sliced.members()), owned(told.members())],
                [(); 2].map(|()| owned(whole.members()))
            );
            assert_eq!(
                [sliced.evaluations(), told.evaluations()],
                [whole.evaluations(); 2]
            );
        }
    }
}

#[test]
fn a_ticket_goes_stale_when_costs_are_forgotten() {
    let mut storage = Storage::<5, 3, usize>::new();
    let mut ea = AskTell::new(storage.buffers(), Ox, Swap, rng(1));
    let tickets: Vec<_> = ea.ask().unwrap().map(|(ticket, _)| ticket).collect();
    ea.tell(tickets[0], 1).unwrap();
    ea.forget_costs();
    assert!(ea.tell(tickets[1], 1).is_err());
    assert_eq!(ea.ask().unwrap().count(), 3);
}

#[test]
fn given_orders_are_members_and_changed_costs_are_followed() {
    let first = Cell::new(0);
    let calls = Cell::new(0);
    let cost = |order: &PermutationView| {
        calls.set(calls.get() + 1);
        descents(order) + 100 * usize::from(order[0] != first.get())
    };
    let sorted = Permutation::<8>::identity();
    let other = Permutation::<8>::new([7, 0, 1, 2, 3, 4, 5, 6]).unwrap();
    let mut storage = Storage::<8, 10, usize>::new();
    let buffers = storage
        .buffers()
        .starting_from(&other)
        .unwrap()
        .starting_from(&sorted)
        .unwrap();
    let mut ea = AdaptiveEa::new(buffers, Pmx, Insertion, cost, rng(1)).unwrap();
    assert_eq!(
        owned(ea.members())[..2],
        [(other.to_vec(), 101), (sorted.to_vec(), 0)]
    );
    ea.advance(1).unwrap();
    first.set(7);
    ea.reevaluate().unwrap();
    assert_eq!(
        (ea.best(), ea.best_cost(), ea.generation()),
        (&*other, 1, 0)
    );
    first.set(3);
    ea.reevaluate().unwrap();
    (0..200).try_for_each(|_| ea.step()).unwrap();
    assert_eq!(
        (ea.best()[0], ea.best_cost(), ea.evaluations()),
        (3, 1, calls.get())
    );

    let full = storage
        .buffers_for(8, 2)
        .unwrap()
        .starting_from(&other)
        .unwrap()
        .starting_from(&other)
        .unwrap();
    assert_eq!(
        full.starting_from(&other).unwrap_err().to_string(),
        "the population has room for 2, and 3 are needed"
    );
    assert!(storage.buffers_for(9, 2).is_err() && storage.buffers_for(8, 1).is_err());

    calls.set(0);
    first.set(0);
    let mut genes = [0; 8 * 8];
    let mut slots = [Slot::EMPTY; 6];
    let mut scratch = Scratch::<8>::new();
    let pool = Pool::new(8, 6, &mut genes, &mut slots, &mut scratch).unwrap();
    let mut ga =
        SteadyStateGa::new(pool, HeurX::new(|_: &[u8], next: u8| next), 2, cost, rng(1)).unwrap();
    ga.adopt(&other).and_then(|()| ga.adopt(&sorted)).unwrap();
    assert_eq!(ga.best(), &*sorted);
    first.set(7);
    ga.reevaluate().unwrap();
    assert_eq!(
        (ga.best(), ga.best_cost(), ga.evaluations()),
        (&*other, 1, calls.get())
    );
    let mut members = owned(ga.members());
    assert!(
        members.len() == 6
            && members
                .iter()
                .all(|(order, told)| *told == cost(view(order)))
    );
    // The heap holds, so the worst is the one to go.
    ga.adopt(&other).unwrap();
    let mut after = owned(ga.members());
    [&mut members, &mut after]
        .into_iter()
        .for_each(|list| list.sort_by_key(|member| member.1));
    assert!(
        after[1..]
            .iter()
            .map(|it| it.1)
            .eq(members[..5].iter().map(|it| it.1))
    );
}

/// Fails while its flag is set.
struct Flaky<'a>(&'a Cell<bool>);

impl Cost for Flaky<'_> {
    type Value = usize;

    fn cost(&mut self, order: &PermutationView, _: &mut ScratchView) -> Result<usize, Error> {
        if self.0.get() {
            Err(Error::Overflow)
        } else {
            Ok(descents(order))
        }
    }
}

#[test]
fn a_failed_cost_loses_no_member() {
    let fails = Cell::new(false);
    let mut storage = Storage::<8, 10, usize>::new();
    let mut ea = AdaptiveEa::new(storage.buffers(), Pmx, Swap, Flaky(&fails), rng(1)).unwrap();
    let before = owned(ea.members());
    fails.set(true);
    assert!(ea.step().is_err() && owned(ea.members()) == before);
    assert!(ea.reevaluate().is_err());
    fails.set(false);
    ea.step().unwrap();
    assert_eq!((owned(ea.members()), ea.generation()), (before, 0));
}

#[test]
fn a_failed_restart_goes_back_to_the_best() {
    let fails = Cell::new(false);
    let mut storage = permevo::local::Storage::<8>::new();
    let sorted = Permutation::<8>::identity();
    let buffers = storage.buffers().starting_from(&sorted).unwrap();
    let climber = permevo::local::Climber::new(buffers, Swap, Flaky(&fails), rng(1)).unwrap();
    let mut climber = climber.with_restarts(1);
    // No swap gains, so the evaluation after all 28 is a restart's.
    climber.advance(28).unwrap();
    fails.set(true);
    assert!(climber.advance(1).is_err());
    fails.set(false);
    let before = climber.evaluations();
    climber.reevaluate().unwrap();
    // At its best, a climber has one order to cost and not two.
    assert_eq!(climber.evaluations(), before + 1);
    assert_eq!(climber.best(), &*sorted);
}

#[test]
fn a_mix_draws_by_weight() {
    let mixed = Mixed::new((Swap, 1), (Reversal, 2))
        .unwrap()
        .or(Insertion, 5)
        .unwrap();
    let kind = |change: Move<'_>| {
        [
            matches!(change, Move::Swap(..)),
            matches!(change, Move::Reverse { .. }),
        ]
    };
    let weights = Counts::from([
        ([true, false], 1.0),
        ([false, true], 2.0),
        ([false, false], 5.0),
    ]);
    let rng = &mut rng(1);
    let scratch = &mut Scratch::<9>::new();
    assert_distribution("draw", &weights, || {
        kind(mixed.draw(9, scratch, rng).unwrap())
    });
    assert_distribution("mutate", &weights, || {
        kind(
            mixed
                .mutate(&mut Permutation::<9>::identity(), scratch, rng)
                .unwrap(),
        )
    });

    let seldom = Mixed::new((NoCrossover, 3), (Pmx, 1)).unwrap();
    assert_distribution("cross", &Counts::from([(false, 3.0), (true, 1.0)]), || {
        let mut a = Permutation::<2>::identity();
        seldom
            .cross(
                &mut a,
                &mut Permutation::<2>::new([1, 0]).unwrap(),
                scratch,
                rng,
            )
            .unwrap();
        a[0] == 1
    });
    assert!(Crossover::<u8>::is_active(&seldom));
    assert!(!Crossover::<u8>::is_active(
        &Mixed::new((NoCrossover, 1), (NoCrossover, 0)).unwrap()
    ));
    assert!(
        Mixed::new((Swap, 0), (Swap, 0)).is_err()
            && Mixed::new((Swap, u32::MAX), (Swap, 2)).is_err()
    );
}

#[test]
fn items_are_put_in_order() {
    let rng = &mut rng(1);
    for len in LENGTHS.into_iter().chain([2000]) {
        let rotated = (0..len).map(|place| (place + 1) % len).collect();
        for order in [random(len, rng), rotated, (0..len).collect()] {
            let order = typed::<u16>(&order);
            let mut items: Vec<_> = (0..len).map(|item| item.to_string()).collect();
            let expected: Vec<_> = order.iter().map(u16::to_string).collect();
            assert!(view(&order).in_order(&items).unwrap().eq(&expected));
            view(&order).reorder(&mut items).unwrap();
            assert_eq!(items, expected);
        }
    }
    let error = Permutation::<3>::identity()
        .reorder(&mut ['a'])
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "the slice `items` holds 1, and must hold 3"
    );
    assert!(Permutation::<3>::identity().in_order(&['a']).is_err());
}

#[test]
fn a_bounded_permutation_stays_one() {
    let mut order = PermutationVec::<4>::try_from(heapless::Vec::from([1, 2, 0])).unwrap();
    order.push().unwrap();
    assert_eq!(
        order.push().unwrap_err().to_string(),
        "the order has room for 4, and 5 are needed"
    );
    assert!(order.remove(4).is_err());
    order.remove(1).unwrap();
    assert_eq!(format!("{order} {order:?}"), "1 0 2 [1, 0, 2]");
    assert!(
        std::collections::HashSet::from([order.clone()])
            .contains::<PermutationView>(order.as_ref())
    );
    assert!(
        (&order)
            .into_iter()
            .eq(&heapless::Vec::<u8, 4>::from(order.clone()))
    );
    assert!(PermutationVec::<4>::try_from(heapless::Vec::from([1, 1])).is_err());
    assert!(PermutationVec::<2>::try_from([0, 1, 2].as_slice()).is_err());
    assert_eq!(PermutationVec::<256>::identity(256).unwrap()[255], 255);
}

#[test]
#[cfg(feature = "arrayvec")]
fn an_arrayvec_converts_both_ways() {
    let elements = arrayvec::ArrayVec::<u8, 4>::from_iter([1, 0]);
    let order = PermutationVec::try_from(elements.clone()).unwrap();
    assert_eq!(arrayvec::ArrayVec::<u8, 4>::from(order), elements);
    assert!(PermutationVec::try_from(arrayvec::ArrayVec::<u8, 4>::from_iter([1, 2])).is_err());
}

#[test]
#[cfg(feature = "serde")]
fn only_a_permutation_is_deserialised() {
    let order: Permutation<3> = serde_json::from_str("[2,0,1]").unwrap();
    let bounded: PermutationVec<9> = serde_json::from_str("[2,0,1]").unwrap();
    assert_eq!(
        serde_json::to_string(&(&order, &bounded)).unwrap(),
        "[[2,0,1],[2,0,1]]"
    );
    for (text, cause) in [
        ("[0,0,1]", "is repeated"),
        ("[1,2,3]", "is outside"),
        ("[0,1]", "expected length 3"),
        (
            "[0,1,2,3]",
            "length 4, expected a permutation of at most 3 elements",
        ),
    ] {
        let error = serde_json::from_str::<Permutation<3>>(text).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
