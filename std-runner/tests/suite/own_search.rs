//! `Search` on a user's cost: values, limits, threads and failures.

use std::collections::HashSet;
use std::num::ParseIntError;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use permevo::crossover::Pmx;
use permevo::{Permutation, PermutationView};
use permevo_runner::{CostValue, Orders, Search, Stop};

fn misplaced(order: &PermutationView) -> usize {
    order
        .indexes()
        .enumerate()
        .filter(|(place, element)| place != element)
        .count()
}

#[test]
fn every_type_of_cost_keeps_its_order_and_its_value() {
    fn assert_least_is_found<
        V: CostValue + permevo_runner::CostResult<Value = V> + std::fmt::Debug,
    >(
        rising: [V; 4],
    ) {
        for least in 0..4 {
            let found = Search::with_cost(4, |order: &PermutationView| {
                rising[least.max(order[0].into())]
            })
            .generations(3)
            .run();
            assert_eq!(found.unwrap().cost(), rising[least]);
        }
    }
    assert_least_is_found([i64::MIN, -1, 0, i64::MAX]);
    assert_least_is_found([0, 1 << 63, u64::MAX - 1, u64::MAX]);
    assert_least_is_found([f64::NEG_INFINITY, -2.5, -1e-300, f64::MAX]);
    assert_least_is_found([-0.1_f32, 0.0, 0.1, f32::MAX]);
    assert_least_is_found([i8::MIN, -1, 0, i8::MAX]);
}

#[test]
fn each_limit_gives_its_own_reason() {
    let search = || Search::with_cost(30, misplaced);
    let by_target = search().target(5).run().unwrap();
    assert!(by_target.stop() == Stop::Target && by_target.cost() <= 5);
    let by_generations = search().generations(7).run().unwrap();
    assert_eq!(
        (by_generations.stop(), by_generations.generations()),
        (Stop::Generations, 7)
    );
    assert_eq!(
        search().time_limit(Duration::ZERO).run().unwrap().stop(),
        Stop::Time
    );
    assert_eq!(
        search()
            .run_watched(|_| ControlFlow::Break(()))
            .unwrap()
            .stop(),
        Stop::Interrupted
    );

    let calls = AtomicU64::new(0);
    let counted = |order: &PermutationView| {
        calls.fetch_add(1, Ordering::Relaxed);
        misplaced(order)
    };
    let found = Search::with_cost(30, counted)
        .crossover(Pmx)
        .evaluations(1000)
        .run()
        .unwrap();
    assert_eq!(
        (found.stop(), found.evaluations()),
        (Stop::Evaluations, calls.into_inner())
    );
    assert!((902..=1000).contains(&found.evaluations()));
    // Nothing ever changes an order of one element.
    assert_eq!(
        Search::with_cost(1, misplaced)
            .evaluations(200)
            .run()
            .unwrap()
            .stop(),
        Stop::Evaluations
    );
}

#[test]
fn a_warm_start_is_never_lost() {
    let found = Search::with_cost(30, misplaced)
        .starting_from(&Permutation::<30>::identity())
        .generations(2)
        .run();
    assert_eq!(found.unwrap().cost(), 0);
}

#[test]
fn a_slow_cost_uses_the_threads_and_gives_one_result() {
    let on_threads = |count| {
        let seen = Mutex::new(HashSet::new());
        let slow = |order: &PermutationView| {
            seen.lock().unwrap().insert(std::thread::current().id());
            std::thread::sleep(Duration::from_millis(1));
            misplaced(order)
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(count)
            .build()
            .unwrap();
        let found = pool.install(|| {
            Search::with_cost(20, slow)
                .crossover(Pmx)
                .population(30)
                .generations(10)
                .run()
        });
        (found.unwrap(), seen.into_inner().unwrap().len())
    };
    let (alone, _) = on_threads(1);
    let (shared, threads) = on_threads(4);
    assert!(alone == shared && threads > 1);
}

#[test]
fn a_failing_cost_ends_the_run_with_its_error() {
    let failing = |order: &PermutationView| {
        if misplaced(order) < 10 {
            "x".parse()
        } else {
            Ok(misplaced(order))
        }
    };
    assert!(
        Search::with_cost(20, failing)
            .run()
            .unwrap_err()
            .downcast_ref::<ParseIntError>()
            .is_some()
    );

    let panicking = |order: &PermutationView| {
        assert!(misplaced(order) >= 10, "too good");
        misplaced(order)
    };
    let batch = |_: Orders, _: &mut [u8]| Err("the server is down".into());
    for (error, cause) in [
        (
            Search::with_cost(20, panicking).run().unwrap_err(),
            "panicked: too good",
        ),
        (
            Search::with_cost(20, |_: &PermutationView| f64::NAN)
                .run()
                .unwrap_err(),
            "NaN",
        ),
        (
            Search::with_batch_cost(20, batch).run().unwrap_err(),
            "the server is down",
        ),
    ] {
        assert!(
            error.to_string().contains(cause) && !error.is_usage(),
            "{error}"
        );
    }
}

#[test]
fn wrong_settings_are_refused() {
    let search = |len| Search::with_cost(len, misplaced);
    for (search, cause) in [
        (search(257), "257"),
        (search(usize::MAX), "the length"),
        (search(9).population(1), "the population is 1"),
        (search(9).evaluations(99), "evaluations is 99"),
        (
            search(9).starting_from(&Permutation::<8>::identity()),
            "expected length 9, found 8",
        ),
    ] {
        let error = search.run().unwrap_err();
        assert!(
            error.to_string().contains(cause) && error.is_usage(),
            "{error}"
        );
    }
}

#[test]
fn the_readme_shows_the_example_as_it_is() {
    let example = include_str!("../../examples/search_own_cost.rs")
        .split_once("\n\n")
        .unwrap()
        .1;
    assert!(include_str!(concat!("../../", env!("CARGO_PKG_README"))).contains(example));
}
