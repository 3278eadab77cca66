//! Costs whose differences have a size.

use core::cmp::Reverse;

/// A cost that can say how much worse it is than another, as an [`Annealer`](super::Annealer)
/// needs. The integers up to 64 bits can, and so can [`Reverse`] of one, which maximises it.
/// So can a `(violations, cost)` pair, in which one violation counts as 2⁴⁸ of the cost.
///
/// ```
/// use core::cmp::Reverse;
/// use permevo::local::Height;
///
/// assert_eq!(i64::MAX.above(i64::MIN), u64::MAX);
/// assert_eq!(Reverse(3_u8).above(Reverse(10)), 7);
/// ```
pub trait Height: Ord + Copy {
    /// How far this is above `lower`, which is less. Only the ratios of these matter.
    fn above(self, lower: Self) -> u64;
}

macro_rules! heights {
    ($($integer:ty)*) => {$(
        impl Height for $integer {
            #[inline]
            fn above(self, lower: Self) -> u64 {
                self.abs_diff(lower) as u64
            }
        }
    )*};
}

heights!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);

impl<T: Height> Height for Reverse<T> {
    #[inline]
    fn above(self, lower: Self) -> u64 {
        lower.0.above(self.0)
    }
}

impl<V: Height, C: Height> Height for (V, C) {
    #[inline]
    fn above(self, lower: Self) -> u64 {
        const VIOLATION: u64 = 1 << 48;
        if self.0 == lower.0 {
            self.1.above(lower.1)
        } else {
            self.0.above(lower.0).saturating_mul(VIOLATION)
        }
    }
}
