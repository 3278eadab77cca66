//! Costs by delta evaluation, neighbourhoods, and the searches that use them.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BTreeSet;

use permevo::catalog::AnyMutation;
use permevo::cost::{Assignment, Route};
use permevo::distance::KendallTau;
use permevo::local::{Annealer, Buffers, Climber, Improvement, Storage, polish};
use permevo::mutation::{Insertion, Move, Mutation, Neighbourhood, Scramble, Swap, TwoChange};
use permevo::{Cost, Error, Haystack, Permutation, PermutationView, Scratch, ScratchView};

use crate::common;
use crate::common::*;

fn no_scratch<E>() -> &'static mut ScratchView<E> {
    ScratchView::new(&mut [])
}

/// Every move that fits, but for lists of more than two swaps; and one that does not fit.
fn every_move(len: usize, mut visit: impl FnMut(Move<'_, u16>)) {
    visit(Move::Stay);
    let cuts = || 0..=len;
    for (a, b) in cuts().flat_map(|a| cuts().map(move |b| (a, b))) {
        visit(Move::Swap(a, b));
        visit(Move::Reverse { start: a, len: b });
        for c in cuts() {
            for coins in 0..8 {
                let reversed = [1, 2, 4].map(|bit| coins & bit != 0);
                visit(Move::Reconnect {
                    starts: [a, b, c],
                    reversed,
                });
            }
            for d in cuts() {
                visit(Move::Exchange([a, b, c, d]));
                visit(Move::Swaps(&typed(&[a, b]), &typed(&[c, d])));
            }
        }
    }
}

/// Checks each move's answer against the cost of the moved order. Returns how many were answered.
fn check_differences(
    mut cost: impl Cost<u16, Value = i64>,
    naive: impl Fn(&[usize]) -> i128,
    len: usize,
) -> usize {
    let rng = &mut rng(len as u64);
    let before = typed::<u16>(&random(len, rng));
    let now = cost.cost(view(&before), no_scratch()).unwrap();
    assert_eq!(i128::from(now), naive(&plain(&before)));
    let mut answered = 0;
    let mut check = |change: Move<'_, u16>| {
        let mut after = before.clone();
        let told = cost.cost_after(view(&before), now, &change);
        if change.apply(view_mut(&mut after)).is_err() {
            return assert_eq!(told, None, "{change:?}");
        }
        assert!(
            (0..len).all(|place| after[place] == before[change.source(place, len)]),
            "{change:?}"
        );
        assert!(
            told.is_none_or(|told| i128::from(told) == naive(&plain(&after))),
            "{change:?} at length {len}"
        );
        answered += usize::from(told.is_some());
    };
    if len <= 7 {
        every_move(len, &mut check);
    }
    let mut scratch = dirty_scratch(len, rng);
    for mutation in MUTATIONS.map(|name| name.parse::<AnyMutation>().unwrap()) {
        for _ in 0..20 {
            check(
                mutation
                    .draw(len, ScratchView::new(&mut scratch), rng)
                    .unwrap(),
            );
        }
    }
    answered
}

/// Random entries of either sign, up to `largest`.
fn table(len: usize, largest: i64, is_symmetric: bool, seed: u64) -> impl Fn(usize, usize) -> i64 {
    let rng = &mut rng(seed);
    let entry =
        |_| (largest - below(rng, 100) as i64 * (largest / 100)) * [1, 1, -1][below(rng, 3)];
    let entries: Vec<_> = (0..len * len).map(entry).collect();
    move |row, column| {
        if is_symmetric {
            entries[row.min(column) * len + row.max(column)]
        } else {
            entries[row * len + column]
        }
    }
}

