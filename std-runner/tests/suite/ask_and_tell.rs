//! `Minimizer`, checkpoints, and the costs that run on threads.

use std::collections::HashSet;
use std::sync::Mutex;

use permevo::PermutationView;
use permevo::internal::below;
use permevo_runner::{Minimizer, Orders, Stop, asynchronous, batch, minimize, parallel, threads};
use rand_pcg::Pcg64Mcg;

fn displacement(order: &PermutationView) -> usize {
    order
        .indexes()
        .zip(0..)
        .map(|(item, place)| item.abs_diff(place))
        .sum()
}

fn view(order: &[u8]) -> &PermutationView {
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

#[cfg(feature = "formats")]
#[test]
fn a_checkpoint_that_is_cut_anywhere_carries_on() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("search.txt");
    let rng = &mut Pcg64Mcg::new(5);
    for width in [1, 4] {
        let run = |budget| {
            let asked = Mutex::new(Vec::new());
            let cost = |order: &PermutationView| {
                asked.lock().unwrap().push(order.to_vec());
                displacement(order)
            };
            let found = minimize(30, parallel(width, cost))
                .evaluations(budget)
                .checkpoint(path)
                .run();
            (found.unwrap(), asked.into_inner().unwrap())
        };
        std::fs::write(path, "").unwrap();
        let (whole, _) = run(300);
        let text = std::fs::read_to_string(path).unwrap();
        for budget in [300, 450].repeat(10) {
            let kept = &text[..below(rng, text.len() + 1)];
            std::fs::write(path, kept).unwrap();
            let lines = kept
                .split_inclusive('\n')
                .skip(1)
                .filter_map(|it| it.strip_suffix('\n')?.split_once('\t'));
            let saved: HashSet<Vec<u8>> = lines
                .map(|it| it.1.split(' ').map(|it| it.parse().unwrap()).collect())
                .collect();
            let (found, asked) = run(budget);
            assert!(asked.iter().all(|it| !saved.contains(it)));
            assert_eq!((asked.len() + saved.len()) as u64, budget);
            assert!(
                saved
                    .iter()
                    .all(|it| found.cost() <= displacement(view(it)))
            );
            assert!(budget > 300 || found == whole);
            assert_eq!(run(budget).1.len(), 0);
        }
    }
}

#[cfg(feature = "formats")]
#[test]
fn format_1_is_read_and_other_files_are_left_alone() {
    const SAVED: &str =
        "permevo checkpoint 1 minimize 3 081a8507b4d6d8f3\n7\t0 1 2\nfailed\t1 0 2\n4\t2 1 0\n";
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("search.txt");
    let open = |text: &str, len| {
        std::fs::write(path, text).unwrap();
        let opened = Minimizer::<u32>::new(len)
            .evaluations(3)
            .checkpoint(path)
            .begin();
        assert_eq!(std::fs::read_to_string(path).unwrap(), text);
        opened
    };
    let found = open(SAVED, 3).unwrap().result().unwrap();
    assert_eq!(
        (found.order().as_slice(), found.cost(), found.stop()),
        (&[2, 1, 0][..], 4, Stop::Evaluations)
    );
    for (text, len, cause) in [
        (SAVED, 4, "another problem"),
        ("name,x,y\n", 3, "no checkpoint"),
        (&SAVED.replace("point 1", "point 2"), 3, "newer permevo"),
        (&SAVED.replace("1 0 2", "1 1 2"), 3, "line 3"),
    ] {
        let message = open(text, len).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[cfg(feature = "formats")]
#[test]
fn a_start_counts_beside_a_checkpoint() {
    let folder = tempfile::tempdir().unwrap();
    let best = Vec::from_iter(0..30);
    for width in [1, 4] {
        let path = folder.path().join(width.to_string());
        let search = |budget| {
            minimize(30, parallel(width, displacement))
                .evaluations(budget)
                .checkpoint(&path)
        };
        search(20).run().unwrap();
        assert_eq!(
            search(21).starting_from(view(&best)).run().unwrap().cost(),
            0
        );
    }
    let path = folder.path().join("asked");
    minimize(30, displacement)
        .evaluations(20)
        .checkpoint(&path)
        .run()
        .unwrap();
    let options = Minimizer::<usize>::new(30)
        .evaluations(21)
        .checkpoint(&path);
    assert_eq!(
        options.starting_from(view(&best)).begin().unwrap().ask(),
        Some(best)
    );
}
