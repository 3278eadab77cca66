//! Regions and masks, drawn or given, in the form that the crossovers apply.
//!
//! A mask is a lane of scratch that holds 1 at the chosen places and 0 elsewhere.

use core::ops::{Range, RangeInclusive};

use rand_core::Rng;

use crate::{Element, Error, Probability, random};

#[inline]
pub(super) fn draw_region<R: Rng + ?Sized>(rng: &mut R, len: usize) -> Range<usize> {
    if len == 0 {
        0..0
    } else {
        random::region(rng, len)
    }
}

pub(super) fn given_region(
    region: RangeInclusive<usize>,
    len: usize,
) -> Result<Range<usize>, Error> {
    if region.is_empty() || *region.end() >= len {
        return Err(Error::Invalid(
            "a region must hold at least one place, and end before the length",
        ));
    }
    Ok(*region.start()..*region.end() + 1)
}

#[inline]
pub(super) fn draw_mask<E: Element, R: Rng + ?Sized>(mask: &mut [E], u: Probability, rng: &mut R) {
    for block in mask.chunks_mut(64) {
        let word = random::mask_word(rng, u, u64::MAX >> (64 - block.len()));
        spread(word, block);
    }
}

#[inline]
pub(super) fn spread<E: Element>(mut word: u64, block: &mut [E]) {
    for chosen in block {
        *chosen = E::from_index(word as usize & 1);
        word >>= 1;
    }
}

pub(super) fn given_mask<E: Element>(mask: &mut [E], places: &[usize]) -> Result<(), Error> {
    mask.fill(E::ZERO);
    for &place in places {
        *mask
            .get_mut(place)
            .ok_or(Error::Invalid("a chosen place must be below the length"))? = E::ONE;
    }
    Ok(())
}

/// Gives a crossover with a field `u` its constructor, accessor and the paper's default.
macro_rules! mask_parameter {
    ($name:ident, $default:expr, $text:literal) => {
        impl $name {
            /// The operator whose mask holds each place with probability `u`.
            pub const fn new(u: Probability) -> Self {
                Self { u }
            }

            /// The probability that the mask holds a place.
            pub const fn u(&self) -> Probability {
                self.u
            }
        }

        #[doc = concat!("The paper's setting, u = ", $text, ".")]
        impl Default for $name {
            fn default() -> Self {
                Self::new($default)
            }
        }
    };
}
pub(super) use mask_parameter;
