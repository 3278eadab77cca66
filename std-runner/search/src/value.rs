//! The types that a user's cost may have. The engine sees each as an `i64` in the same order.

use crate::Error;
use crate::minimize::evaluator::Outcome;

#[derive(Debug, thiserror::Error)]
#[error(
    "a cost is NaN, which is neither better nor worse than any other; give an infinity for an order that is not allowed"
)]
pub(super) struct NotANumber;

/// An integer of up to 64 bits, `f32` or `f64`. Lower is better. The trait is sealed.
pub trait CostValue: sealed::Ranked + Copy + Default + PartialOrd + Send + Sync + 'static {}

/// What a cost's closure returns: a [`CostValue`], or a `Result` of one whose error ends the run.
/// The trait is sealed.
#[diagnostic::on_unimplemented(note = "a cost is an integer, a float, or a `Result` of one")]
pub trait CostResult: sealed::Sealed {
    /// The type of the cost.
    type Value: CostValue;

    #[doc(hidden)]
    fn into_value(self) -> Result<Self::Value, Error>;
}

#[doc(hidden)]
pub mod sealed {
    pub trait Sealed {}

    pub trait Ranked: Sized {
        #[doc(hidden)]
        fn rank(self) -> Result<i64, crate::Error>;

        #[doc(hidden)]
        fn from_rank(rank: i64) -> Self;

        #[doc(hidden)]
        fn to_f64(self) -> f64;

        #[doc(hidden)]
        fn minus(self, other: Self) -> f64;

        #[doc(hidden)]
        fn to_text(self) -> String;

        #[doc(hidden)]
        fn from_text(text: &str) -> Option<Self>;
    }
}

impl<R: Outcome> sealed::Sealed for R {}

#[diagnostic::do_not_recommend]
impl<R: Outcome<Value: CostValue>> CostResult for R {
    type Value = R::Value;

    #[inline]
    fn into_value(self) -> Result<R::Value, Error> {
        self.into_score()
    }
}

/// A float's bits sort as an integer's do, but backwards below zero. This is its own inverse.
#[inline]
fn straightened(bits: i64) -> i64 {
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

#[inline]
fn float_rank(value: f64) -> Result<i64, Error> {
    if value.is_nan() {
        Err(Error::of_cost(NotANumber))
    } else {
        Ok(straightened((value + 0.0).to_bits().cast_signed()))
    }
}

#[inline]
fn whole_difference(value: i128, base: i128) -> f64 {
    let difference = value - base;
    i64::try_from(difference).map_or_else(|_| difference as f64, |it| it as f64)
}

/// The same terms summed in another order differ in their last bits, which is no difference.
#[inline]
fn float_difference(value: f64, base: f64) -> f64 {
    const ROUNDING: f64 = 16.0 * f64::EPSILON;
    let is_level = value == base || (value - base).abs() < ROUNDING * base.abs();
    if is_level { 0.0 } else { value - base }
}

macro_rules! values {
    ($($type:ty)*, |$value:ident| $to_rank:expr, |$rank:ident| $from_rank:expr, $minus:expr) => {$(
        impl CostValue for $type {}

        impl sealed::Ranked for $type {
            #[inline]
            fn rank(self) -> Result<i64, Error> {
                let $value = self;
                $to_rank
            }

            fn from_rank($rank: i64) -> Self {
                ($from_rank) as Self
            }

            #[inline]
            fn to_f64(self) -> f64 {
                self as f64
            }

            #[inline]
            fn minus(self, other: Self) -> f64 {
                $minus(self as _, other as _)
            }

            fn to_text(self) -> String {
                format!("{self:?}")
            }

            fn from_text(text: &str) -> Option<Self> {
                text.parse().ok()
            }
        }
    )*};
}

values!(i8 i16 i32 i64 isize u8 u16 u32, |value| Ok(value as i64), |rank| rank, whole_difference);
values!(u64 usize, |value| Ok(value as i64 ^ i64::MIN), |rank| rank ^ i64::MIN, whole_difference);
values!(f32 f64, |value| float_rank(value as f64), |rank| f64::from_bits(straightened(rank).cast_unsigned()), float_difference);
