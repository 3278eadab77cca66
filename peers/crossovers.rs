//! Nanoseconds for one crossover of two unrelated parents, here and in each peer.
//!
//! Every contender starts from fresh copies of the same parents, or reads them in place. The
//! rounds alternate, and the least time of each is kept.

use std::hint::black_box;
use std::sync::Arc;
use std::time::{Duration, Instant};

use genevo::operator::CrossoverOp;
use heuropt::prelude::{self as heur, Variation};
use moors::operators::CrossoverOperator;
use permevo::catalog::AnyCrossover;
use permevo::crossover::Crossover;
use permevo::{PermutationView, ScratchView};
use radiate::{AlterContext, PermutationChromosome, PermutationGene};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

/// Enough that the branch predictor cannot learn them.
const PAIRS: usize = 64;
const ROUNDS: usize = 7;

type Parents = Vec<[Vec<usize>; 2]>;

/// Crosses the pair with this index.
type Contender = Box<dyn FnMut(usize)>;

fn converted<T>(parents: &Parents, convert: impl Fn(&[usize]) -> T) -> Vec<[T; 2]> {
    parents
        .iter()
        .map(|[a, b]| [convert(a), convert(b)])
        .collect()
}

fn ours(name: &str, parents: &Parents) -> Contender {
    let crossover: AnyCrossover = name.parse().unwrap();
    let parents = converted(parents, |it| {
        it.iter().map(|&element| element as u16).collect::<Vec<_>>()
    });
    let mut children = parents[0].clone();
    let mut scratch = parents[0][0].repeat(8);
    let mut rng = Pcg64Mcg::new(1);
    Box::new(move |pair| {
        children.clone_from(&parents[pair]);
        let [a, b] = children
            .each_mut()
            .map(|child| permevo::internal::trusted_mut(child));
        crossover
            .cross(a, b, ScratchView::new(&mut scratch), &mut rng)
            .unwrap();
        black_box(&children);
    })
}

fn genevo(operator: impl CrossoverOp<Vec<usize>> + 'static, parents: &Parents) -> Contender {
    let parents = parents.clone();
    let mut rng = genevo::random::get_rng([1; 32]);
    Box::new(move |pair| {
        drop(black_box(
            operator.crossover(parents[pair].to_vec(), &mut rng),
        ))
    })
}

fn heuropt(mut operator: impl Variation<Vec<usize>> + 'static, parents: &Parents) -> Contender {
    let parents = parents.clone();
    let mut rng = heur::rng_from_seed(1);
    Box::new(move |pair| drop(black_box(operator.vary(&parents[pair], &mut rng))))
}

fn moors(parents: &Parents) -> Contender {
    let parents = converted(parents, |it| {
        it.iter()
            .map(|&element| element as f64)
            .collect::<ndarray::Array1<_>>()
    });
    let mut rng = moors::MOORandomGenerator::new(rand::rngs::StdRng::seed_from_u64(1));
    Box::new(move |pair| {
        drop(black_box(moors::OrderCrossover::new().crossover(
            &parents[pair][0],
            &parents[pair][1],
            &mut rng,
        )))
    })
}

/// Its genes are slow to copy, so it crosses its own children again. They grow alike, in its favour.
fn radiate(
    operator: impl radiate::Crossover<PermutationChromosome<usize>> + 'static,
    parents: &Parents,
) -> Contender {
    let alleles: Arc<[usize]> = (0..parents[0][0].len()).collect();
    let genes = |order: &[usize]| {
        order
            .iter()
            .map(|&index| PermutationGene::new(index, alleles.clone()))
            .collect()
    };
    let mut parents = converted(parents, |it| {
        PermutationChromosome::new(genes(it), alleles.clone())
    });
    let mut updates = Default::default();
    Box::new(move |pair| {
        let [a, b] = &mut parents[pair];
        black_box(operator.cross_chromosomes(
            a,
            b,
            &mut AlterContext::new(&mut updates, 0, 1.0, &[]),
        ));
    })
}

fn nanoseconds(contender: &mut Contender) -> f64 {
    let start = Instant::now();
    let mut calls = 0;
    while start.elapsed() < Duration::from_millis(40) {
        (0..PAIRS).for_each(&mut *contender);
        calls += PAIRS;
    }
    start.elapsed().as_secs_f64() * 1e9 / calls as f64
}

fn main() {
    use genevo::recombination::order::{OrderOneCrossover, PartiallyMappedCrossover};
    for len in [100, 1000] {
        let mut order = vec![0_u16; len];
        let rng = &mut Pcg64Mcg::new(1);
        let order = PermutationView::identity_in(&mut order).unwrap();
        let mut random = || {
            order.shuffle(rng);
            order.indexes().collect()
        };
        let parents: &Parents = &(0..PAIRS).map(|_| [random(), random()]).collect();
        let peers = [
            (
                "cx",
                vec![("heuropt", heuropt(heur::CycleCrossover, parents))],
            ),
            (
                "ox",
                vec![
                    ("heuropt", heuropt(heur::OrderCrossover, parents)),
                    ("moors", moors(parents)),
                    ("genevo", genevo(OrderOneCrossover::new(), parents)),
                ],
            ),
            (
                "pmx",
                vec![
                    ("heuropt", heuropt(heur::PartiallyMappedCrossover, parents)),
                    ("radiate", radiate(radiate::PMXCrossover::new(1.0), parents)),
                    ("genevo", genevo(PartiallyMappedCrossover::new(), parents)),
                ],
            ),
            (
                "er",
                vec![
                    (
                        "heuropt",
                        heuropt(heur::EdgeRecombinationCrossover, parents),
                    ),
                    (
                        "radiate",
                        radiate(radiate::EdgeRecombinationCrossover::new(1.0), parents),
                    ),
                ],
            ),
        ];
        for (name, mut contenders) in peers {
            contenders.insert(0, ("permevo", ours(name, parents)));
            let mut least = vec![f64::INFINITY; contenders.len()];
            for _ in 0..ROUNDS {
                contenders
                    .iter_mut()
                    .zip(&mut least)
                    .for_each(|((_, contender), least)| *least = least.min(nanoseconds(contender)));
            }
            let times = contenders
                .iter()
                .zip(&least)
                .map(|((peer, _), time)| format!("{peer} {time:.0} ns ({:.1}x)", time / least[0]));
            println!("{name} at {len}: {}", times.collect::<Vec<_>>().join(", "));
        }
    }
}
