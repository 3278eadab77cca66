//! Every operator and distance at three lengths, to show how each grows.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use permevo::catalog::{AnyCrossover, AnyMutation, Kind, OPERATORS};
use permevo::crossover::{Crossover, Eax, EdgeCosts, HeurX};
use permevo::distance::{AnyDistance, Distance};
use permevo::mutation::Mutation;
use permevo::{PermutationView, ScratchView};
use rand_pcg::Pcg64Mcg;

const LENGTHS: [usize; 3] = [100, 1000, 10_000];

/// Enough different parents that the branch predictor cannot learn them.
fn unrelated(len: usize, rng: &mut Pcg64Mcg) -> Vec<&'static PermutationView<u16>> {
    let one = |_| {
        let permutation = PermutationView::identity_in(vec![0; len].leak()).unwrap();
        permutation.shuffle(rng);
        &*permutation
    };
    (0..200_000 / len).map(one).collect()
}

fn blank(len: usize) -> &'static mut PermutationView<u16> {
    PermutationView::identity_in(vec![0; len].leak()).unwrap()
}

fn scratch(len: usize) -> &'static mut ScratchView<u16> {
    ScratchView::new(vec![0; ScratchView::<u16>::required(2 * len)].leak())
}

fn crossover(criterion: &mut Criterion, name: &str, len: usize, operator: &impl Crossover<u16>) {
    let rng = &mut Pcg64Mcg::new(7);
    let a = blank(len);
    let b = blank(len);
    let scratch = scratch(len);
    let parents = unrelated(len, rng);
    let mut pairs = parents.chunks(2).cycle();
    criterion
        .benchmark_group("crossover")
        .bench_function(BenchmarkId::new(name, len), |bencher| {
            bencher.iter(|| {
                let pair = pairs.next().unwrap();
                a.copy_from(pair[0])
                    .and(b.copy_from(pair[1]))
                    .and(operator.cross(a, b, scratch, rng))
                    .unwrap();
            });
        });
}

/// Cities on a line, each with its ten nearest.
struct Line(Vec<Vec<u16>>);

impl EdgeCosts<u16> for Line {
    fn cost(&self, from: usize, to: usize) -> i32 {
        from.abs_diff(to) as i32
    }

    fn neighbours(&self, city: usize) -> &[u16] {
        &self.0[city]
    }
}

fn crossovers(criterion: &mut Criterion) {
    for len in LENGTHS {
        for name in OPERATORS.iter().map(|operator| operator.name()) {
            if let Ok(operator) = name.parse::<AnyCrossover>() {
                crossover(criterion, name, len, &operator);
            }
        }
        crossover(
            criterion,
            "heurx",
            len,
            &HeurX::new(|_: &[u16], candidate: u16| candidate),
        );
        let near = |city: u16| {
            (city.saturating_sub(5)..=city + 5)
                .filter(|&it| it != city && it < len as u16)
                .collect()
        };
        let line = || Line((0..len as u16).map(near).collect());
        crossover(criterion, "eax", len, &Eax::undirected(line()));
        crossover(criterion, "eax-directed", len, &Eax::directed(line()));
    }
}

fn mutations(criterion: &mut Criterion) {
    for entry in OPERATORS
        .iter()
        .filter(|operator| operator.kind() == Kind::Mutation)
    {
        let name = match entry.parameter() {
            Some(key @ ("w" | "kmax")) => format!("{}:{key}=8", entry.name()),
            Some("alpha") => format!("{}:alpha=0.5", entry.name()),
            _ => entry.name().to_owned(),
        };
        let operator: AnyMutation = name.parse().unwrap();
        for len in LENGTHS {
            let rng = &mut Pcg64Mcg::new(7);
            let permutation = blank(len);
            let scratch = scratch(len);
            criterion.benchmark_group("mutation").bench_function(
                BenchmarkId::new(&name, len),
                |bencher| {
                    bencher.iter(|| black_box(operator.mutate(permutation, scratch, rng)).is_ok());
                },
            );
        }
    }
}

fn distances(criterion: &mut Criterion) {
    for len in LENGTHS {
        let parents = unrelated(len, &mut Pcg64Mcg::new(7));
        let scratch = scratch(len);
        let mut pairs = parents.chunks(2).cycle();
        for distance in AnyDistance::ALL {
            criterion.benchmark_group("distance").bench_function(
                BenchmarkId::new(distance.name(), len),
                |bencher| {
                    bencher.iter(|| {
                        pairs
                            .next()
                            .map(|pair| distance.between(pair[0], pair[1], scratch))
                    });
                },
            );
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(300)).sample_size(20).nresamples(2000);
    targets = crossovers, mutations, distances
}
criterion_main!(benches);
