//! Orders with one in each lane, for a cost that works on many at once.

use bytemuck::{Zeroable, cast_slice};

use super::objective::Batch;
use super::rows::is_short;
use super::simd::{Block, Lane, Record, Simd, Task};

/// How many orders are transposed at a time.
pub const ORDERS: usize = <i16 as Lane>::COUNT;

/// A block for each place, with the item that each order has there.
pub struct Transposed {
    places: Vec<Block>,
}

impl Transposed {
    pub fn new(len: usize) -> Self {
        Self {
            places: vec![Block::zeroed(); len.next_multiple_of(size_of::<Record>())],
        }
    }

    /// It takes from 1 to [`ORDERS`] rows. The first of them fills any other lanes.
    pub fn fill(&mut self, batch: &Batch<'_>, rows: &[u32]) -> &[[u16; ORDERS]] {
        let row = |lane| cast_slice(batch.rows.blocks(*rows.get(lane).unwrap_or(&rows[0])));
        batch.backend.dispatch(Transposing {
            rows: std::array::from_fn(row),
            len: batch.rows.len,
            places: &mut self.places,
        });
        &cast_slice(&self.places)[..batch.rows.len]
    }
}

struct Transposing<'a> {
    rows: [&'a [Record]; ORDERS],
    len: usize,
    places: &'a mut [Block],
}

impl Task for Transposing<'_> {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        simd.run(
            #[inline(always)]
            || {
                let per_word = if is_short(self.len) { 2 } else { 1 };
                let per_record = 8 * per_word;
                let groups = self
                    .places
                    .chunks_exact_mut(per_record)
                    .take(self.len.div_ceil(per_record));
                for (record, places) in groups.enumerate() {
                    let words = simd.transpose::<i16>(|lane| self.rows[lane][record]);
                    if per_word == 1 {
                        places.copy_from_slice(&words);
                        continue;
                    }
                    let low_bytes = 0x00ff_i16.splat();
                    for (places, words) in places.as_chunks_mut().0.iter_mut().zip(words) {
                        let bytes = [words, simd.shift_words_right(words, 8)];
                        *places = [
                            simd.blend_bits(low_bytes, bytes[0], Block::zeroed()),
                            simd.blend_bits(low_bytes, bytes[1], Block::zeroed()),
                        ];
                    }
                }
            },
        );
    }
}
