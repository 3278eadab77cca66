//! Every pair of places in turn, in a scattered order.

use std::hint::select_unpredictable;

use permevo::internal::two_below;
use permevo::mutation::MoveKind;
use rand_pcg::Pcg64Mcg;

/// Two strides that are far from any simple fraction, and from each other.
const GOLDEN: f64 = 0.618;
const SILVER: f64 = 0.414;

/// A number of two digits, a place and a distance round the ring, to which a stride is added.
pub(super) struct Pairs {
    place: Digit,
    distance: Digit,
}

struct Digit {
    value: usize,
    stride: usize,
    base: usize,
}

/// Reduces a value that is under twice the base, and gives the carry.
#[inline]
fn reduced(value: usize, base: usize) -> (usize, usize) {
    let carries = value >= base;
    (
        select_unpredictable(carries, value.wrapping_sub(base), value),
        carries.into(),
    )
}

fn greatest_common_divisor(first: u64, second: u64) -> u64 {
    match second {
        0 => first,
        _ => greatest_common_divisor(second, first % second),
    }
}

impl Pairs {
    /// For a length of at least 2.
    pub(super) fn new(len: usize, kind: MoveKind, rng: &mut Pcg64Mcg) -> Self {
        let distances = match kind {
            // These are the same move from either end.
            MoveKind::Swap | MoveKind::Reversal => len / 2,
            _ => len.saturating_sub(1),
        };
        let [places, distances] = [len, distances].map(|base| base.max(1) as u64);
        let count = places * distances;
        let wanted = (distances as f64 * GOLDEN) as u64 * places + (places as f64 * SILVER) as u64;
        let visits_all = |stride: &u64| greatest_common_divisor(*stride, count) == 1;
        let stride = (wanted..count).find(visits_all).unwrap_or(0);
        let (place, distance) = two_below(rng, places as usize, distances as usize);
        let digit = |value, stride, base| Digit {
            value,
            stride: stride as usize,
            base: base as usize,
        };
        Self {
            place: digit(place, stride % places, places),
            distance: digit(distance, stride / places, distances),
        }
    }

    #[inline]
    pub(super) fn next(&mut self) -> (usize, usize) {
        let Self { place, distance } = self;
        let carry;
        (place.value, carry) = reduced(place.value + place.stride, place.base);
        (distance.value, _) = reduced(distance.value + distance.stride + carry, distance.base);
        (
            place.value,
            reduced(place.value + distance.value + 1, place.base).0,
        )
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn no_pair_comes_twice_before_all_have() {
        for len in 2..60 {
            let mut pairs = Pairs::new(len, MoveKind::Insertion, &mut Pcg64Mcg::new(3));
            let seen: HashSet<_> = (0..len * (len - 1)).map(|_| pairs.next()).collect();
            assert_eq!(seen.len(), len * (len - 1));
            assert!(
                seen.iter()
                    .all(|&(from, to)| from != to && from.max(to) < len)
            );
        }
    }
}
