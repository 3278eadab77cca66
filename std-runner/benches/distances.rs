//! The five batch distances on each back end, for 1,000 random permutations.

#![allow(missing_docs, reason = "criterion's macros make public functions")]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use permevo::{PermutationView, catalog::Feature};
use permevo_runner::{Backend, Population};

const MEMBERS: usize = 1000;

fn distances(criterion: &mut Criterion) {
    for len in [100, 1000] {
        let rng = &mut rand_pcg::Pcg64Mcg::new(1);
        let mut target = vec![0_u16; len];
        let target = PermutationView::identity_in(&mut target).unwrap();
        let mut population = Population::new(len, MEMBERS).unwrap();
        target.shuffle(rng);
        population.shuffle(rng);
        for &feature in Feature::ALL {
            let mut group = criterion.benchmark_group(format!("{len}/{feature}"));
            group.throughput(Throughput::Elements(MEMBERS as u64));
            for backend in Backend::available() {
                group.bench_function(backend.name(), |bencher| {
                    bencher.iter(|| population.evaluate(feature, target, backend).unwrap()[0])
                });
            }
        }
    }
}

criterion_group!(benches, distances);
criterion_main!(benches);