#[test]
fn a_routes_difference_is_that_of_its_whole_costs() {
    for len in [0, 1, 2, 3, 4, 5, 7, 40] {
        for (is_open, is_symmetric) in [(false, false), (false, true), (true, false), (true, true)]
        {
            for largest in [100, i64::MAX / len.max(1) as i64] {
                let steps = table(len, largest, is_symmetric, 1);

                let count = if is_open || len < 2 {
                    len.saturating_sub(1)
                } else {
                    len
                };
                let naive = |order: &[usize]| {
                    (0..count)
                        .map(|at| i128::from(steps(order[at], order[(at + 1) % len])))
                        .sum()
                };
                let answered = match (is_open, is_symmetric) {
                    (false, false) => check_differences(Route::round_trip(&steps), naive, len),
                    (false, true) => {
                        check_differences(Route::round_trip(&steps).symmetric(), naive, len)
                    }
                    (true, false) => check_differences(Route::open_path(&steps), naive, len),
                    (true, true) => {
                        check_differences(Route::open_path(&steps).symmetric(), naive, len)
                    }
                };
                assert!(answered >= if largest == 100 { 280 } else { 100 });
            }
        }
    }
}

#[test]
fn an_assignments_difference_is_that_of_its_whole_costs() {
    for len in [0, 1, 2, 3, 4, 5, 7, 24] {
        for (is_symmetric, largest) in [
            (false, 100),
            (true, 100),
            (false, 3_000_000_000 / len.max(1) as i64),
        ] {
            let [flows, distances] = [1, 2].map(|seed| table(len, largest, is_symmetric, seed));
            let cost = Assignment::new(&flows, &distances);
            let cost = if is_symmetric { cost.symmetric() } else { cost };
            let naive = |order: &[usize]| {
                let term = |at: usize| {
                    flows(at / len, at % len) * distances(order[at / len], order[at % len])
                };
                (0..len * len).map(|at| i128::from(term(at))).sum()
            };
            assert!(check_differences(cost, naive, len) >= 150);
        }
    }
}

#[test]
fn a_cost_past_its_type_or_its_table_is_an_error() {
    let order = Permutation::<3>::identity();
    let huge = |from: usize, _: usize| if from == 1 { 0 } else { i64::MAX };
    assert_eq!(
        Route::open_path(huge).cost(&order, no_scratch()),
        Ok(i64::MAX)
    );
    assert_eq!(
        Route::open_path(huge).cost_after(&order, i64::MAX, &Move::Swap(1, 2)),
        None
    );
    assert_eq!(
        Route::round_trip(huge).cost(&order, no_scratch()),
        Err(Error::Overflow)
    );
    assert_eq!(
        Assignment::new(huge, huge).cost(&order, no_scratch()),
        Err(Error::Overflow)
    );

    let small = &[[0_u8; 2]; 2];
    let error = Route::round_trip(small)
        .cost(&order, no_scratch())
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "the table has room for 2, and 3 are needed"
    );
    assert_eq!(
        Assignment::new(huge, small).cost(&order, no_scratch()),
        Err(error)
    );
    assert_eq!(
        Route::round_trip(small).cost_after(&order, 0, &Move::Swap(1, 2)),
        None
    );
    assert_eq!(
        Assignment::new(small, huge).cost_after(&order, 0, &Move::Swap(1, 2)),
        None
    );
    let exact = &[[1_u8; 3]; 3];
    assert_eq!(
        Route::round_trip(exact).cost_after(&order, 3, &Move::Swap(1, 2)),
        Some(3)
    );
    assert_eq!(
        Assignment::new(exact, exact).cost_after(&order, 9, &Move::Swap(1, 2)),
        Some(9)
    );
}

