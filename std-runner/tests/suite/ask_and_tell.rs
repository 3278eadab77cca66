//! `Minimizer`, and the costs that run on threads.

use std::collections::HashSet;

use permevo::PermutationView;
use permevo::internal::below;
use permevo_runner::{Minimizer, Orders, Stop, asynchronous, batch, minimize, threads};
use rand_pcg::Pcg64Mcg;

pub fn displacement(order: &PermutationView) -> usize {
    order
        .indexes()
        .zip(0..)
        .map(|(item, place)| item.abs_diff(place))
        .sum()
}

pub fn view(order: &[u8]) -> &PermutationView {
    PermutationView::new(order).unwrap()
}

#[test]
fn answers_may_come_out_of_turn_or_fail() {
    for seed in 0..60 {
        let rng = &mut Pcg64Mcg::new(2 * seed + 1);
        let len = 3 + below(rng, 12);
        let budget = 1 + below(rng, 1500);
        let most_out = 1 << below(rng, 10);
        let options = Minimizer::new(len)
            .evaluations(budget as u64)
            .before(1, 0)
            .pin(2, 1);
        let mut search = options.seed(seed as u64).begin().unwrap();
        let mut out = Vec::new();
        let mut seen = HashSet::new();
        let mut least = None;
        loop {
            while out.len() < most_out
                && let Some(order) = search.ask()
            {
                let place = |item| order.iter().position(|&it| it == item);
                assert!(
                    seen.insert(order.clone()) && place(1) < place(0) && order[1] == 2,
                    "{seed}"
                );
                out.push(order);
            }
            if out.is_empty() {
                break;
            }
            let order = out.swap_remove(below(rng, out.len()));
            if below(rng, 10) == 0 {
                search.fail(view(&order)).unwrap();
            } else {
                let cost = displacement(view(&order));
                least = least.into_iter().chain([cost]).min();
                search.tell(view(&order), cost).unwrap();
            }
            assert!(search.tell(view(&order), 0).is_err());
            assert_eq!(search.result().map(|it| it.cost()), least, "{seed}");
        }
        let orders = (1..len).product::<usize>() / 2;
        assert_eq!(seen.len(), budget.min(orders), "{seed}");
    }
}

#[test]
fn every_width_and_way_of_waiting_solves_an_easy_cost() {
    for width in [2, 8, 64] {
        let all = |orders: Orders| Ok(orders.iter().map(displacement).collect());
        let searches = [
            minimize(25, batch(width, all)),
            minimize(25, asynchronous(width.min(8), displacement)),
            minimize(25, threads(2, displacement)),
        ];
        for search in searches {
            let found = search.evaluations(40_000).target(0).run().unwrap();
            assert_eq!(
                (found.stop(), displacement(found.order())),
                (Stop::Target, 0),
                "{width}"
            );
        }
    }
}

#[test]
fn chains_give_one_result_on_any_number_of_threads() {
    let rugged = |order: &PermutationView| {
        order
            .windows(2)
            .map(|it| (u32::from(it[0]) * 31 + u32::from(it[1]) * 17).pow(2) % 101)
            .sum::<u32>()
    };
    let on = |count| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(count)
            .build()
            .unwrap();
        pool.install(|| {
            minimize(20, threads(3, rugged))
                .evaluations(100_000)
                .keep(4)
                .run()
                .unwrap()
        })
    };
    let found = on(1);
    assert_eq!(
        (found.evaluations(), found.best_orders().len()),
        (100_000, 4)
    );
    assert_eq!((rugged(found.order()), &found), (found.cost(), &on(3)));
}
