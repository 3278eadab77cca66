//! `minimize` on costs of every form, under rules and limits.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::HashSet;
use std::error::Error as _;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use permevo::catalog::Feature;
use permevo::cost::Route;
use permevo::internal::{below, shuffle};
use permevo::mutation::Move;
use permevo::{Cost, PermutationView, ScratchView};
use permevo_runner::{
    ErrorKind, Method, Minimize, Orders, Problem, Score, Search, Solver, Stop, batch, maximize,
    minimize, parallel,
};
use rand_pcg::Pcg64Mcg;

fn table(len: usize, rng: &mut Pcg64Mcg) -> Vec<Vec<u32>> {
    let mut row = || (0..len).map(|_| below(rng, 1000) as u32).collect();
    (0..len).map(|_| row()).collect()
}

fn along(table: &[Vec<u32>], order: &[u8]) -> u32 {
    let steps = order.windows(2);
    steps
        .map(|step| table[usize::from(step[0])][usize::from(step[1])])
        .sum()
}

fn misplaced(order: &PermutationView) -> u32 {
    order.indexes().zip(0..).filter(|(a, b)| a != b).count() as u32
}

fn all_orders(len: usize) -> Vec<Vec<u8>> {
    let Some(last) = len.checked_sub(1) else {
        return vec![Vec::new()];
    };
    let with_last = |order: Vec<u8>| {
        (0..len).map(move |place| [&order[..place], &[last as u8], &order[place..]].concat())
    };
    all_orders(last).into_iter().flat_map(with_last).collect()
}

#[derive(Clone, Debug, Default)]
struct Rules {
    before: Vec<(usize, usize)>,
    pins: Vec<(usize, usize)>,
}

impl Rules {
    /// If `order` is given, it keeps them.
    fn random(len: usize, order: Option<&[usize]>, rng: &mut Pcg64Mcg) -> Self {
        let mut rules = Self::default();
        for _ in 0..below(rng, 2 * len) {
            let (a, b) = (below(rng, len), below(rng, len));
            match (order, below(rng, 5)) {
                (Some(order), 0) => rules.pins.push((order[a], a)),
                (Some(order), _) if a != b => rules.before.push((order[a.min(b)], order[a.max(b)])),
                (None, 0) => rules.pins.push((a, b)),
                (None, 1 | 2) if a != b => rules.before.push((a, b)),
                _ => {}
            }
        }
        rules
    }

    fn hold(&self, order: &[u8]) -> bool {
        let place = |item| order.iter().position(|&it| usize::from(it) == item);
        self.before.iter().all(|&(a, b)| place(a) < place(b))
            && self.pins.iter().all(|&(item, at)| place(item) == Some(at))
    }

    fn on<'a, V: Score>(&self, search: Minimize<'a, V>) -> Minimize<'a, V> {
        let search = self
            .before
            .iter()
            .fold(search, |it, &(a, b)| it.before(a, b));
        self.pins.iter().fold(search, |it, &(a, b)| it.pin(a, b))
    }
}

#[test]
fn rules_budget_and_seed_hold_for_any_length_and_width() {
    let rng = &mut Pcg64Mcg::new(1);
    for trial in 0..400 {
        let len = 1 + below(rng, [9, 40][trial % 2]);
        let budget = 1 + below(rng, [10, 300, 6000][trial % 3]) as u64;
        let width = [1, 1, 2, 7][below(rng, 4)];
        let mut hidden: Vec<_> = (0..len).collect();
        shuffle(&mut hidden, rng);
        let rules = Rules::random(len, Some(&hidden), rng);
        let table = table(len, rng);
        let run = |is_watched: bool| {
            let seen = RefCell::new(Vec::new());
            let cost = batch(width, |orders: Orders| {
                assert!((1..=width).contains(&orders.iter().len()));
                seen.borrow_mut()
                    .extend(orders.iter().map(|order| order.to_vec()));
                Ok(orders.iter().map(|order| along(&table, order)).collect())
            });
            let search = rules.on(minimize(len, cost)).evaluations(budget).keep(4);
            let found = if is_watched {
                search.run_watched(|_| ControlFlow::Continue(()))
            } else {
                search.run()
            };
            (found.unwrap(), seen.take())
        };
        let (found, seen) = run(false);
        assert!((&found, &seen) == (&run(true).0, &seen), "{trial}");
        assert!(
            seen.iter()
                .all(|it| PermutationView::new(it).is_ok() && it.len() == len)
        );
        assert!(seen.iter().all(|order| rules.hold(order)), "{rules:?}");
        assert_eq!(seen.iter().collect::<HashSet<_>>().len(), seen.len());
        assert_eq!(found.evaluations(), seen.len() as u64);
        assert!(found.evaluations() <= budget);
        assert!(found.evaluations() == budget || found.stop() != Stop::Evaluations);

        let mut costs: Vec<_> = seen.iter().map(|order| along(&table, order)).collect();
        for &(evaluation, cost) in found.history() {
            assert_eq!(costs[..evaluation as usize].iter().min(), Some(&cost));
        }
        costs.sort();
        costs.truncate(4);
        assert!(
            found
                .best_orders()
                .map(|(order, _)| along(&table, order))
                .eq(costs)
        );
        assert_eq!(found.history().last().unwrap().1, found.cost());
    }
}

