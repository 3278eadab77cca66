//! The twelve problem-independent crossovers, against their definitions.
//! The paper's worked examples are their doc tests.

use permevo::catalog::AnyCrossover;
use permevo::crossover::*;
use permevo::{Element, Error, Permutation, PermutationView, Scratch, ScratchView, probability};

use crate::common::*;
use crate::naive;

type Parent<'a, E> = &'a mut PermutationView<E>;
type Apply<'a, E> = &'a dyn Fn(Parent<E>, Parent<E>, &mut ScratchView<E>) -> Result<(), Error>;
type Rule<'a> = &'a dyn Fn(&[usize], &[usize]) -> Vec<usize>;
type MaskRule<'a> = &'a dyn Fn(&[usize], &[usize], &[usize]) -> Vec<usize>;

fn assert_follows<E: Element>(
    name: &str,
    (a, b): (&[usize], &[usize]),
    apply: impl FnOnce(Parent<E>, Parent<E>, &mut ScratchView<E>) -> Result<(), Error>,
    definition: impl Fn(&[usize], &[usize]) -> Vec<usize>,
) {
    let mut first = typed(a);
    let mut second = typed(b);
    let mut scratch = dirty_scratch(a.len(), &mut rng(9));
    apply(
        view_mut(&mut first),
        view_mut(&mut second),
        ScratchView::new(&mut scratch),
    )
    .unwrap();
    assert_eq!(
        [plain(&first), plain(&second)],
        [definition(a, b), definition(b, a)],
        "{name} of {a:?} and {b:?}"
    );
}

fn given_choices_follow_the_definitions<E: Element>() {
    let rng = &mut rng(1);
    for (a, b) in pairs::<E>(rng).into_iter().filter(|(a, _)| !a.is_empty()) {
        let len = a.len();
        let parents = (&a[..], &b[..]);
        let i = below(rng, len);
        let j = below(rng, len);
        let region = || i.min(j)..=i.max(j);
        let (inside, outside): (Vec<_>, Vec<_>) = (0..len).partition(|at| region().contains(at));
        let mask: Vec<_> = (0..len).filter(|_| below(rng, 2) == 0).collect();
        let turns = random(len, rng);
        let check = |name, apply: Apply<E>, rule: Rule| assert_follows(name, parents, apply, rule);
        check("cx", &|a, b, s| Cx::apply(a, b, i, s), &|a, b| {
            naive::cx(a, b, i)
        });
        check("ox", &|a, b, s| Ox::apply(a, b, region(), s), &|a, b| {
            naive::order(a, b, &inside, i.max(j) + 1)
        });
        check(
            "nwox",
            &|a, b, s| Nwox::apply(a, b, region(), s),
            &|a, b| naive::order(a, b, &inside, 0),
        );
        check("uobx", &|a, b, s| Uobx::apply(a, b, &mask, s), &|a, b| {
            naive::order(a, b, &mask, 0)
        });
        check("ox2", &|a, b, s| Ox2::apply(a, b, &mask, s), &|a, b| {
            naive::ox2(a, b, &mask)
        });
        check("ppx", &|a, b, s| Ppx::apply(a, b, region(), s), &|a, b| {
            naive::uppx(a, b, &outside)
        });
        check("uppx", &|a, b, s| Uppx::apply(a, b, &mask, s), &|a, b| {
            naive::uppx(a, b, &mask)
        });
        check("pmx", &|a, b, s| Pmx::apply(a, b, region(), s), &|a, b| {
            naive::pmx(a, b, &inside)
        });
        check("upmx", &|a, b, s| Upmx::apply(a, b, &mask, s), &|a, b| {
            naive::pmx(a, b, &mask)
        });
        check(
            "pbx",
            &|a, b, s| Pbx::apply(a, b, view(&typed(&turns)), &mask, s),
            &|a, b| naive::pbx(a, b, &turns, &mask),
        );
    }
}

#[test]
fn every_element_width_follows_the_definitions() {
    given_choices_follow_the_definitions::<u8>();
    given_choices_follow_the_definitions::<u16>();
    given_choices_follow_the_definitions::<u32>();
}

#[test]
fn every_step_of_edge_recombination_is_allowed() {
    let rng = &mut rng(2);
    for (a, b) in pairs::<u16>(rng) {
        for name in ["er", "eer"] {
            for (child, own) in cross(name, &a, &b, rng).iter().zip([&a, &b]) {
                assert_eq!(child.first(), own.first());
                for at in 1..child.len() {
                    let allowed = naive::edge_candidates(&a, &b, &child[..at], name == "eer");
                    assert!(
                        allowed.contains(&child[at]),
                        "{name} of {a:?} and {b:?} at {at}"
                    );
                }
            }
        }
    }
}