#[test]
fn a_neighbourhood_is_exactly_what_its_mutation_draws() {
    let listed = MUTATIONS
        .into_iter()
        .filter_map(|name| Some((name, name.parse::<AnyMutation>().unwrap().neighbourhood()?)));
    assert_eq!(listed.clone().count(), 12);
    for (name, neighbourhood) in listed {
        for len in 0..=7 {
            let start: Vec<_> = (0..len).collect();
            let rng = &mut rng(1);
            let mut drawn: BTreeSet<_> = (0..3000).map(|_| mutate(name, &start, rng)).collect();
            drawn.remove(&start);
            let neighbour = |change: Move<'_, u16>| {
                let mut order = typed(&start);
                change.apply(view_mut(&mut order)).unwrap();
                plain(&order)
            };
            let mut neighbours: Vec<_> = neighbourhood.moves(len).map(neighbour).collect();
            neighbours.sort();
            assert!(neighbours.iter().eq(&drawn), "{name} at length {len}");
        }
    }
}

/// Stops on a line, whose shortest round trip is twice its length.
fn line(unit: i64) -> Route<impl Fn(usize, usize) -> i64 + Copy, false, true> {
    Route::round_trip(move |from: usize, to: usize| unit * from.abs_diff(to) as i64).symmetric()
}

fn anneal<F: Cost<Value: permevo::local::Height>>(
    mutation: impl Mutation,
    cost: F,
    slice: usize,
) -> (Vec<u8>, F::Value) {
    let mut storage = Storage::<20>::new();
    let [mut first, mut second] = [const { Scratch::<20>::new() }; 2];
    let buffers = storage
        .buffers()
        .with_mutation_scratch(&mut first)
        .with_cost_scratch(&mut second);
    let mut annealer = Annealer::new(buffers, mutation, cost, rng(1), 30_000).unwrap();
    while !annealer.is_finished() {
        let before = annealer.evaluations();
        annealer.advance(slice).unwrap();
        assert!(annealer.evaluations() - before <= slice as u64);
    }
    assert_eq!(annealer.evaluations(), 30_001);
    (annealer.best().to_vec(), annealer.best_cost())
}

#[test]
fn annealing_is_the_same_by_difference_in_slices_and_at_any_scale() {
    let (order, cost) = anneal(TwoChange, line(1), usize::MAX);
    assert_eq!(cost, 38);
    let whole = |order: &PermutationView| line(1).cost(order, no_scratch()).unwrap();
    assert_eq!(anneal(TwoChange, whole, 7), (order.clone(), 38));
    assert_eq!(
        anneal(
            TwoChange,
            |order: &PermutationView| Reverse(-whole(order)),
            7
        )
        .0,
        order
    );
    assert_eq!(
        anneal(
            TwoChange,
            |order: &PermutationView| u64::MAX - 500 + whole(order) as u64,
            7
        )
        .0,
        order
    );
    assert_eq!(anneal(TwoChange, line(1 << 54), 1), (order, 38 << 54));
}

#[test]
fn annealing_takes_any_mutation_and_crosses_flat_stretches() {
    let target = Permutation::<20>::random(&mut rng(5));
    let mut places = [0; 20];
    let haystack = Haystack::new(KendallTau, &target, &mut places).unwrap();
    assert_eq!(anneal(Scramble, haystack, 100), (target.to_vec(), 0));
    // Only the first two places count, and only together.
    let needle = |order: &PermutationView| u8::from(order[..2] != [7, 3]);
    assert_eq!(anneal(Swap, needle, 100).1, 0);

    let mut storage = Storage::<20>::new();
    let mut unlent = Annealer::new(storage.buffers(), Scramble, needle, rng(1), 9).unwrap();
    assert!(matches!(
        unlent.finish(),
        Err(Error::ScratchTooSmall {
            needed: 160,
            found: 0,
            ..
        })
    ));
    for len in 0..4 {
        for moves in [0, 1, 100] {
            let mut short = Annealer::new(
                storage.buffers_for(len).unwrap(),
                TwoChange,
                line(1),
                rng(1),
                moves,
            )
            .unwrap();
            short.finish().unwrap();
            assert_eq!((short.best().len(), short.evaluations()), (len, 1 + moves));
        }
    }
}

