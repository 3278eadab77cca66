//! The two searches, against plain versions that keep everything in vectors.

use std::cell::RefCell;

use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::crossover::{Crossover, HeurX, Ox};
use permevo::evolve::{AdaptiveEa, Buffers, Member, Pool, Slot, SteadyStateGa, Storage};
use permevo::internal::{self, rates};
use permevo::mutation::{Mutation, Swap};
use permevo::rand_core::Rng as _;
use permevo::{PermutationView, Scratch, ScratchView};

use crate::common::*;

/// Coarse, so that ties are common.
fn coarse_cost(genes: impl Iterator<Item = usize>) -> usize {
    genes
        .enumerate()
        .map(|(at, element)| at.abs_diff(element))
        .sum::<usize>()
        / 4
}

fn shuffled(len: usize, rng: &mut Rng) -> Vec<usize> {
    let mut genes: Vec<_> = (0..len).collect();
    internal::shuffle(&mut genes, rng);
    genes
}

fn quarters(count: usize, rng: &mut Rng) -> Vec<u16> {
    let words: Vec<_> = (0..count.div_ceil(4)).map(|_| rng.next_u64()).collect();
    (0..count)
        .map(|at| (words[at / 4] >> (16 * (at % 4))) as u16)
        .collect()
}

/// The best permutation after each generation, by the steps of the study's description.
fn naive_adaptive(
    len: usize,
    size: usize,
    crossover: &str,
    mutation: &str,
    rng: &mut Rng,
) -> Vec<Vec<usize>> {
    let cost = |member: &(Vec<usize>, [i16; 3])| coarse_cost(member.0.iter().copied());
    let mut population: Vec<_> = (0..size)
        .map(|_| (shuffled(len, rng), rates::initial(rng)))
        .collect();
    let mut elite = population
        .iter()
        .min_by_key(|member| cost(member))
        .unwrap()
        .clone();
    let mut history = vec![elite.0.clone()];
    for _ in 0..40 {
        let winner = |(first, second)| {
            [first, second]
                .map(|row: usize| &population[row])
                .into_iter()
                .min_by_key(|it| cost(it))
        };
        let mut offspring: Vec<_> = (1..size)
            .map(|_| {
                winner(internal::two_below(rng, size, size))
                    .unwrap()
                    .clone()
            })
            .collect();
        if crossover != "none" {
            for (pair, coin) in offspring
                .chunks_exact_mut(2)
                .zip(quarters((size - 1) / 2, rng))
            {
                if rates::happens(pair[0].1[0], coin) {
                    [pair[0].0, pair[1].0] = cross(crossover, &pair[0].0, &pair[1].0, rng);
                }
            }
        }
        for ((genes, [_, m, _]), coin) in offspring.iter_mut().zip(quarters(size - 1, rng)) {
            if rates::happens(*m, coin) {
                *genes = mutate(mutation, genes, rng);
            }
        }
        let noise = [(); 3].map(|()| quarters(size - 1, rng));
        for (row, (_, [c, m, sigma])) in offspring.iter_mut().enumerate() {
            *c = rates::perturb_rate(*c, *sigma, noise[0][row]);
            *m = rates::perturb_rate(*m, *sigma, noise[1][row]);
            *sigma = rates::perturb_sigma(*sigma, noise[2][row]);
        }
        population = offspring.iter().chain([&elite]).cloned().collect();
        elite = [&elite]
            .into_iter()
            .chain(&offspring)
            .min_by_key(|member| cost(member))
            .unwrap()
            .clone();
        history.push(elite.0.clone());
    }
    history
}

#[test]
fn the_adaptive_ea_follows_its_description() {
    for (len, size, crossover, mutation) in [
        (30, 20, "none", "swap"),
        (30, 21, "pmx", "insertion"),
        (300, 9, "uobx", "cycle:kmax=3"),
        (12, 8, "cx", "uniform-scramble:u=0.1"),
        (10, 2, "er", "swap"),
        (10, 3, "ox", "swap"),
        (1, 4, "pbx", "swap"),
        (0, 4, "eer", "scramble"),
    ] {
        let rows = 2 * size + 1;
        let mut genes = vec![9_u16; rows * len];
        let mut members = vec![Member::EMPTY; rows];
        let mut scratch = vec![5; 8 * len];
        let buffers = Buffers::new(
            len,
            size,
            &mut genes,
            &mut members,
            ScratchView::new(&mut scratch),
        )
        .unwrap();
        let x = crossover.parse::<AnyCrossover>().unwrap();
        let m = mutation.parse::<AnyMutation>().unwrap();
        let mut ea = AdaptiveEa::new(
            buffers,
            x,
            m,
            |it: &PermutationView<u16>| coarse_cost(it.indexes()),
            rng(1),
        )
        .unwrap();
        for (generation, best) in
            (0..).zip(naive_adaptive(len, size, crossover, mutation, &mut rng(1)))
        {
            assert_eq!(
                (ea.generation(), ea.best_cost()),
                (generation, coarse_cost(best.iter().copied()))
            );
            assert_eq!(
                plain(ea.best()),
                best,
                "{crossover} and {mutation}, generation {generation}"
            );
            ea.step().unwrap();
        }
    }
}