#[test]
fn dead_ends_are_uniform_over_the_least_connected() {
    for len in [60, 300] {
        let rng = &mut rng(3);
        let mut ranks = Vec::new();
        for _ in 0..60_000 / len {
            let a = random(len, rng);
            let b = random(len, rng);
            let [child, _] = cross("er", &a, &b, rng);
            let joined = [edges(&a, false), edges(&b, false)].concat();
            for at in (1..len).filter(|&at| {
                !joined.contains(&(child[at - 1].min(child[at]), child[at - 1].max(child[at])))
            }) {
                let allowed = naive::edge_candidates(&a, &b, &child[..at], false);
                if allowed.len() == 2 {
                    ranks.push(
                        place(&allowed, child[at])
                            == usize::from(place(&a, allowed[0]) < place(&a, allowed[1])),
                    );
                }
            }
        }
        let later = ranks.iter().filter(|&&later| later).count() as f64 / ranks.len() as f64;
        assert!(
            ranks.len() > 100 && (0.4..0.6).contains(&later),
            "length {len}: {later} of {}",
            ranks.len()
        );
    }
}

/// Past length 256, a dead end draws from lists, or guesses, depending on the least degree left.
#[test]
fn long_walks_restart_anywhere_that_is_allowed() {
    let len = 300;
    let rng = &mut rng(8);
    let mut ranks = Vec::new();
    for swaps in [3, 10, 30, 100].repeat(75) {
        let a: Vec<_> = (0..len).collect();
        let mut b = a.clone();
        (0..swaps).for_each(|_| b.swap(below(rng, len), below(rng, len)));
        let [child, _] = cross("er", &a, &b, rng);
        let joined = [edges(&a, false), edges(&b, false)].concat();
        for at in 1..len {
            if !joined.contains(&(child[at - 1].min(child[at]), child[at - 1].max(child[at]))) {
                let allowed = naive::edge_candidates(&a, &b, &child[..at], false);
                let rank = (place(&allowed, child[at]) as f64 + 0.5) / allowed.len() as f64;
                ranks.extend((allowed.len() > 10).then_some(rank));
            }
        }
    }
    let mean = ranks.iter().sum::<f64>() / ranks.len() as f64;
    assert!(
        ranks.len() > 100 && (0.42..0.58).contains(&mean),
        "{mean} of {}",
        ranks.len()
    );
}

#[test]
fn drawn_choices_have_the_stated_distributions() {
    let a = [3, 0, 4, 2, 1];
    let b = [1, 4, 3, 2, 0];
    let rng = &mut rng(4);
    let both = |rule: Rule| [rule(&a, &b), rule(&b, &a)];
    let regions = || {
        (0..25_usize)
            .map(|ends| ((ends / 5).min(ends % 5)..=(ends / 5).max(ends % 5)).collect::<Vec<_>>())
    };
    let masks = || (0..32).map(|bits| (0..5).filter(|at| bits >> at & 1 == 1).collect::<Vec<_>>());
    let over_masks = |u: f64, rule: MaskRule| {
        let mut weights = Counts::new();
        for mask in masks() {
            *weights.entry(both(&|a, b| rule(a, b, &mask))).or_default() +=
                (u / (1.0 - u)).powi(mask.len() as i32);
        }
        weights
    };
    let outside = |region: &[usize]| (0..5).filter(|at| !region.contains(at)).collect::<Vec<_>>();
    let turns = orders(&a)
        .into_iter()
        .flat_map(|order| masks().map(move |heads| (order.clone(), heads)));
    for (name, weights) in [
        (
            "cx",
            count((0..5).map(|at| both(&|a, b| naive::cx(a, b, at)))),
        ),
        (
            "ox",
            count(regions().map(|it| both(&|a, b| naive::order(a, b, &it, it[it.len() - 1] + 1)))),
        ),
        (
            "nwox",
            count(regions().map(|it| both(&|a, b| naive::order(a, b, &it, 0)))),
        ),
        (
            "ppx",
            count(regions().map(|it| both(&|a, b| naive::uppx(a, b, &outside(&it))))),
        ),
        (
            "pmx",
            count(regions().map(|it| both(&|a, b| naive::pmx(a, b, &it)))),
        ),
        (
            "uobx",
            over_masks(0.5, &|a, b, mask| naive::order(a, b, mask, 0)),
        ),
        (
            "uobx:u=0.3",
            over_masks(0.3, &|a, b, mask| naive::order(a, b, mask, 0)),
        ),
        ("ox2", over_masks(0.5, &naive::ox2)),
        ("uppx", over_masks(0.5, &naive::uppx)),
        ("uppx:u=0.75", over_masks(0.75, &naive::uppx)),
        ("upmx", over_masks(1.0 / 3.0, &naive::pmx)),
        (
            "pbx",
            count(turns.map(|(order, heads)| both(&|a, b| naive::pbx(a, b, &order, &heads)))),
        ),
    ] {
        assert_distribution(name, &weights, || cross(name, &a, &b, rng));
    }
}

