//! Logarithms in fixed point, with no division and no table.

/// A base-2 logarithm, with 16 bits after the point.
pub type Log = i32;

/// The logarithm of 2.
pub const ONE: Log = 1 << 16;

/// How far the logarithm of `1 + fraction` bulges above a straight line: a parabola, to within 0.01.
#[inline]
fn bulge(fraction: Log) -> Log {
    let parabola = (fraction * ((ONE - fraction) >> 4)) >> 12;
    parabola * 11 / 32
}

/// To within 0.01. That of 0 is taken to be 0.
#[inline]
pub fn log2(value: u64) -> Log {
    let zeros = (value | 1).leading_zeros();
    let normalised = value << zeros;
    // The leading 1, and the 16 bits after it.
    let mantissa = (normalised >> 47) as Log;
    let fraction = mantissa & (ONE - 1);
    (63 - zeros as Log) * ONE + fraction + bulge(fraction)
}

/// The inverse of [`log2`], for a result from 1 to `u32::MAX`.
pub(crate) fn exp2(log: Log) -> u32 {
    let log = log.clamp(0, 32 * ONE - 1);
    let fraction = log & (ONE - 1);
    let mantissa = (ONE + fraction - bulge(fraction)) as u32;
    let exponent = log >> 16;
    // The mantissa times 2³¹, which is the greatest result.
    let normalised = mantissa << 15;
    normalised >> (31 - exponent)
}
