//! The mutations, against an enumeration of their moves.

use permevo::catalog::AnyMutation;
use permevo::mutation::*;
use permevo::{Element, Permutation, Scratch, ScratchView, probability};

use crate::common::*;

fn identity(len: usize) -> Vec<usize> {
    (0..len).collect()
}

fn changed(len: usize, change: impl FnOnce(&mut Vec<usize>)) -> Vec<usize> {
    let mut elements = identity(len);
    change(&mut elements);
    elements
}

/// Every other order of the elements at `places`, sharing `weight`.
fn add_scrambles(weights: &mut Counts, len: usize, places: &[usize], weight: f64) {
    let others: Vec<_> = orders(places)
        .into_iter()
        .filter(|order| order != places || places.len() < 2)
        .collect();
    for order in &others {
        let outcome = changed(len, |it| {
            places
                .iter()
                .zip(order)
                .for_each(|(&at, &element)| it[at] = element);
        });
        *weights.entry(outcome).or_default() += weight / others.len() as f64;
    }
}

fn assert_moves(name: &str, len: usize, weights: &Counts) {
    let rng = &mut rng(len as u64);
    assert_distribution(&format!("{name} at length {len}"), weights, || {
        mutate(name, &identity(len), rng)
    });
}

#[test]
fn windowed_and_plain_moves_are_uniform() {
    for (len, width) in [
        (2, None),
        (5, None),
        (3, Some(1)),
        (6, Some(1)),
        (6, Some(3)),
        (5, Some(3)),
        (5, Some(4)),
        (5, Some(99)),
    ] {
        let name = |name: &str| width.map_or(name.to_owned(), |width| format!("{name}:w={width}"));
        let spans = || {
            (0..len)
                .flat_map(|i| (i + 1..len).map(move |j| (i, j)))
                .filter(|(i, j)| j - i <= width.unwrap_or(len))
        };
        let rotated =
            |(i, j): (usize, usize), by: usize| changed(len, |it| it[i..=j].rotate_left(by));
        assert_moves(
            &name("swap"),
            len,
            &count(spans().map(|(i, j)| changed(len, |it| it.swap(i, j)))),
        );
        assert_moves(
            &name("reversal"),
            len,
            &count(spans().map(|(i, j)| changed(len, |it| it[i..=j].reverse()))),
        );
        assert_moves(
            &name("insertion"),
            len,
            &count(spans().flat_map(|(i, j)| [1, j - i].map(|by| rotated((i, j), by)))),
        );
        assert_moves(
            &name("block-move"),
            len,
            &count(spans().flat_map(|(i, j)| (1..=j - i).map(move |by| rotated((i, j), by)))),
        );
        let mut scrambles = Counts::new();
        spans().for_each(|(i, j)| {
            add_scrambles(&mut scrambles, len, &(i..=j).collect::<Vec<_>>(), 1.0);
        });
        assert_moves(&name("scramble"), len, &scrambles);
    }
}

#[test]
fn the_other_block_moves_are_uniform() {
    for len in [2, 3, 6] {
        assert_moves(
            "adjacent-swap",
            len,
            &count((1..len).map(|at| changed(len, |it| it.swap(at - 1, at)))),
        );
        assert_moves(
            "rotation",
            len,
            &count((1..len).map(|by| changed(len, |it| it.rotate_left(by)))),
        );
        let blocks = || (0..len).flat_map(|start| (start + 1..=len).map(move |end| (start, end)));
        let swaps = blocks().flat_map(|(a, b)| {
            blocks().filter(move |&(c, _)| b <= c).map(move |(c, d)| {
                [0..a, c..d, b..c, a..b, d..len]
                    .into_iter()
                    .flatten()
                    .collect()
            })
        });
        assert_moves("block-swap", len, &count(swaps));
    }
}

#[test]
fn uniform_scramble_chooses_each_place_independently() {
    for (name, u) in [
        ("uniform-scramble", 1.0_f64 / 3.0),
        ("uniform-scramble:u=0.8", 0.8),
    ] {
        let mut weights = Counts::new();
        for bits in 0..16 {
            let places: Vec<_> = (0..4).filter(|at| bits >> at & 1 == 1).collect();
            add_scrambles(
                &mut weights,
                4,
                &places,
                (u / (1.0 - u)).powi(places.len() as i32),
            );
        }
        assert_moves(name, 4, &weights);
    }
    assert_moves("uniform-scramble:u=0", 4, &count([identity(4)]));
    assert_moves(
        "uniform-scramble:u=1",
        3,
        &count(
            orders(&[0, 1, 2])
                .into_iter()
                .filter(|it| *it != identity(3)),
        ),
    );

    let rng = &mut rng(1);
    let moved = |child: Vec<usize>| {
        child
            .iter()
            .enumerate()
            .filter(|(at, element)| at != *element)
            .count()
    };
    let total: usize = (0..200)
        .map(|_| moved(mutate("uniform-scramble:u=0.01", &identity(5000), rng)))
        .sum();
    assert!(
        (9400..10_200).contains(&total),
        "{total}: about 49 of 50 chosen places should move"
    );
}

#[test]
fn cycle_lengths_have_the_stated_chances() {
    let cycle_len = |order: &Vec<usize>| {
        let moved: Vec<_> = (0..order.len()).filter(|&at| order[at] != at).collect();
        let orbit = std::iter::successors(moved.first().copied(), |&at| {
            Some(order[at]).filter(|&next| next != moved[0])
        });
        (orbit.count() == moved.len() && !moved.is_empty()).then_some(moved.len())
    };
    for len in [2, 5] {
        let all = orders(&identity(len));
        let of_len = count(all.iter().filter_map(cycle_len));
        for (name, kmax, alpha) in [
            ("kmax=2", 2, 1.0),
            ("kmax=4", 4, 1.0),
            ("kmax=9", 9, 1.0),
            ("alpha=0.3", 9, 0.3),
            ("alpha=0.9999", 9, 0.9999),
        ] {
            let weight = |order: &Vec<usize>| {
                let k = cycle_len(order).filter(|&k| k <= kmax)?;
                Some((order.clone(), f64::powi(alpha, k as i32) / of_len[&k]))
            };
            assert_moves(
                &format!("cycle:{name}"),
                len,
                &all.iter().filter_map(weight).collect(),
            );
        }
    }
}