#[test]
fn small_problems_equal_brute_force_and_only_impossible_rules_are_refused() {
    let rng = &mut Pcg64Mcg::new(2);
    let mut refused = 0;
    for trial in 0..1500 {
        let len = trial % 7;
        let rules = Rules::random(len, None, rng);
        let table = table(len, rng);
        let allowed: Vec<_> = all_orders(len)
            .into_iter()
            .filter(|it| rules.hold(it))
            .collect();
        let search = minimize(len, |order: &PermutationView| along(&table, order));
        let found = rules
            .on(search)
            .evaluations(allowed.len().max(1) as u64)
            .run();
        match allowed.iter().map(|order| along(&table, order)).min() {
            Some(least) => {
                let found = found.unwrap();
                assert_eq!(
                    (found.cost(), found.stop()),
                    (least, Stop::Optimal),
                    "{rules:?}"
                );
            }
            None => {
                assert_eq!(found.unwrap_err().error().kind(), ErrorKind::Usage);
                refused += 1;
            }
        }
    }
    assert!(refused > 100);
}

#[test]
fn wrong_calls_name_their_cause() {
    let search = || minimize(5, misplaced);
    let given = PermutationView::new(&[0, 1, 2, 3, 4]).unwrap();
    for (search, words) in [
        (
            search().before(0, 1).before(1, 3).before(3, 4).before(4, 1),
            "1 before 3 before 4 before 1",
        ),
        (search().before(2, 2), "2 before 2"),
        (search().pin(1, 5), "is 5; it must be from 0 to 4"),
        (
            search().pin(1, 2).pin(3, 2),
            "items 1 and 3 are both pinned to place 2",
        ),
        (search().pin(1, 0).before(2, 1), "no place for item 2"),
        (
            search().before(3, 2).starting_from(given),
            "item 2 before item 3",
        ),
        (search().evaluations(0), "evaluations is 0"),
        (minimize(300, misplaced), "PermutationView<u16>"),
        (minimize(usize::MAX, misplaced), "the length is"),
        (
            minimize(4, misplaced).starting_from(given),
            "expected length 4, found 5",
        ),
        (minimize(5, parallel(0, misplaced)), "at once is 0"),
    ] {
        let failure = search.run().unwrap_err();
        assert!(
            failure.error().is_usage() && failure.to_string().contains(words),
            "{failure}"
        );
    }
}

#[test]
fn every_form_of_cost_reaches_its_optimum() {
    let count = |order: &PermutationView| f64::from(misplaced(order));
    fn solved<V: Score>(search: Minimize<'_, V>) -> bool {
        misplaced(search.evaluations(20_000).run().unwrap().order()) == 0
    }
    type View = PermutationView;
    assert!(solved(minimize(20, misplaced)));
    assert!(solved(
        minimize(20, |it: &View| u64::MAX - 20 + u64::from(misplaced(it)))
    ));
    assert!(solved(minimize(20, |it: &View| count(it) * 1e-200)));
    assert!(solved(minimize(20, |it: &View| count(it) as f32)));
    assert!(solved(minimize(20, |it: &View| Ok::<_, String>(
        misplaced(it)
    ))));
    assert!(solved(minimize(20, |it: &View| Reverse(
        20 - misplaced(it)
    ))));
    assert!(solved(minimize(20, |it: &View| Reverse(-count(it)))));
    assert!(solved(minimize(20, |it: &View| (
        misplaced(it),
        -count(it)
    ))));
    assert!(solved(minimize(20, |it: &View| (count(it), 0))));
    assert!(solved(minimize(20, |it: &View| (
        u8::from(it[0] != 0),
        misplaced(it)
    ))));
    assert!(solved(maximize(20, |it: &View| -count(it))));
    assert!(solved(maximize(20, |it: &View| (misplaced(it), count(it)))));
    assert!(solved(minimize(20, parallel(3, count))));
    let mostly_forbidden = |it: &View| if it[0] == 0 { count(it) } else { f64::INFINITY };
    assert!(solved(minimize(20, mostly_forbidden)));
}

