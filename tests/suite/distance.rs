//! The distances, against their definitions.

use permevo::distance::{AnyDistance, Distance};
use permevo::{Cost, Element, Haystack, Permutation, Scratch, ScratchView};

use crate::common::*;

fn cycle_lengths(next: &[usize]) -> Vec<usize> {
    let orbit = |start| {
        std::iter::successors(Some(start), move |&at| {
            Some(next[at]).filter(|&at| at != start)
        })
    };
    (0..next.len())
        .filter(|&start| orbit(start).all(|at| at >= start))
        .map(|start| orbit(start).count())
        .collect()
}

fn definition(name: &str, a: &[usize], b: &[usize]) -> usize {
    let n = a.len();
    let q = a
        .iter()
        .map(|&element| place(b, element))
        .collect::<Vec<_>>();
    let moved = || (0..n).map(|at| at.abs_diff(q[at]));
    let cyclic_steps = || (0..n).map(|at| (q[(at + 1) % n] + n - q[at]) % n);
    let long_cycles = cycle_lengths(&q).into_iter().filter(|&len| len > 1).count();
    match name {
        "exact-match" => moved().filter(|&by| by > 0).count(),
        "cyclic-edge" => cyclic_steps()
            .filter(|&step| step != 1 % n && step != n - 1)
            .count(),
        "cyclic-r-type" => cyclic_steps().filter(|&step| step != 1 % n).count(),
        "kendall-tau" => (0..n)
            .map(|at| q[..at].iter().filter(|&&earlier| earlier > q[at]).count())
            .sum(),
        "lee" => moved().map(|by| by.min(n - by)).sum(),
        "acyclic-edge" => q
            .windows(2)
            .filter(|two| two[0].abs_diff(two[1]) != 1)
            .count(),
        "r-type" => q.windows(2).filter(|two| two[0] + 1 != two[1]).count(),
        "deviation" => moved().sum(),
        "squared-deviation" => moved().map(|by| by * by).sum(),
        "interchange" => n - cycle_lengths(&q).len(),
        "reinsertion" => {
            let mut longest = Vec::new();
            for at in 0..n {
                longest.push(
                    1 + (0..at)
                        .filter(|&it| q[it] < q[at])
                        .map(|it| longest[it])
                        .max()
                        .unwrap_or(0),
                );
            }
            n - longest.into_iter().max().unwrap_or(0)
        }
        "block-interchange" => {
            let ring: Vec<_> = [0]
                .into_iter()
                .chain(q.iter().map(|value| value + 1))
                .collect();
            let next: Vec<_> = (0..=n)
                .map(|value| ring[(place(&ring, (value + 1) % (n + 1)) + n) % (n + 1)])
                .collect();
            (n + 1 - cycle_lengths(&next).len()) / 2
        }
        "cycle" => long_cycles,
        "cycle-edit" => long_cycles.min(2),
        other => panic!("no definition of {other}"),
    }
}

fn distances_follow_the_definitions<E: Element>() {
    let rng = &mut rng(1);
    for (a, b) in pairs::<E>(rng) {
        let first = typed::<E>(&a);
        let second = typed(&b);
        let mut places = typed(&a);
        for &distance in AnyDistance::ALL {
            let expected = definition(distance.name(), &a, &b) as u64;
            let mut scratch = dirty_scratch(a.len(), rng);
            let scratch = ScratchView::new(&mut scratch);
            assert_eq!(
                distance.between(view(&first), view(&second), scratch),
                Ok(expected),
                "{distance:?} {a:?} {b:?}"
            );
            let mut haystack = Haystack::new(distance, view(&first), &mut places).unwrap();
            assert_eq!(
                haystack.cost(view(&second), scratch),
                Ok(expected),
                "{distance:?} is not symmetric"
            );
        }
    }
}

#[test]
fn every_element_width_follows_the_definitions() {
    distances_follow_the_definitions::<u8>();
    distances_follow_the_definitions::<u16>();
    distances_follow_the_definitions::<u32>();
}

#[test]
fn a_wrong_call_is_refused() {
    let long = Permutation::<6>::identity();
    let short = Permutation::<5>::identity();
    for &distance in AnyDistance::ALL {
        assert_eq!(AnyDistance::named(&distance.to_string()), Some(distance));
        assert!(
            distance
                .between(&long, &short, &mut Scratch::<6>::new())
                .is_err()
        );
        assert!(
            distance
                .between(&long, &long, &mut Scratch::<5>::new())
                .is_err()
        );
        assert!(Haystack::new(distance, &long, &mut [0; 5]).is_err());
        assert!(
            Haystack::new(distance, &long, &mut [0; 6])
                .unwrap()
                .cost(&short, &mut Scratch::<6>::new())
                .is_err()
        );
    }
}
