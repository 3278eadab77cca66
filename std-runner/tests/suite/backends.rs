//! Every back end against the core.

use std::ops::ControlFlow;

use permevo::catalog::{AnyCrossover, AnyMutation, Feature, OPERATORS};
use permevo::distance::{AnyDistance, Distance};
use permevo::evolve::{AdaptiveEa, Storage};
use permevo::{
    Haystack, Permutation, PermutationView, ScratchView,
    crossover::{Er, NoCrossover, Pmx},
    mutation::Swap,
};
use permevo_runner::{Backend, DistanceMeasure, Population, Progress, Search};
use rand_pcg::{Pcg64Mcg, rand_core::SeedableRng};

use crate::common;

const LENGTHS: [usize; 19] = [
    0, 1, 2, 3, 4, 5, 9, 20, 63, 64, 65, 100, 127, 128, 129, 200, 255, 256, 257,
];

fn random(len: usize, rng: &mut Pcg64Mcg) -> Vec<u16> {
    let mut elements = vec![0; len];
    PermutationView::identity_in(&mut elements)
        .unwrap()
        .shuffle(rng);
    elements
}

fn history(search: Search, target: &[u16], generations: u64) -> (Vec<u64>, Vec<u16>) {
    let mut costs = Vec::new();
    let best =
        search
            .seed(target.len() as u64)
            .run(PermutationView::new(target).unwrap(), |progress| {
                costs.push(progress.best_cost());
                if progress.generation() < generations {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
    (costs, best.unwrap())
}

fn assert_backends_agree(search: Search, len: usize, generations: u64) {
    let target = random(len, &mut Pcg64Mcg::seed_from_u64(generations));
    let mut backends = Backend::available();
    let in_core = history(
        search.backend(backends.next().unwrap()),
        &target,
        generations,
    );
    for backend in backends {
        assert!(
            history(search.backend(backend), &target, generations) == in_core,
            "{backend} {len} {search:?}"
        );
    }
}

fn crossovers() -> impl Iterator<Item = AnyCrossover> {
    let tuned = [
        "none",
        "uobx:u=0.9",
        "ox2:u=0.07",
        "uppx:u=1",
        "uppx:u=0.2",
        "upmx:u=1",
        "uobx:u=0",
    ];
    OPERATORS
        .iter()
        .map(|operator| operator.name())
        .chain(tuned)
        .filter_map(|name| name.parse().ok())
}

#[test]
fn every_crossover_agrees_at_every_boundary() {
    for crossover in crossovers() {
        for (len, &feature) in LENGTHS
            .into_iter()
            .flat_map(|len| Feature::ALL.iter().map(move |it| (len, it)))
        {
            // A large population keeps the parents unlike, and a small one soon makes them alike.
            assert_backends_agree(
                Search::new(feature, crossover, Swap).population(31),
                len,
                12,
            );
            assert_backends_agree(
                Search::new(feature, crossover, Swap).population(7),
                len,
                150,
            );
        }
    }
}

#[test]
fn long_rows_agree_whether_or_not_they_fill_their_blocks() {
    for crossover in crossovers() {
        let lengths = [287, 288, 319, 320, 321, 1000, 1024, 1025].into_iter();
        for (len, &feature) in lengths.zip(Feature::ALL.iter().cycle()) {
            assert_backends_agree(Search::new(feature, crossover, Swap).population(9), len, 60);
        }
        for feature in [Feature::DirectedEdges, Feature::Precedences] {
            assert_backends_agree(
                Search::new(feature, crossover, Swap).population(5),
                65_536,
                3,
            );
        }
    }
}

#[test]
fn long_runs_of_the_papers_size_agree() {
    for (crossover, &feature) in crossovers().zip(Feature::ALL.iter().cycle()) {
        assert_backends_agree(Search::new(feature, crossover, Swap), 100, 1500);
    }
}

#[test]
fn every_mutation_agrees() {
    for mutation in common::every::<AnyMutation>() {
        for (len, &feature) in LENGTHS.into_iter().zip(Feature::ALL.iter().cycle()) {
            // Only this distance has a delta for each kind of move.
            assert_backends_agree(
                Search::new(Feature::Precedences, NoCrossover, mutation).population(9),
                len,
                60,
            );
            assert_backends_agree(Search::new(feature, Er, mutation).population(10), len, 40);
            assert_backends_agree(Search::new(feature, Er, mutation).population(2), len, 10);
        }
    }
}

#[test]
fn every_population_agrees_on_either_side_of_a_look_ups_reach() {
    for population in [23, 24, 33, 64, 65, 79, 80, 127, 128, 129, 300] {
        // The second has costs that are too far apart for sixteen bits.
        for (feature, len) in [(Feature::UndirectedEdges, 40), (Feature::Precedences, 3000)] {
            assert_backends_agree(
                Search::new(feature, Pmx, Swap).population(population),
                len,
                6,
            );
        }
    }
}

#[test]
fn the_change_of_a_swap_is_that_of_the_whole_distance() {
    for (len, &feature) in LENGTHS
        .into_iter()
        .flat_map(|len| Feature::ALL.iter().map(move |it| (len, it)))
    {
        let target = random(len, &mut Pcg64Mcg::seed_from_u64(3));
        let (found, _) = history(Search::new(feature, Pmx, Swap).population(40), &target, 60);
        let distance = |order: &PermutationView<u16>| {
            let mut scratch = vec![0; 8 * len];
            let target = PermutationView::new(&target).unwrap();
            feature
                .distance()
                .between(order, target, ScratchView::new(&mut scratch))
        };
        let mut whole = Vec::new();
        let search = Search::with_cost(len, distance)
            .crossover(Pmx)
            .population(40);
        let watch = |progress: &Progress<_>| {
            whole.push(progress.best_cost());
            ControlFlow::Continue(())
        };
        search
            .seed(len as u64)
            .generations(60)
            .run_watched(watch)
            .unwrap();
        assert_eq!(found, whole[..found.len()], "{len} {feature}");
    }
}

/// The engine takes other random numbers than the core, so only their means can agree.
#[test]
fn a_search_has_the_mean_costs_of_the_cores_own_ea() {
    const RUNS: u64 = 1500;
    const GENERATIONS: u64 = 25;
    let feature = Feature::UndirectedEdges;
    let target = Permutation::<30>::identity();
    let gap = |seed| {
        let mut places = [0; 30];
        let mut storage = Storage::<30, 90, u64>::new();
        let cost = Haystack::new(feature.distance(), &target, &mut places).unwrap();
        let rng = Pcg64Mcg::seed_from_u64(RUNS + seed);
        let mut ea = AdaptiveEa::new(storage.buffers(), Pmx, Swap, cost, rng).unwrap();
        (0..GENERATIONS).for_each(|_| ea.step().unwrap());
        let mut in_engine = 0;
        let search = Search::new(feature, Pmx, Swap).population(90).seed(seed);
        let watch = |progress: &Progress| {
            in_engine = progress.best_cost();
            if progress.generation() < GENERATIONS {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        search.run(&target, watch).unwrap();
        in_engine as f64 - ea.best_cost() as f64
    };
    let gaps: Vec<_> = (0..RUNS).map(gap).collect();
    let z = gaps.iter().sum::<f64>() / gaps.iter().map(|it| it * it).sum::<f64>().sqrt();
    assert!(z.abs() < 4.0, "{z}");
}

#[test]
fn batch_distances_are_the_cores() {
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    for len in LENGTHS
        .into_iter()
        .chain([1024, 1025, 16_384, 16_385, 65_536])
    {
        let target = random(len, rng);
        let reversed = target.iter().rev().copied().collect();
        let mut rotated = target.clone();
        rotated.rotate_left(len / 2);
        let members = [
            target.clone(),
            reversed,
            rotated,
            random(len, rng),
            random(len, rng),
        ];
        let views = members
            .each_ref()
            .map(|member| PermutationView::new(member).unwrap());
        let mut population = Population::new(len, views.len()).unwrap();
        let mut scratch = vec![0; 8 * len];
        for (index, view) in views.iter().enumerate() {
            population.set(index, view).unwrap();
            assert!(population.get(index).unwrap().eq(view.indexes()));
        }
        for &feature in Feature::ALL {
            let expected = views.map(|view| {
                feature
                    .distance()
                    .between(view, views[0], ScratchView::new(&mut scratch))
                    .unwrap() as u32
            });
            for backend in Backend::available() {
                assert_eq!(
                    population.evaluate(feature, views[0], backend).unwrap(),
                    expected,
                    "{backend} {len} {feature}"
                );
            }
        }
    }
}

#[test]
fn every_batch_distance_is_the_cores_for_every_pair() {
    let rng = &mut Pcg64Mcg::seed_from_u64(2);
    let others = [
        "edit",
        "k-cycle",
        "scramble",
        "weighted-kendall-tau",
        "lee:normalised",
        "deviation:ignore=both",
    ];
    for len in LENGTHS.into_iter().skip(1).chain([512, 513]) {
        let members = [(); 4].map(|()| random(len, rng));
        let views = members
            .each_ref()
            .map(|it| PermutationView::new(it).unwrap());
        let population = Population::from_flat(len, &members.concat()).unwrap();
        for name in AnyDistance::ALL.iter().map(|it| it.name()).chain(others) {
            let measure: DistanceMeasure = name.parse().unwrap();
            let pairs = (0..4).flat_map(|first| (first + 1..4).map(move |second| (first, second)));
            let expected: Vec<_> = pairs
                .map(|(first, second)| measure.between(views[second], views[first]).unwrap())
                .collect();
            for backend in Backend::available() {
                assert_eq!(
                    population.pairwise(measure, backend).unwrap(),
                    expected,
                    "{backend} {len} {name}"
                );
                assert_eq!(
                    population.distances(measure, views[0], backend).unwrap()[1..],
                    expected[..3]
                );
            }
        }
    }
    assert!(Population::from_flat(2, &[0_u8, 1, 0]).is_err());
    let repeated = Population::from_flat(2, &[0_u8, 1, 1, 1]).unwrap_err();
    assert!(repeated.to_string().starts_with("member 1: "));
}

#[test]
fn wrong_sizes_are_refused() {
    let mut population = Population::new(4, 2).unwrap();
    let three = Permutation::<3>::identity();
    assert_eq!(
        population.set(0, &three).unwrap_err().to_string(),
        "expected length 4, found 3"
    );
    assert!(
        population.set(2, &Permutation::<4>::identity()).is_err() && population.get(2).is_none()
    );
    assert!(
        population
            .evaluate(Feature::Positions, &three, Backend::default())
            .is_err()
    );
    for (length, size) in [(65_537, 1), (1, usize::MAX), (60_000, 60_000)] {
        assert!(Population::new(length, size).unwrap_err().is_usage());
    }
    let alone = Search::new(Feature::Positions, Er, Swap).population(1);
    assert!(alone.run(&three, |_| ControlFlow::Break(())).is_err());
}