#[test]
fn differences_are_used_and_change_no_result() {
    struct Counted<'a, C>(C, &'a AtomicU64);
    impl<C: Cost<u16>> Cost<u16> for Counted<'_, C> {
        type Value = C::Value;

        fn cost(
            &mut self,
            order: &PermutationView<u16>,
            scratch: &mut ScratchView<u16>,
        ) -> Result<C::Value, permevo::Error> {
            self.1.fetch_add(1, Relaxed);
            self.0.cost(order, scratch)
        }

        fn cost_after(
            &mut self,
            order: &PermutationView<u16>,
            now: C::Value,
            change: &Move<'_, u16>,
        ) -> Option<C::Value> {
            self.0.cost_after(order, now, change)
        }
    }
    for len in [40, 300] {
        let table = table(len, &mut Pcg64Mcg::new(3));
        let mut route = Route::round_trip(|from: usize, to: usize| table[from][to]);
        let wholes = AtomicU64::new(0);
        let quick = minimize(len, Counted(route, &wholes))
            .evaluations(20_000)
            .run()
            .unwrap();
        let whole = |order: &PermutationView<u16>| route.cost(order, ScratchView::new(&mut []));
        let slow = minimize(len, whole)
            .evaluations(20_000)
            .remember(0)
            .run()
            .unwrap();
        assert_eq!(quick, slow);
        assert!(wholes.into_inner() < 10);
    }
}

#[test]
fn the_threads_change_no_result() {
    let table = table(30, &mut Pcg64Mcg::new(4));
    let on_threads = |count| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(count)
            .build()
            .unwrap();
        let cost = parallel(5, |order: &PermutationView| along(&table, order));
        pool.install(|| minimize(30, cost).evaluations(3000).run().unwrap())
    };
    assert_eq!(on_threads(1), on_threads(3));
}

#[test]
fn a_failing_cost_leaves_the_best_so_far() {
    type Failing = fn() -> Result<f64, std::fmt::Error>;
    let failures: [(Failing, _); 3] = [
        (|| Err(std::fmt::Error), "formatting"),
        (|| Ok(f64::NAN), "NaN"),
        (|| panic!("melted"), "melted"),
    ];
    for (width, (fail, words)) in [1, 4]
        .into_iter()
        .flat_map(|it| failures.map(|failure| (it, failure)))
    {
        let costs = Mutex::new(Vec::new());
        let calls = AtomicU64::new(0);
        let cost = parallel(width, |order: &PermutationView| {
            if calls.fetch_add(1, Relaxed) == 200 {
                return fail();
            }
            costs.lock().unwrap().push(misplaced(order));
            Ok(misplaced(order).into())
        });
        let failure = minimize(30, cost).run().unwrap_err();
        assert!(failure.source().unwrap().to_string().contains(words));
        assert_eq!(failure.error().kind(), ErrorKind::Cost);
        let best = failure.best().unwrap();
        assert_eq!(best.stop(), Stop::Failed);
        assert_eq!(
            costs.lock().unwrap().iter().min(),
            Some(&misplaced(best.order()))
        );
    }
}

#[test]
fn no_finite_cost_and_no_cost_at_all_are_errors() {
    let forbidden = |_: &PermutationView| f64::INFINITY;
    let failure = minimize(20, forbidden).evaluations(500).run().unwrap_err();
    assert!(failure.best().is_none());
    let in_the_ea = Search::with_cost(20, forbidden)
        .generations(3)
        .run()
        .unwrap_err();
    assert_eq!(
        [failure.error().kind(), in_the_ea.kind()],
        [ErrorKind::NothingAllowed; 2]
    );

    let one_cost = batch(4, |_: Orders| Ok(vec![1]));
    let failure = minimize(20, one_cost).run().unwrap_err();
    assert!(failure.to_string().contains("4 orders was given 1 costs"));
    let lazy = Search::with_batch_cost(20, |_: Orders, costs: &mut [u32]| {
        costs[1..].fill(5);
        Ok(())
    });
    assert!(lazy.run().unwrap_err().to_string().contains("unset"));
}

