//! Helpers that the core's tests share.
pub mod digest;
pub mod plans;

use std::collections::BTreeMap;

use permevo::catalog::{AnyCrossover, AnyMutation};
use permevo::crossover::Crossover;
use permevo::mutation::Mutation;
use permevo::rand_core::{Rng as _, SeedableRng};
use permevo::{Element, PermutationView, ScratchView};

pub type Rng = rand_pcg::Pcg64Mcg;

/// The small lengths, and each side of every vector and element-width boundary.
pub const LENGTHS: [usize; 18] = [
    0, 1, 2, 3, 4, 5, 8, 13, 63, 64, 65, 127, 128, 129, 255, 256, 257, 600,
];

pub const CROSSOVERS: [&str; 12] = [
    "cx", "er", "eer", "ox", "nwox", "uobx", "ox2", "ppx", "uppx", "pmx", "upmx", "pbx",
];

pub const MUTATIONS: [&str; 18] = [
    "swap",
    "adjacent-swap",
    "insertion",
    "reversal",
    "two-change",
    "three-opt",
    "block-move",
    "block-swap",
    "cycle:kmax=4",
    "cycle:alpha=0.5",
    "scramble",
    "uniform-scramble",
    "rotation",
    "swap:w=2",
    "insertion:w=2",
    "reversal:w=3",
    "block-move:w=3",
    "scramble:w=2",
];

pub fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

pub fn below(rng: &mut Rng, bound: usize) -> usize {
    (rng.next_u64() % bound as u64) as usize
}

pub fn typed<E: Element>(elements: &[usize]) -> Vec<E> {
    elements
        .iter()
        .map(|&element| E::from_index(element))
        .collect()
}

/// The elements as indexes, after checking that they are a permutation.
pub fn plain<E: Element>(elements: &[E]) -> Vec<usize> {
    view(elements).indexes().collect()
}

pub fn view<E: Element>(elements: &[E]) -> &PermutationView<E> {
    PermutationView::new(elements).unwrap()
}

pub fn view_mut<E: Element>(elements: &mut [E]) -> &mut PermutationView<E> {
    PermutationView::new_mut(elements).unwrap()
}

/// Just enough scratch, full of rubbish.
pub fn dirty_scratch<E: Element>(len: usize, rng: &mut Rng) -> Vec<E> {
    (0..ScratchView::<E>::required(len))
        .map(|_| E::from_index(below(rng, 300)))
        .collect()
}

pub fn random(len: usize, rng: &mut Rng) -> Vec<usize> {
    let mut elements: Vec<_> = (0..len).collect();
    (1..len).for_each(|place| elements.swap(place, below(rng, place + 1)));
    elements
}

/// Parents for each of `LENGTHS` that `E` allows: equal, reversed, alike and unrelated.
pub fn pairs<E: Element>(rng: &mut Rng) -> Vec<(Vec<usize>, Vec<usize>)> {
    let mut pairs = Vec::new();
    for len in LENGTHS.into_iter().filter(|&len| len <= E::MAX_LEN) {
        for kind in 0..if len < 20 { 40 } else { 6 } {
            let a = random(len, rng);
            let mut b = a.clone();
            match kind {
                0 => {}
                1 => b.reverse(),
                2 | 3 => (0..len.min(4)).for_each(|_| b.swap(below(rng, len), below(rng, len))),
                _ => b = random(len, rng),
            }
            pairs.push((a, b));
        }
    }
    pairs
}

pub fn cross(operator: &str, a: &[usize], b: &[usize], rng: &mut Rng) -> [Vec<usize>; 2] {
    let mut scratch = vec![7; 8 * a.len()];
    let mut a = typed::<u16>(a);
    let mut b = typed(b);
    let operator: AnyCrossover = operator.parse().unwrap();
    operator
        .cross(
            view_mut(&mut a),
            view_mut(&mut b),
            ScratchView::new(&mut scratch),
            rng,
        )
        .unwrap();
    [plain(&a), plain(&b)]
}

pub fn mutate(operator: &str, parent: &[usize], rng: &mut Rng) -> Vec<usize> {
    let mut child = typed::<u16>(parent);
    let mut scratch = vec![1; 8 * parent.len()];
    let operator: AnyMutation = operator.parse().unwrap();
    operator
        .mutate(view_mut(&mut child), ScratchView::new(&mut scratch), rng)
        .unwrap();
    plain(&child)
}

/// How often each outcome occurs, or its relative weight.
pub type Counts<T = Vec<usize>> = BTreeMap<T, f64>;

pub fn count<T: Ord>(outcomes: impl IntoIterator<Item = T>) -> Counts<T> {
    let mut counts = Counts::new();
    outcomes
        .into_iter()
        .for_each(|outcome| *counts.entry(outcome).or_default() += 1.0);
    counts
}

/// Fails unless chi-square is within five deviations of its mean.
pub fn assert_chi_square(chi_square: f64, cells: usize, what: &str) {
    let freedom = cells as f64 - 1.0;
    assert!(
        chi_square <= freedom + 5.0 * (2.0 * freedom).sqrt() + 3.0,
        "{what}: chi-square {chi_square} on {cells} cells"
    );
}

/// Fails unless `draw` gives exactly the outcomes of `weights`, in their proportions.
pub fn assert_distribution<T: Ord + std::fmt::Debug>(
    what: &str,
    weights: &Counts<T>,
    mut draw: impl FnMut() -> T,
) {
    let total: f64 = weights.values().sum();
    let trials = (20.0 * total / weights.values().copied().fold(total, f64::min)).max(20_000.0);
    let seen = count((0..trials as usize).map(|_| draw()));
    assert!(
        seen.keys().eq(weights.keys()),
        "{what}: saw {:?}, expected {:?}",
        seen.keys(),
        weights.keys()
    );
    let expected = weights.values().map(|weight| weight / total * trials);
    let chi_square = seen
        .values()
        .zip(expected)
        .map(|(seen, expected)| (seen - expected).powi(2) / expected)
        .sum();
    assert_chi_square(chi_square, weights.len(), what);
}

/// Every order of `items`.
pub fn orders(items: &[usize]) -> Vec<Vec<usize>> {
    let Some((&first, rest)) = items.split_first() else {
        return vec![vec![]];
    };
    let insert = |order: Vec<usize>| {
        (0..=order.len()).map(move |at| [&order[..at], &[first], &order[at..]].concat())
    };
    orders(rest).into_iter().flat_map(insert).collect()
}

/// A tour's edges, sorted; with the lower end first unless `directed`.
pub fn edges(tour: &[usize], directed: bool) -> Vec<(usize, usize)> {
    let ends = (0..tour.len()).map(|place| (tour[place], tour[(place + 1) % tour.len()]));
    let mut edges: Vec<_> = ends
        .map(|(from, to)| {
            if directed || from < to {
                (from, to)
            } else {
                (to, from)
            }
        })
        .collect();
    edges.sort_unstable();
    edges
}

pub fn place(elements: &[usize], element: usize) -> usize {
    elements.iter().position(|&other| other == element).unwrap()
}