#[test]
fn storage_gives_the_same_run_and_unchanged_members_are_not_evaluated() {
    let evaluations = RefCell::new(0);
    let cost = |it: &PermutationView| {
        *evaluations.borrow_mut() += 1;
        coarse_cost(it.indexes())
    };
    let mut storage = Storage::<30, 20, usize>::default();
    let mut ea = AdaptiveEa::new(storage.buffers(), Ox, Swap, cost, rng(2)).unwrap();
    (0..40).for_each(|_| ea.step().unwrap());
    assert_eq!(
        plain(ea.best()),
        naive_adaptive(30, 20, "ox", "swap", &mut rng(2))[40]
    );
    assert!(evaluations.take() < 20 + 40 * 19);
    assert_eq!(format!("{ea:?}"), "AdaptiveEa { generation: 40, .. }");
}

#[test]
fn rates_have_the_ranges_and_noise_of_the_paper() {
    let rate = |value: i16| f64::from(value) / 16_384.0;
    let sigma = |value: i16| f64::from(value) / 131_072.0;
    let assert_spread = |values: Vec<f64>, [low, mean, deviation, high]: [f64; 4]| {
        let average = values.iter().sum::<f64>() / values.len() as f64;
        let spread = (values
            .iter()
            .map(|value| (value - average).powi(2))
            .sum::<f64>()
            / values.len() as f64)
            .sqrt();
        let (least, most) = values
            .iter()
            .fold((1.0_f64, 0.0_f64), |(least, most), &it| {
                (least.min(it), most.max(it))
            });
        for (seen, expected) in [
            (least, low),
            (average, mean),
            (spread, deviation),
            (most, high),
        ] {
            assert!(
                expected.is_nan() || (seen / expected - 1.0).abs() < 0.015,
                "{seen} is not {expected}"
            );
        }
    };
    let rng = &mut rng(3);
    let any = f64::NAN;
    let drawn: Vec<_> = (0..50_000).map(|_| rates::initial(rng)).collect();
    assert_spread(
        drawn
            .iter()
            .flat_map(|it| [rate(it[0]), rate(it[1])])
            .collect(),
        [0.1, 0.55, 0.2598, 1.0],
    );
    assert_spread(
        drawn.iter().map(|it| sigma(it[2])).collect(),
        [0.05, 0.1, 0.02887, 0.15],
    );
    let over_quarters =
        |outcome: &dyn Fn(u16) -> f64| (0..=u16::MAX).map(outcome).collect::<Vec<_>>();
    assert_spread(
        over_quarters(&|it| rate(rates::perturb_rate(9011, 13_107, it))),
        [any, 0.55, 0.1, any],
    );
    assert_spread(
        over_quarters(&|it| rate(rates::perturb_rate(9011, 1311, it))),
        [any, 0.55, 0.01, any],
    );
    assert_spread(
        over_quarters(&|it| rate(rates::perturb_rate(9011, 26_214, it))),
        [0.1, 0.55, any, 1.0],
    );
    assert_spread(
        over_quarters(&|it| sigma(rates::perturb_sigma(13_107, it))),
        [any, 0.1, 0.01, any],
    );
    assert_eq!(
        [
            rates::perturb_sigma(1400, 0),
            rates::perturb_sigma(26_000, u16::MAX)
        ]
        .map(|it| (sigma(it) * 1e4).round()),
        [100.0, 2000.0]
    );
    assert_eq!(
        (0..=u16::MAX)
            .filter(|&it| rates::happens(4096, it))
            .count(),
        1 << 14
    );
}

#[test]
fn the_steady_state_ga_replaces_the_worst_with_a_child_of_different_members() {
    // No two permutations of this length cost the same, so the worst member is never in doubt.
    let cost = |genes: &[usize]| {
        genes
            .iter()
            .fold(0_u64, |code, &gene| code * 12 + (gene as u64 + 5) % 12)
    };
    let len = 12;
    let size = 11;
    let parents = 4;
    let rng = &mut rng(4);
    let heurx =
        HeurX::new(|so_far: &[u8], candidate: u8| (usize::from(candidate) * 5 + so_far.len()) % 7);
    let mut genes = [0; 13 * 12];
    let mut slots = [Slot::EMPTY; 11];
    let mut scratch = Scratch::<12>::new();
    let pool = Pool::new(len, size, &mut genes, &mut slots, &mut scratch).unwrap();
    let last_evaluated = RefCell::new(Vec::new());
    let record = |it: &PermutationView| {
        last_evaluated.replace(plain(it));
        cost(&plain(it))
    };
    let mut ga = SteadyStateGa::new(pool, heurx, parents, record, rng.clone()).unwrap();
    let mut best: Vec<_> = (0..len).collect();
    for _ in 0..5 {
        let mut members: Vec<_> = (0..size).map(|_| shuffled(len, rng)).collect();
        members.reverse();
        let mut picks: Vec<_> = (0..size).collect();
        for step in 0..30 {
            (0..parents).for_each(|at| picks.swap(at, at + internal::below(rng, size - at)));
            let chosen: Vec<Vec<u8>> = picks[..parents]
                .iter()
                .map(|&row| typed(&members[row]))
                .collect();
            let mut child = chosen[0].clone();
            heurx
                .offspring(
                    &chosen.iter().map(|it| view(it)).collect::<Vec<_>>(),
                    view_mut(&mut child),
                    &mut Scratch::<12>::new(),
                )
                .unwrap();
            child.swap(step % len, (step + 1 + step / len) % len);
            ga.step_improving(|child| child.swap(step % len, (step + 1 + step / len) % len))
                .unwrap();
            assert_eq!(last_evaluated.take(), plain(&child));
            best = members
                .iter()
                .chain([&best, &plain(&child)])
                .min_by_key(|it| cost(it))
                .unwrap()
                .clone();
            *members.iter_mut().max_by_key(|it| cost(it)).unwrap() = plain(&child);
            assert_eq!(
                (plain(ga.best()), ga.best_cost()),
                (best.clone(), cost(&best))
            );
        }
        ga.restart().unwrap();
    }
    last_evaluated.take();
    ga.step().unwrap();
    assert_eq!(last_evaluated.take().len(), len);
    assert_eq!(format!("{ga:?}"), "SteadyStateGa { parents: 4, .. }");
}

