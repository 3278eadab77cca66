//! Position-based crossover.

use core::hint::select_unpredictable;

use rand_core::Rng;

use super::choices::{draw_mask, given_mask};
use super::{Crossover, lanes};
use crate::element::locate;
use crate::error::same_len;
use crate::{Element, Error, PermutationView, Probability, ScratchView, random};

/// Position-based crossover, `pbx`: each element wishes for its place in A and then for its place
/// in B, or the reverse on a coin's heads.
///
/// In a random order, elements take their first wish if it is free; then the rest take their
/// second; then the rest take the free places from left to right. It preserves most places, half
/// from each parent. Cost: O(n). Source: Barecke and Detyniecki (2007).
///
/// ```
/// use permevo::{Permutation, Scratch, crossover::Pbx};
///
/// let mut a = Permutation::<6>::new([2, 5, 1, 4, 3, 0])?;
/// let mut b = Permutation::<6>::new([5, 4, 3, 2, 1, 0])?;
/// let order = Permutation::<6>::new([3, 5, 0, 2, 1, 4])?;
/// Pbx::apply(&mut a, &mut b, &order, &[5, 1], &mut Scratch::<6>::new())?;
/// assert_eq!(a.as_slice(), [5, 2, 1, 4, 3, 0]);
/// assert_eq!(b.as_slice(), [4, 5, 3, 2, 1, 0]);
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pbx;

impl Pbx {
    /// Places the elements in the given `order`, with the wishes of those in `heads` exchanged.
    ///
    /// # Errors
    /// As [`Crossover::cross`], or if `order` or an element of `heads` does not fit the parents.
    pub fn apply<E: Element>(
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        order: &PermutationView<E>,
        heads: &[usize],
        scratch: &mut ScratchView<E>,
    ) -> Result<(), Error> {
        let [coins, by_element, work @ ..] = lanes::<E, 7>(a, b, scratch)?;
        same_len(a.len(), order.len())?;
        given_mask(by_element, heads)?;
        for (coin, element) in coins.iter_mut().zip(order.indexes()) {
            *coin = by_element[element];
        }
        grant_wishes(&mut a.0, &mut b.0, order, coins, work);
        Ok(())
    }
}

impl<E: Element> Crossover<E> for Pbx {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<E>,
        b: &mut PermutationView<E>,
        scratch: &mut ScratchView<E>,
        rng: &mut R,
    ) -> Result<(), Error> {
        let [coins, order, work @ ..] = lanes::<E, 7>(a, b, scratch)?;
        // Nothing else wishes for a place where the parents agree, so its element stays out.
        let mut count = 0;
        for (&of_a, &of_b) in a.iter().zip(b.iter()) {
            order[count] = of_a;
            count += usize::from(of_a != of_b);
        }
        random::shuffle(&mut order[..count], rng);
        draw_mask(&mut coins[..count], Probability::HALF, rng);
        grant_wishes(&mut a.0, &mut b.0, &order[..count], coins, work);
        Ok(())
    }
}

/// Places the elements of `order`, whose coins are in the same order. The others stay.
fn grant_wishes<E: Element>(
    a: &mut [E],
    b: &mut [E],
    order: &[E],
    coins: &[E],
    work: [&mut [E]; 5],
) {
    let [first, second, free, waiting, places] = work;
    locate(a, free);
    locate(b, places);
    for (turn, (element, &coin)) in order.iter().zip(coins).enumerate() {
        let in_a = free[element.index()];
        let in_b = places[element.index()];
        (first[turn], second[turn]) =
            select_unpredictable(coin == E::ONE, (in_b, in_a), (in_a, in_b));
    }
    free.fill(E::ZERO);
    for (child, wishes) in [(a, [&*first, &*second]), (b, [&*second, &*first])] {
        for turn in 0..order.len() {
            free[first[turn].index()] = E::ONE;
            free[second[turn].index()] = E::ONE;
            waiting[turn] = E::from_index(turn);
        }
        let mut count = order.len();
        for wish in wishes {
            for index in 0..core::mem::take(&mut count) {
                let turn = waiting[index];
                let place = wish[turn.index()].index();
                let granted = core::mem::replace(&mut free[place], E::ZERO) == E::ONE;
                child[place] = select_unpredictable(granted, order[turn.index()], child[place]);
                waiting[count] = turn;
                count += usize::from(!granted);
            }
        }
        let free_places = child
            .iter_mut()
            .zip(&*free)
            .filter(|(_, free)| **free == E::ONE);
        for (turn, (slot, _)) in waiting[..count].iter().zip(free_places) {
            *slot = order[turn.index()];
        }
    }
}
