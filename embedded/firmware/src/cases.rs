//! The runs that every board and the desktop must print alike.

use core::hint::black_box;

use permevo::catalog::{AnyCrossover, AnyMutation, Feature, OPERATORS};
use permevo::crossover::{Crossover, Eax, HeurX, NoCrossover, Pmx};
use permevo::distance::{AnyDistance, Distance};
use permevo::rand_core::SeedableRng;
use permevo::{Error, Permutation, Scratch, mutation::Swap};
use rand_pcg::Pcg64Mcg;

use super::{print, println};

pub const SEED: u64 = 2023;
pub const GENERATIONS: u64 = 25;

/// The mutations that have no default.
const SET_MUTATIONS: [&str; 7] = [
    "cycle:kmax=4",
    "cycle:alpha=0.5",
    "swap:w=3",
    "insertion:w=3",
    "reversal:w=3",
    "block-move:w=3",
    "scramble:w=3",
];

pub fn target<const N: usize>() -> Permutation<N> {
    Permutation::random(&mut Pcg64Mcg::seed_from_u64(!SEED))
}

/// Has `run` print the cost history of each crossover and each mutation, on the landscapes in turn.
pub fn histories(
    mut run: impl FnMut(Feature, AnyCrossover, AnyMutation) -> Result<(), Error>,
) -> Result<(), Error> {
    let names = OPERATORS
        .iter()
        .filter(|it| it.parameter() != Some("w"))
        .map(|it| it.name());
    for (name, &feature) in names
        .chain(SET_MUTATIONS)
        .chain(["none"])
        .zip(Feature::ALL.iter().cycle())
    {
        let (crossover, mutation) = match (name.parse(), name.parse()) {
            (Ok(crossover), _) => (crossover, Swap.into()),
            (_, Ok(mutation)) if feature == Feature::Positions => (NoCrossover.into(), mutation),
            (_, Ok(mutation)) => (Pmx.into(), mutation),
            _ => continue,
        };
        print!("{name} {feature}");
        run(feature, crossover, mutation)?;
        println!();
    }
    Ok(())
}

/// Prints every distance, and the children of the crossovers that need a problem.
pub fn singles() -> Result<(), Error> {
    let rng = &mut Pcg64Mcg::seed_from_u64(black_box(SEED));
    let scratch = &mut Scratch::<40>::new();
    let a = &mut Permutation::<20>::random(rng);
    let b = &mut Permutation::<20>::random(rng);
    for distance in AnyDistance::ALL {
        println!("{} {}", distance.name(), distance.between(a, b, scratch)?);
    }
    Eax::undirected(|from: usize, to: usize| from.abs_diff(to) as i32).cross(a, b, scratch, rng)?;
    println!("undirected eax {a}");
    Eax::directed(|from: usize, to: usize| (from * 7 + to * to) as i32 % 31)
        .cross(a, b, scratch, rng)?;
    println!("directed eax {a}");
    HeurX::new(|_: &[u8], candidate: u8| candidate % 7).cross(a, b, scratch, rng)?;
    println!("heurx {a}");
    Ok(())
}
