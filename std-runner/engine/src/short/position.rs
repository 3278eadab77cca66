//! CX, PMX, UPMX and PBX, which never move an element that the parents have in one place.

use std::hint::select_unpredictable;

use permevo::internal::{mask_word, shuffle};
use permevo::probability;
use rand_pcg::Pcg64Mcg;

use super::bits::Bits;
use super::{Pair, Short, Work};
use crate::simd::Simd;

impl<S: Simd, const W: usize> Short<S, W> {
    #[inline(always)]
    pub(super) fn cx(self, pair: Pair<'_, W>, start: usize, work: &mut Work<W>) -> bool {
        if !pair.differing.has(start) {
            return false;
        }
        self.locate(&pair, &mut work.places);
        let mut place = start;
        loop {
            std::mem::swap(&mut pair.a[place], &mut pair.b[place]);
            place = work.places[0][pair.a[place]].into();
            if place == start {
                return true;
            }
        }
    }

    /// PMX and UPMX: swaps the other parent's element in at each chosen place.
    #[inline(always)]
    pub(super) fn match_up(self, pair: Pair<'_, W>, chosen: Bits<W>, work: &mut Work<W>) -> bool {
        let chosen = chosen & pair.differing;
        if chosen.is_empty() {
            return false;
        }
        let old_a = *pair.a;
        let old_b = *pair.b;
        self.locate(&pair, &mut work.places);
        let [in_a, in_b] = &mut work.places;
        chosen.for_each(|place| {
            for (child, donor, places) in
                [(&mut *pair.a, &old_b, &mut *in_a), (pair.b, &old_a, in_b)]
            {
                let displaced = child[place];
                let from = places[donor[place]];
                child[from] = displaced;
                child[place] = donor[place];
                places[displaced] = from;
            }
        });
        true
    }

    #[inline(always)]
    pub(super) fn pbx(self, pair: Pair<'_, W>, work: &mut Work<W>, rng: &mut Pcg64Mcg) -> bool {
        if pair.differing.is_empty() {
            return false;
        }
        let [in_a, in_b] = &mut work.places;
        let [order, waiting] = &mut work.lists;
        let order = &mut order.0[0];
        let [waiting_a, waiting_b] = &mut waiting.0;
        let mut count = 0_usize;
        pair.differing.for_each(|place| {
            in_a[pair.a[place]] = place as u8;
            in_b[pair.b[place]] = place as u8;
            order[count] = pair.a[place];
            count += 1;
        });
        let order = &mut bytemuck::bytes_of_mut(order)[..count];
        shuffle(order, rng);

        // One child's first wishes are the other's second. The tables of places become those wishes.
        let mut taken_a = self.splat(0);
        let mut taken_b = self.splat(0);
        let mut left = [0_usize; 2];
        for turns in order.chunks(64) {
            let mut coins = mask_word(rng, probability!(0.5), u64::MAX >> (64 - turns.len()));
            for &element in turns {
                let places = (in_a[element], in_b[element]);
                let (first, second) =
                    select_unpredictable(coins & 1 == 1, (places.1, places.0), places);
                in_a[element] = first;
                in_b[element] = second;
                coins >>= 1;
                waiting_a[left[0]] = element;
                waiting_b[left[1]] = element;
                left[0] += usize::from(!grant(&mut pair.a[first], &mut taken_a[first], element));
                left[1] += usize::from(!grant(&mut pair.b[second], &mut taken_b[second], element));
            }
        }

        let children = [
            (pair.a, &mut taken_a, waiting_a, &*in_b),
            (pair.b, &mut taken_b, waiting_b, &*in_a),
        ];
        for ((child, taken, waiting, wishes), left) in children.into_iter().zip(left) {
            let mut unplaced = 0_usize;
            for index in 0..left {
                let element = waiting[index];
                let place = wishes[waiting[index]];
                waiting[unplaced] = element;
                unplaced += usize::from(!grant(&mut child[place], &mut taken[place], element));
            }
            if unplaced > 0 {
                let mut index = 0_usize;
                (pair.differing & self.equal(*taken, self.splat(0))).for_each(|place| {
                    child[place] = waiting[index];
                    index += 1;
                });
            }
        }
        true
    }
}

/// Puts `element` in a slot that is not yet taken.
#[inline(always)]
fn grant(slot: &mut u8, taken: &mut u8, element: u8) -> bool {
    let is_free = std::mem::replace(taken, 1) == 0;
    *slot = select_unpredictable(is_free, element, *slot);
    is_free
}
