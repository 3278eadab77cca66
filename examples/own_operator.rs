//! Your own mutation: move a random element to the front. It draws a `Move`, so it can be undone,
//! and it works in a hill climber as it would in the EA.

use permevo::mutation::{Move, Mutation};
use permevo::{Element, Error, Permutation, Scratch, ScratchView};
use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::{Rng, SeedableRng};

struct MoveToFront;

impl<E: Element> Mutation<E> for MoveToFront {
    fn draw<'s, R: Rng + ?Sized>(
        &self,
        len: usize,
        _: &'s mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<Move<'s, E>, Error> {
        if len < 2 {
            return Ok(Move::Stay);
        }
        let place = 1 + rng.next_u32() as usize % (len - 1);
        Ok(Move::Exchange([0, place, place, place + 1]))
    }
}

fn main() -> Result<(), Error> {
    let requests = [3, 40, 8, 1, 25, 12];
    let search_time = |list: &Permutation<6>| -> usize {
        list.indexes()
            .zip(1..)
            .map(|(item, depth)| requests[item] * depth)
            .sum()
    };

    let mut list = Permutation::<6>::identity();
    let mut scratch = Scratch::<6>::new();
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    let mut best = search_time(&list);
    for _ in 0..200 {
        let change = MoveToFront.mutate(&mut list, &mut scratch, &mut rng)?;
        match search_time(&list) {
            time if time <= best => best = time,
            _ => change.undo(&mut list)?,
        }
    }
    println!("list {list}, search time {best}");
    Ok(())
}