#[test]
fn a_tie_does_not_replace_the_steady_state_gas_best() {
    let mut genes = [0; 6 * 12];
    let mut slots = [Slot::EMPTY; 4];
    let mut scratch = Scratch::<12>::new();
    let pool = Pool::new(12, 4, &mut genes, &mut slots, &mut scratch).unwrap();
    let heurx = HeurX::new(|_: &[u8], candidate: u8| candidate);
    let mut ga = SteadyStateGa::new(pool, heurx, 2, |_: &PermutationView| 0, rng(5)).unwrap();
    let first = plain(ga.best());
    for step in 1..12 {
        ga.step_improving(|child| child.swap(0, step)).unwrap();
        assert_eq!(plain(ga.best()), first);
    }
}

#[test]
fn borrowed_operators_act_as_their_owners_do() {
    fn best(crossover: impl Crossover, mutation: impl Mutation) -> Vec<usize> {
        let mut storage = Storage::<30, 9, usize>::new();
        let cost = |it: &PermutationView| coarse_cost(it.indexes());
        let mut ea = AdaptiveEa::new(storage.buffers(), crossover, mutation, cost, rng(6)).unwrap();
        (0..20).for_each(|_| ea.step().unwrap());
        plain(ea.best())
    }
    let mutation = &Swap;
    for crossover in &["none", "ox"].map(|name| name.parse::<AnyCrossover>().unwrap()) {
        assert_eq!(best(crossover, mutation), best(*crossover, *mutation));
    }
    let [mut first, mut second] = [Scratch::<30>::new(), Scratch::new()];
    assert_eq!(
        Mutation::draw(&mutation, 30, &mut first, &mut rng(7)),
        Swap.draw(30, &mut second, &mut rng(7))
    );
}

#[test]
fn wrong_sizes_are_refused() {
    let buffers = |len, size, genes, members, scratch| {
        let mut genes = vec![0_u8; genes];
        let mut members = vec![Member::<u8>::EMPTY; members];
        let mut scratch = vec![0; scratch];
        Buffers::new(
            len,
            size,
            &mut genes,
            &mut members,
            ScratchView::new(&mut scratch),
        )
        .is_ok()
    };
    assert!(buffers(4, 2, 20, 5, 32));
    assert!(
        !buffers(4, 1, 12, 3, 32)
            && !buffers(4, usize::MAX, 20, 5, 32)
            && !buffers(257, 2, 1285, 5, 2056)
    );
    assert!(!buffers(4, 2, 19, 5, 32) && !buffers(4, 2, 20, 4, 32) && !buffers(4, 2, 20, 5, 31));

    let ga = |genes, slots, parents, scratch| {
        let mut genes = vec![0_u8; genes];
        let mut slots = vec![Slot::EMPTY; slots];
        let mut scratch = vec![0; scratch];
        let pool = Pool::new(
            4,
            slots.len(),
            &mut genes,
            &mut slots,
            ScratchView::new(&mut scratch),
        );
        pool.and_then(|pool| {
            SteadyStateGa::new(
                pool,
                HeurX::new(|_: &[u8], it: u8| it),
                parents,
                |it: &PermutationView| it[0],
                rng(5),
            )
        })
        .is_ok()
    };
    assert!(ga(20, 3, 3, 32));
    assert!(
        Pool::new(
            4,
            3,
            &mut [0_u8; 20],
            &mut [Slot::<u8>::EMPTY; 2],
            &mut Scratch::<4>::new()
        )
        .is_err()
    );
    assert!(
        !ga(19, 3, 3, 32)
            && !ga(12, 1, 1, 32)
            && !ga(20, 3, 1, 32)
            && !ga(20, 3, 4, 32)
            && !ga(20, 3, 3, 31)
    );
}
