//! Decimal numbers as the whole ones that searches add up.

/// The least power of ten, from 1, that makes all `sizes` whole; failing that, `finest`.
pub(super) fn least_exact_factor(sizes: impl Iterator<Item = f64>, finest: f64) -> f64 {
    let is_whole = |weight: f64| (weight - weight.round()).abs() <= 1e-13 * weight;
    let mut factor = 1.0;
    for size in sizes {
        while factor < finest && !is_whole(size * factor) {
            factor *= 10.0;
        }
        if factor >= finest {
            return finest;
        }
    }
    factor
}