#[test]
fn a_warm_start_is_never_lost_and_changed_costs_are_followed() {
    let first = Cell::new(0);
    let calls = Cell::new(0);
    let cost = |order: &PermutationView| {
        calls.set(calls.get() + 1);
        line(1).cost(order, no_scratch()).unwrap() + 100 * i64::from(order[0] != first.get())
    };
    let sorted = Permutation::<12>::identity();
    let mut storage = Storage::<12>::new();
    assert!(
        storage
            .buffers()
            .starting_from(&Permutation::<11>::identity())
            .is_err()
    );
    assert!(
        Buffers::new(&mut [0_u8; 3], &mut [0; 2]).is_err()
            && Buffers::new(&mut [0_u8; 257], &mut [0; 257]).is_err()
    );

    let mut annealer = Annealer::new(
        storage.buffers().starting_from(&sorted).unwrap(),
        Swap,
        cost,
        rng(1),
        20_000,
    )
    .unwrap();
    for round in 0..10_000 {
        if round % 100 == 99 {
            first.set(round as u8 % 12);
            annealer.reevaluate().unwrap();
        }
        annealer.advance(1).unwrap();
        assert!(round > 98 || annealer.best_cost() == 22);
        assert_eq!(annealer.best_cost(), cost(annealer.best()));
    }
    assert_eq!(calls.get(), annealer.evaluations() + 10_000);

    first.set(0);
    let mut climber = Climber::new(
        storage.buffers().starting_from(&sorted).unwrap(),
        Insertion,
        cost,
        rng(1),
    )
    .unwrap();
    climber.finish().unwrap();
    assert_eq!(
        (climber.best(), climber.evaluations()),
        (&*sorted, 1 + 11 * 11)
    );
    first.set(5);
    climber.reevaluate().unwrap();
    assert_eq!(climber.best_cost(), 122);
    climber.finish().unwrap();
    assert_eq!(climber.best()[0], 5);
}

/// Obviously right climbing over swaps.
fn climb_naively(order: &mut [u8], improvement: Improvement, cost: impl Fn(&[u8]) -> i64) {
    loop {
        let start = order.to_vec();
        for change in Neighbourhood::<u8>::moves(&Swap, order.len()) {
            let mut neighbour = if improvement == Improvement::First {
                order.to_vec()
            } else {
                start.clone()
            };
            change.apply(view_mut(&mut neighbour)).unwrap();
            if cost(&neighbour) < cost(order) {
                order.copy_from_slice(&neighbour);
            }
        }
        if order == start {
            return;
        }
    }
}

#[test]
fn climbing_matches_the_obvious_loop() {
    let steps = table(12, 100, false, 1);
    let mut route = Route::round_trip(&steps);
    let by_delta = route;
    let whole = |order: &[u8]| { by_delta }.cost(view(order), no_scratch()).unwrap();
    let mut storage = Storage::<12>::new();
    for improvement in [Improvement::First, Improvement::Best] {
        let rng = &mut rng(3);
        let mut expected = Permutation::<12>::identity();
        let mut least = i64::MAX;
        for restarts in 0..8 {
            expected.shuffle(rng);
            let mut polished = expected.clone();
            let mut climbed = <[u8; 12]>::from(expected);
            climb_naively(&mut climbed, improvement, whole);
            expected = Permutation::new(climbed).unwrap();
            least = least.min(whole(&expected));
            if improvement == Improvement::First {
                assert_eq!(
                    polish(&mut polished, Swap, &mut route, no_scratch()),
                    Ok(whole(&expected))
                );
                assert_eq!(polished, expected);
            }

            let climber = Climber::new(storage.buffers(), Swap, by_delta, common::rng(3)).unwrap();
            let mut climber = climber.taking(improvement).with_restarts(restarts);
            while !climber.is_finished() {
                let before = climber.evaluations();
                climber.advance(5).unwrap();
                assert!(climber.evaluations() - before <= 5);
            }
            assert_eq!((climber.best_cost(), whole(climber.best())), (least, least));
        }
    }
}