#[test]
fn ties_are_uniform_and_separate_for_each_child() {
    let a = [3, 0, 2, 1, 4];
    let b = [4, 3, 2, 1, 0];
    let rng = &mut rng(5);
    for name in ["er", "eer"] {
        let [firsts, seconds] = [a[0], b[0]].map(|start| {
            (1..5).fold(vec![(vec![start], 1.0)], |walks, _| {
                let extend = |(walk, chance): (Vec<usize>, f64)| {
                    let next = naive::edge_candidates(&a, &b, &walk, name == "eer");
                    next.iter()
                        .map(|&element| {
                            ([&walk[..], &[element]].concat(), chance / next.len() as f64)
                        })
                        .collect::<Vec<_>>()
                };
                walks.into_iter().flat_map(extend).collect()
            })
        });
        let joint = firsts.iter().flat_map(|x| {
            seconds
                .iter()
                .map(|y| ([x.0.clone(), y.0.clone()], x.1 * y.1))
        });
        assert_distribution(name, &joint.collect(), || cross(name, &a, &b, rng));
    }
}

#[test]
fn certain_and_impossible_masks_reach_every_place() {
    let rng = &mut rng(6);
    for (a, b) in pairs::<u16>(rng) {
        for (same, exchanged) in [
            ("uobx:u=1", "uobx:u=0"),
            ("ox2:u=0", "ox2:u=1"),
            ("uppx:u=1", "uppx:u=0"),
            ("upmx:u=0", "upmx:u=1"),
        ] {
            assert_eq!(cross(same, &a, &b, rng), [a.clone(), b.clone()], "{same}");
            assert_eq!(
                cross(exchanged, &a, &b, rng),
                [b.clone(), a.clone()],
                "{exchanged}"
            );
        }
    }
    assert_eq!(Ox2::new(probability!(0.2)).u(), probability!(0.2));
}

#[test]
fn children_depend_on_neither_width_nor_scratch_nor_names() {
    let rng = &mut rng(7);
    for (a, b) in pairs::<u8>(rng) {
        let names = random(a.len(), rng);
        let renamed = |elements: &[usize]| {
            elements
                .iter()
                .map(|&element| names[element])
                .collect::<Vec<_>>()
        };
        for name in CROSSOVERS {
            let mut first = typed::<u8>(&renamed(&a));
            let mut second = typed(&renamed(&b));
            let operator = name.parse::<AnyCrossover>().unwrap();
            let mut scratch = dirty_scratch(a.len(), rng);
            operator
                .cross(
                    view_mut(&mut first),
                    view_mut(&mut second),
                    ScratchView::new(&mut scratch),
                    &mut rng.clone(),
                )
                .unwrap();
            assert_eq!(
                [plain(&first), plain(&second)],
                cross(name, &a, &b, rng).map(|child| renamed(&child)),
                "{name}"
            );
        }
    }
}

#[test]
fn a_wrong_call_is_refused_and_changes_nothing() {
    let rng = &mut rng(8);
    let parents = (
        Permutation::<6>::random(rng),
        Permutation::<6>::random(rng),
        Permutation::<5>::random(rng),
    );
    let (mut a, mut b, mut short) = parents.clone();
    let scratch = &mut Scratch::<6>::new();
    for name in CROSSOVERS.into_iter().chain(["none"]) {
        let operator: AnyCrossover = name.parse().unwrap();
        let error = operator
            .cross(&mut a, &mut short, scratch, rng)
            .unwrap_err();
        assert_eq!(error.to_string(), "expected length 6, found 5", "{name}");
        let error = operator
            .cross(&mut a, &mut b, ScratchView::new(&mut [0; 47]), rng)
            .unwrap_err();
        assert_eq!(
            error.to_string(),
            "the scratch holds 47 elements, and 48 are needed",
            "{name}"
        );
        assert_eq!(Crossover::<u8>::is_active(&operator), name != "none");
    }
    assert!(Cx::apply(&mut a, &mut b, 6, scratch).is_err());
    assert!(Ox::apply(&mut a, &mut b, 2..=6, scratch).is_err());
    assert!(Pmx::apply(&mut a, &mut b, std::ops::RangeInclusive::new(3, 2), scratch).is_err());
    assert!(Uobx::apply(&mut a, &mut b, &[0, 6], scratch).is_err());
    assert!(Pbx::apply(&mut a, &mut b, &short, &[], scratch).is_err());
    assert_eq!((a, b, short), parents);
}

#[test]
fn given_tie_breaks_are_asked_for_real_ties_and_clamped() {
    let mut a = Permutation::<5>::identity();
    let mut b = Permutation::<5>::identity();
    let mut asked = Vec::new();
    let last = |tied| {
        asked.push(tied);
        usize::MAX
    };
    Er::apply(&mut a, &mut b, last, &mut Scratch::<5>::new()).unwrap();
    assert_eq!((a.as_slice(), asked), (&[0, 4, 3, 2, 1][..], vec![2, 2]));
}
