//! The numbers that the ready costs look up.

/// A whole number for each pair of indexes.
///
/// A closure `|row: usize, column: usize|` is one, and so is a reference to a square array. The
/// entries may be any integers that fit `i64`.
///
/// ```
/// use permevo::cost::Table;
///
/// static METRES: [[u16; 2]; 2] = [[0, 70], [90, 0]];
/// assert_eq!((&METRES).entry(1, 0), 90);
/// assert_eq!((|row: usize, column: usize| (10 * row + column) as u8).entry(4, 2), 42);
/// ```
#[diagnostic::on_unimplemented(
    note = "a table is `&[[T; N]; N]`, or a closure `|row: usize, column: usize| -> T` with the arguments' types written out",
    note = "`T` must convert to `i64` without loss, which `usize`, `u64` and floats do not"
)]
pub trait Table {
    /// The number in this row and column.
    fn entry(&self, row: usize, column: usize) -> i64;

    /// The most indexes that it has numbers for.
    fn side(&self) -> usize {
        usize::MAX
    }
}

impl<T: Into<i64>, F: Fn(usize, usize) -> T> Table for F {
    #[inline(always)]
    fn entry(&self, row: usize, column: usize) -> i64 {
        self(row, column).into()
    }
}

impl<T: Into<i64> + Copy, const N: usize> Table for &[[T; N]; N] {
    #[inline(always)]
    fn entry(&self, row: usize, column: usize) -> i64 {
        self[row][column].into()
    }

    fn side(&self) -> usize {
        N
    }
}