#[test]
fn no_call_starts_after_the_time_limit() {
    let mut calls = 0;
    let slow_later = |order: &PermutationView| {
        calls += 1;
        if calls >= 3 {
            std::thread::sleep(Duration::from_millis(600));
        }
        misplaced(order)
    };
    let found = minimize(50, slow_later)
        .time_limit(Duration::from_millis(200))
        .run()
        .unwrap();
    assert!(found.stop() == Stop::Time && calls <= 3);
    let found = minimize(50, misplaced)
        .time_limit(Duration::ZERO)
        .run()
        .unwrap();
    assert_eq!(found.evaluations(), 1);
}

#[test]
fn a_start_a_target_and_an_observer_are_heeded() {
    let identity: Vec<u8> = (0..40).collect();
    let search = minimize(40, misplaced).starting_from(PermutationView::new(&identity).unwrap());
    assert_eq!(search.pin(3, 3).evaluations(100).run().unwrap().cost(), 0);

    let found = minimize(40, misplaced).target(20).run().unwrap();
    assert_eq!(found.stop(), Stop::Target);
    assert_eq!(
        found.history().last(),
        Some(&(found.evaluations(), found.cost()))
    );

    let found = minimize(40, misplaced).run_watched(|best| {
        assert_eq!(misplaced(best.order()), best.cost());
        if best.cost() < 30 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    let found = found.unwrap();
    assert!(found.stop() == Stop::Interrupted && (20..30).contains(&found.cost()));
}

#[test]
fn memory_does_not_grow_with_the_budget() {
    let peak = |budget| {
        let mut cost = 0_i64;
        let ever_better = |_: &PermutationView| {
            cost -= 1;
            cost
        };
        let run = || {
            drop(
                minimize(16, ever_better)
                    .evaluations(budget)
                    .keep(5)
                    .run()
                    .unwrap(),
            );
        };
        allocation_counter::measure(run).bytes_max
    };
    assert!(peak(3_000_000) < peak(400_000) + 2000);
}

#[test]
fn it_tells_which_feature_a_cost_has() {
    let table = &table(40, &mut Pcg64Mcg::new(5));
    let cell = |row: u8, column: u8| table[usize::from(row)][usize::from(column)];
    let undirected = |it: &[u8]| {
        it.windows(2)
            .map(|w| cell(w[0], w[1]) + cell(w[1], w[0]))
            .sum()
    };
    let directed = |it: &[u8]| along(table, it);
    let positions = |it: &[u8]| {
        it.iter()
            .zip(0..)
            .map(|(&item, place)| cell(item, place))
            .sum()
    };
    let precedences = |it: &[u8]| {
        let later = |place: usize| {
            it[place..]
                .iter()
                .map(|&other| cell(it[place], other))
                .sum::<u32>()
        };
        (0..it.len()).map(later).sum()
    };
    for (cost, feature) in [
        (
            &undirected as &dyn Fn(&[u8]) -> u32,
            Feature::UndirectedEdges,
        ),
        (&directed, Feature::DirectedEdges),
        (&positions, Feature::Positions),
        (&precedences, Feature::Precedences),
    ] {
        let found = minimize(40, |order: &PermutationView| cost(order)).evaluations(10_000);
        let found = found.run().unwrap();
        assert_eq!(found.behaves_like(), Some(feature));
        assert!((found.moves().iter().map(|it| it.1).sum::<f64>() - 1.0).abs() < 1e-9);
    }
}

#[test]
fn a_problem_is_a_cost_and_minimize_is_a_method() {
    let line = Problem::from_fn("line", 30, |from, to| from.abs_diff(to) as f64).unwrap();
    assert_eq!(
        minimize(30, &line)
            .evaluations(50_000)
            .run()
            .unwrap()
            .cost(),
        58.0
    );
    let solution = Solver::new()
        .method(Method::Minimize)
        .moves(50_000)
        .solve(&line)
        .unwrap();
    assert_eq!(solution.cost().to_f64(), 58.0);
    assert_eq!(
        (solution.method(), solution.stop()),
        (Some(Method::Minimize), Some(Stop::Moves))
    );
    assert_eq!(line.evaluate(solution.order()).unwrap(), solution);

    let error = Solver::new().moves(5).solve(&line).unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with("Solver::evaluations does not apply")
    );
}
