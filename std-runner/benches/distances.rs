//! Nanoseconds for each batch distance on each back end, over 1,000 random permutations.
//!
//! `cargo bench --bench distances -- [LENGTH]`

use std::hint::black_box;
use std::time::{Duration, Instant};

use permevo::PermutationView;
use permevo::distance::AnyDistance;
use permevo_runner::{Backend, Population};

const MEMBERS: usize = 1000;
/// The back ends take turns, and each is given its least time.
const ROUNDS: usize = 30;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let argument = std::env::args().skip(1).find(|it| it != "--bench");
    let length = argument.map_or(Ok(100), |text| text.parse())?;
    let rng = &mut rand_pcg::Pcg64Mcg::new(1);
    let mut target = vec![0_u16; length];
    let target = PermutationView::identity_in(&mut target)?;
    target.shuffle(rng);
    let mut population = Population::new(length, MEMBERS)?;
    population.shuffle(rng);

    let backends: Vec<_> = Backend::available().collect();
    println!(
        "{:20}{}",
        "",
        String::from_iter(backends.iter().map(|it| format!("{it:>10}")))
    );
    for &distance in AnyDistance::ALL {
        let mut least = vec![Duration::MAX; backends.len()];
        for _ in 0..ROUNDS {
            for (least, &backend) in least.iter_mut().zip(&backends) {
                let start = Instant::now();
                black_box(population.distances(distance, target, backend)?);
                *least = start.elapsed().min(*least);
            }
        }
        let times = least
            .iter()
            .map(|time| format!("{:10}", time.as_nanos() / MEMBERS as u128));
        println!("{distance:20}{}", String::from_iter(times));
    }
    Ok(())
}
