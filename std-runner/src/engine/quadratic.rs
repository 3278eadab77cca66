//! The cost of an assignment, where one of its two matrices fits in bytes.
//!
//! A row of bytes is put in order by one look-up, where scalar code loads each entry by itself.

use bytemuck::{cast_slice, cast_slice_mut};

use super::Backend;
use super::kernel::stride;
use super::simd::{Block, Simd, Task};

/// The sum of `first[i][j] * second[order[i]][order[j]]`.
pub(crate) struct Quadratic {
    backend: Backend,
    /// Rows padded with zeros to whole blocks. With 16 bits, a block's 64 products sum within 32.
    words: Vec<i16>,
    bytes: Vec<Block>,
    /// Whether the bytes are the first matrix, which the inverse order then permutes.
    is_inverse: bool,
}

fn narrowed<T: TryFrom<i64> + Default + Clone>(matrix: &[i64], len: usize) -> Option<Vec<T>> {
    let mut rows = vec![T::default(); len * 64 * stride(len)];
    for (row, entries) in rows.chunks_mut(64 * stride(len)).zip(matrix.chunks(len)) {
        for (slot, &entry) in row.iter_mut().zip(entries) {
            *slot = entry.try_into().ok()?;
        }
    }
    Some(rows)
}

impl Quadratic {
    /// None if the matrices do not fit, or vectors would be no quicker.
    pub(crate) fn new(len: usize, first: &[i64], second: &[i64], backend: Backend) -> Option<Self> {
        if !backend.has_byte_look_up() || !(12..=256).contains(&len) {
            return None;
        }
        [(first, second, false), (second, first, true)]
            .into_iter()
            .find_map(|(words, bytes, is_inverse)| {
                let bytes = narrowed::<u8>(bytes, len)?
                    .as_chunks()
                    .0
                    .iter()
                    .copied()
                    .map(Block)
                    .collect();
                Some(Self {
                    backend,
                    words: narrowed(words, len)?,
                    bytes,
                    is_inverse,
                })
            })
    }

    pub(crate) fn cost(&self, order: &[u16]) -> i64 {
        self.backend.dispatch((self, order))
    }

    #[inline(always)]
    fn sum<const W: usize>(&self, simd: impl Simd, order: &[u16]) -> i64 {
        let mut indexes = [Block([0; 64]); W];
        for (place, &element) in order.iter().enumerate() {
            let (slot, value) = if self.is_inverse {
                (element.into(), place)
            } else {
                (place, element.into())
            };
            cast_slice_mut::<_, u8>(&mut indexes)[slot] = value as u8;
        }
        let (tables, mut total): (&[[Block; W]], _) = (self.bytes.as_chunks().0, 0);
        let rows = self.words.as_chunks::<64>().0.as_chunks::<W>().0;
        for (row, &index) in rows.iter().zip(cast_slice::<_, u8>(&indexes)) {
            for (words, indexes) in row.iter().zip(&indexes) {
                let bytes = simd.look_up(&tables[usize::from(index)], indexes).0;
                let products = words
                    .iter()
                    .zip(&bytes)
                    .map(|(&word, &byte)| i32::from(word) * i32::from(byte));
                total += i64::from(products.sum::<i32>());
            }
        }
        total
    }
}

impl Task for (&Quadratic, &[u16]) {
    type Output = i64;

    fn run<S: Simd>(self, simd: S) -> i64 {
        let (quadratic, order) = self;
        simd.run(
            #[inline(always)]
            || match stride(order.len()) {
                1 => quadratic.sum::<1>(simd, order),
                2 => quadratic.sum::<2>(simd, order),
                _ => quadratic.sum::<4>(simd, order),
            },
        )
    }
}
