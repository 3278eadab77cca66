//! The annealer with rules, with a pair for its cost, and with no budget.

use std::cell::Cell;

use permevo::internal::below;
use permevo::local::{Annealer, NO_BUDGET, Rules, Storage};
use permevo::mutation::{Adaptive, TwoChange};
use permevo::{PermutationView, cost::Route};
use rand_pcg::Pcg64Mcg;

const LEN: usize = 6;

fn every_order() -> Vec<Vec<u8>> {
    let digits = |number: usize| {
        (0..LEN as u32)
            .map(|place| (number / LEN.pow(place) % LEN) as u8)
            .collect()
    };
    let is_order = |items: &Vec<u8>| (0..LEN as u8).all(|item| items.contains(&item));
    (0..LEN.pow(LEN as u32))
        .map(digits)
        .filter(is_order)
        .collect()
}

fn pairs(rng: &mut Pcg64Mcg, most: usize) -> Vec<(usize, usize)> {
    (0..below(rng, most + 1))
        .map(|_| (below(rng, LEN), below(rng, LEN)))
        .collect()
}

#[test]
fn rules_are_always_kept_and_refused_only_if_no_order_keeps_them() {
    let rng = &mut Pcg64Mcg::new(1);
    let orders = every_order();
    let mut solved = 0;
    for _ in 0..400 {
        let precedences = pairs(rng, 4);
        let pins = pairs(rng, 2);
        let weights = [0; LEN].map(|_| below(rng, 100));
        let total = |order: &[u8]| {
            (0..LEN)
                .map(|place| (place * weights[usize::from(order[place])]) as u32)
                .sum::<u32>()
        };
        let violations = |order: &[u8]| {
            let place = |item| order.iter().position(|&other| usize::from(other) == item);
            let late = precedences
                .iter()
                .filter(|&&(first, second)| place(first) >= place(second));
            let moved = pins.iter().filter(|&&(item, at)| place(item) != Some(at));
            late.chain(moved).count() as u32
        };
        let best = orders
            .iter()
            .map(|order| (violations(order), total(order)))
            .min()
            .unwrap();

        let mut storage = Storage::<LEN>::new();
        let pair = |order: &PermutationView| (violations(order), total(order));
        let mut annealer =
            Annealer::new(storage.buffers(), Adaptive::new(), pair, rng.clone(), 5000).unwrap();
        annealer.finish().unwrap();
        assert_eq!(annealer.best_cost().0, best.0);

        let mut scratch = [0; LEN];
        let rules = Rules::new(&mut scratch).before(&precedences).pin(&pins);
        let cost = |order: &PermutationView| {
            assert_eq!(violations(order), 0);
            total(order)
        };
        let annealer = Annealer::with_rules(
            storage.buffers(),
            rules,
            Adaptive::new(),
            cost,
            rng.clone(),
            5000,
        );
        assert_eq!(annealer.is_ok(), best.0 == 0, "{precedences:?} {pins:?}");
        if let Ok(mut annealer) = annealer {
            annealer.finish().unwrap();
            assert_eq!(annealer.best_cost(), best.1, "{precedences:?} {pins:?}");
            solved += 1;
        }
    }
    assert!(solved > 100);
}

#[test]
fn with_no_budget_it_is_as_good_as_one_planned_for_a_third_of_the_moves() {
    const POINTS: usize = 50;
    const STOPS: [usize; 7] = [600, 1500, 2000, 4000, 9000, 20_000, 45_000];
    let rng = &mut Pcg64Mcg::new(2);
    let points = [0; POINTS].map(|_| [0; 2].map(|_| below(rng, 1000) as u16));
    let step = |from: usize, to: usize| {
        (0..2)
            .map(|axis| points[from][axis].abs_diff(points[to][axis]))
            .sum::<u16>()
    };
    let trip = Route::round_trip(step).symmetric();
    let mut storage = Storage::<POINTS>::new();
    for moves in STOPS {
        let mut total = |budget: u64| -> i64 {
            let run = |seed| {
                let mut annealer = Annealer::new(
                    storage.buffers(),
                    TwoChange,
                    trip,
                    Pcg64Mcg::new(4_u128 * seed),
                    budget,
                )
                .unwrap();
                annealer.advance(moves).unwrap();
                annealer.best_cost()
            };
            (0..16).map(run).sum()
        };
        assert!(total(NO_BUDGET) <= total(moves as u64 / 3), "{moves}");
    }
}

#[test]
fn with_no_budget_it_never_finishes() {
    let calls = Cell::new(0);
    let cost = |_: &PermutationView| calls.replace(calls.get() + 1);
    let mut storage = Storage::<LEN>::new();
    let mut annealer = Annealer::new(
        storage.buffers(),
        TwoChange,
        cost,
        Pcg64Mcg::new(3),
        NO_BUDGET,
    )
    .unwrap();
    annealer.advance(10_000).unwrap();
    assert_eq!(calls.get(), 1 + 10_000_u32);
    assert_eq!(annealer.moves_left(), NO_BUDGET);
    assert!(annealer.finish().is_err());
}