#[test]
fn tour_moves_reach_exactly_their_neighbourhoods() {
    for len in 4..=7 {
        let before = edges(&identity(len), false);
        let rng = &mut rng(2);
        let tours = count(orders(&identity(len)).iter().map(|tour| edges(tour, false)));
        let replaced = |tour: &Vec<_>| tour.iter().filter(|edge| !before.contains(edge)).count();
        let within = |most| {
            count(
                tours
                    .keys()
                    .filter(|tour| (2..=most).contains(&replaced(tour)))
                    .cloned(),
            )
        };
        assert_distribution("two-change", &within(2), || {
            let child = mutate("two-change", &identity(len), rng);
            assert!(
                (0..len).filter(|&at| child[at] != at).count() <= len / 2,
                "the longer side was reversed"
            );
            edges(&child, false)
        });
        let seen =
            count((0..5000).map(|_| edges(&mutate("three-opt", &identity(len), rng), false)));
        assert!(
            seen.keys().eq(within(3).keys()),
            "three-opt at length {len}"
        );
    }
    for name in ["two-change", "three-opt"] {
        assert_moves(name, 3, &count([identity(3)]));
    }
}

fn undo_restores<E: Element>() {
    let rng = &mut rng(3);
    for (parent, _) in pairs::<E>(rng) {
        for name in MUTATIONS {
            let mut child = typed::<E>(&parent);
            let mut scratch = dirty_scratch(parent.len(), rng);
            let operator: AnyMutation = name.parse().unwrap();
            let change = operator
                .mutate(
                    view_mut(&mut child),
                    ScratchView::new(&mut scratch),
                    &mut rng.clone(),
                )
                .unwrap();
            assert_eq!(
                plain(&child),
                mutate(name, &parent, rng),
                "{name} depends on the width or the scratch"
            );
            change.undo(view_mut(&mut child)).unwrap();
            assert_eq!(plain(&child), parent, "{name}");
        }
    }
}

#[test]
fn undo_restores_at_every_length_and_width() {
    undo_restores::<u8>();
    undo_restores::<u16>();
    undo_restores::<u32>();
}

#[test]
fn moves_do_what_they_say() {
    for (change, expected) in [
        (Move::Reverse { start: 4, len: 3 }, [4, 1, 2, 3, 0, 5]),
        (Move::Reverse { start: 5, len: 6 }, [3, 2, 1, 0, 5, 4]),
        (
            Move::Reconnect {
                starts: [1, 3, 5],
                reversed: [true, false, true],
            },
            [5, 2, 1, 3, 4, 0],
        ),
        (Move::Swaps(&[0, 1], &[1, 5]), [1, 5, 2, 3, 4, 0]),
    ] {
        let mut order = Permutation::<6>::identity();
        change.apply(&mut order).unwrap();
        assert_eq!(order.as_slice(), expected, "{change:?}");
    }
}

#[test]
fn a_wrong_call_is_refused_and_changes_nothing() {
    let mut order = Permutation::<6>::identity();
    let rng = &mut rng(4);
    for name in MUTATIONS {
        let operator: AnyMutation = name.parse().unwrap();
        let needs_scratch = name.contains("cycle") || name.contains("scramble");
        assert_eq!(
            operator.draw(6, &mut Scratch::<5>::new(), rng).is_err(),
            needs_scratch,
            "{name}"
        );
        assert!(
            !needs_scratch
                || operator
                    .mutate(&mut order, &mut Scratch::<5>::new(), rng)
                    .is_err()
        );
        assert!(
            operator
                .draw(257, &mut Scratch::<300, u8>::new(), rng)
                .is_err(),
            "{name}"
        );
    }
    for misfit in [
        Move::Swap(0, 6),
        Move::Reverse { start: 6, len: 2 },
        Move::Reverse { start: 0, len: 7 },
        Move::Exchange([0, 3, 2, 5]),
        Move::Exchange([0, 1, 2, 7]),
        Move::Reconnect {
            starts: [2, 1, 4],
            reversed: [true; 3],
        },
        Move::Reconnect {
            starts: [0, 2, 6],
            reversed: [true; 3],
        },
        Move::Swaps(&[0, 1], &[1]),
        Move::Swaps(&[0, 6], &[1, 2]),
        Move::Swaps(&[0, 1], &[1, 6]),
    ] {
        assert!(
            misfit.apply(&mut order).is_err() && misfit.undo(&mut order).is_err(),
            "{misfit:?}"
        );
    }
    assert_eq!(order, Permutation::identity());
}

#[test]
fn parameters_are_checked_and_kept() {
    assert!(Windowed::new(Swap, 0).is_err() && CycleKmax::new(1).is_err());
    assert!(CycleAlpha::new(probability!(0)).is_err() && CycleAlpha::new(probability!(1)).is_err());
    assert_eq!(Windowed::new(Scramble, 7).unwrap().width(), 7);
    assert_eq!(CycleKmax::new(5).unwrap().kmax(), 5);
    assert_eq!(
        CycleAlpha::new(probability!(0.4)).unwrap().alpha(),
        probability!(0.4)
    );
    assert_eq!(UniformScramble::default().u(), probability!(1 / 3));
}
