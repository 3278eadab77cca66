//! AVX-512 with the byte permutes: Ice Lake, Zen 4 and later.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::lanes::transpose_by_interleaving;
use super::{Block, Lane, Operation, Record, Simd};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512(());

impl Avx512 {
    pub fn new() -> Option<Self> {
        let present = super::avx2::Avx2::new().is_some()
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2");
        present.then_some(Self(()))
    }
}

/// Wraps intrinsics that take values, not pointers.
macro_rules! supported {
    ($($code:tt)*) => {
        // SAFETY: the intrinsics need only CPU features, which `Avx512::new` has found.
        unsafe { $($code)* }
    };
}

#[inline(always)]
fn vector(block: Block) -> __m512i {
    // SAFETY: both are 64 bytes, and any bits are valid in both.
    unsafe { transmute(block) }
}

#[inline(always)]
fn block(vector: __m512i) -> Block {
    // SAFETY: both are 64 bytes, and any bits are valid in both.
    unsafe { transmute(vector) }
}

impl Simd for Avx512 {
    const HAS_COMPRESS: bool = true;

    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(
            enable = "avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,lzcnt,popcnt"
        )]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        supported!(enabled(work))
    }

    #[inline(always)]
    fn splat(self, value: u8) -> Block {
        block(supported!(_mm512_set1_epi8(value.cast_signed())))
    }

    #[inline(always)]
    fn add(self, a: Block, b: Block) -> Block {
        block(supported!(_mm512_add_epi8(vector(a), vector(b))))
    }

    #[inline(always)]
    fn sub(self, a: Block, b: Block) -> Block {
        block(supported!(_mm512_sub_epi8(vector(a), vector(b))))
    }

    #[inline(always)]
    fn min(self, a: Block, b: Block) -> Block {
        block(supported!(_mm512_min_epu8(vector(a), vector(b))))
    }

    #[inline(always)]
    fn max(self, a: Block, b: Block) -> Block {
        block(supported!(_mm512_max_epu8(vector(a), vector(b))))
    }

    #[inline(always)]
    fn sum(self, a: Block) -> u32 {
        supported!(_mm512_reduce_add_epi64(_mm512_sad_epu8(
            vector(a),
            _mm512_setzero_si512()
        ))) as u32
    }

    #[inline(always)]
    fn equal(self, a: Block, b: Block) -> u64 {
        supported!(_mm512_cmpeq_epi8_mask(vector(a), vector(b)))
    }

    #[inline(always)]
    fn less(self, a: Block, b: Block) -> u64 {
        supported!(_mm512_cmplt_epu8_mask(vector(a), vector(b)))
    }

    #[inline(always)]
    fn count_less(self, counts: Block, a: Block, b: Block) -> Block {
        let less = supported!(_mm512_cmplt_epi8_mask(vector(a), vector(b)));
        self.select(less, self.add(counts, self.splat(1)), counts)
    }

    #[inline(always)]
    fn select(self, mask: u64, set: Block, clear: Block) -> Block {
        block(supported!(_mm512_mask_blend_epi8(
            mask,
            vector(clear),
            vector(set)
        )))
    }

    #[inline(always)]
    fn shift(self, a: Block, b: Block) -> Block {
        let a = vector(a);
        let b = vector(b);
        block(supported!(_mm512_alignr_epi8::<1>(
            _mm512_alignr_epi64::<2>(b, a),
            a
        )))
    }

    #[inline(always)]
    fn reverse(self, a: Block) -> Block {
        self.look_up(&[a], &self.sub(self.splat(63), Block::LANE_NUMBERS))
    }

    #[inline(always)]
    fn look_up<const W: usize>(self, table: &[Block; W], indexes: &Block) -> Block {
        let at = vector(*indexes);
        let table = table.as_slice();
        if W == 1 {
            return block(supported!(_mm512_permutexvar_epi8(at, vector(table[0]))));
        }
        let low = block(supported!(_mm512_permutex2var_epi8(
            vector(table[0]),
            at,
            vector(table[1])
        )));
        if W == 2 {
            return low;
        }
        let high = block(supported!(_mm512_permutex2var_epi8(
            vector(table[2]),
            at,
            vector(table[3])
        )));
        self.select(supported!(_mm512_movepi8_mask(at)), high, low)
    }

    #[inline(always)]
    fn pack(self, from: &Block, mask: u64, list: &mut [u8; 64]) {
        // The form that zeroes the other lanes waits for its destination on Zen 4 and 5.
        let from = vector(*from);
        *list = block(supported!(_mm512_mask_compress_epi8(from, mask, from))).0;
    }

    #[inline(always)]
    fn unpack(self, list: &[u8; 64], mask: u64, into: &mut Block) {
        *into = block(supported!(_mm512_mask_expand_epi8(
            vector(*into),
            mask,
            vector(Block(*list))
        )));
    }

    #[inline(always)]
    fn scale(self, fractions: Block, bound: u32) -> Block {
        let fractions = vector(fractions);
        block(supported!({
            let bound = _mm512_set1_epi32(bound.cast_signed());
            let even = _mm512_srli_epi64::<32>(_mm512_mul_epu32(fractions, bound));
            let odd = _mm512_mul_epu32(_mm512_srli_epi64::<32>(fractions), bound);
            _mm512_mask_blend_epi32(0xaaaa, even, odd)
        }))
    }

    #[inline(always)]
    fn shift_words_left(self, a: Block, bits: u32) -> Block {
        block(supported!(_mm512_sll_epi64(
            vector(a),
            _mm_cvtsi32_si128(bits.cast_signed())
        )))
    }

    #[inline(always)]
    fn shift_words_right(self, a: Block, bits: u32) -> Block {
        block(supported!(_mm512_srl_epi64(
            vector(a),
            _mm_cvtsi32_si128(bits.cast_signed())
        )))
    }

    #[inline(always)]
    fn transpose<L: Lane>(self, record: impl Fn(usize) -> Record) -> [Block; 8] {
        transpose_by_interleaving::<L>(
            record,
            #[inline(always)]
            |records| {
                let [a, b, c, d]: [__m128i; 4] = bytemuck::cast(records);
                block(supported!({
                    let joined = _mm512_inserti32x4::<1>(_mm512_castsi128_si512(a), b);
                    _mm512_inserti32x4::<3>(_mm512_inserti32x4::<2>(joined, c), d)
                }))
            },
            #[inline(always)]
            |a, b| {
                let [a, b] = [vector(a), vector(b)];
                bytemuck::cast(supported!(match size_of::<L>() {
                    2 => [_mm512_unpacklo_epi16(a, b), _mm512_unpackhi_epi16(a, b)],
                    4 => [_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b)],
                    _ => [_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b)],
                }))
            },
        )
    }

    #[inline(always)]
    fn combine<L: Lane>(self, operation: Operation, a: Block, b: Block) -> Block {
        let [a, b] = [vector(a), vector(b)];
        block(supported!(match (size_of::<L>(), operation) {
            (2, Operation::Add) => _mm512_add_epi16(a, b),
            (2, Operation::Subtract) => _mm512_sub_epi16(a, b),
            (2, Operation::Multiply) => _mm512_mullo_epi16(a, b),
            (2, Operation::Least) => _mm512_min_epi16(a, b),
            (4, Operation::Add) => _mm512_add_epi32(a, b),
            (4, Operation::Subtract) => _mm512_sub_epi32(a, b),
            (4, Operation::Multiply) => _mm512_mullo_epi32(a, b),
            (4, Operation::Least) => _mm512_min_epi32(a, b),
            (2, Operation::Greatest) => _mm512_max_epi16(a, b),
            (4, Operation::Greatest) => _mm512_max_epi32(a, b),
            (8, Operation::Greatest) => _mm512_max_epi64(a, b),
            (8, Operation::Add) => _mm512_add_epi64(a, b),
            (_, Operation::And) => _mm512_and_si512(a, b),
            (_, Operation::Xor) => _mm512_xor_si512(a, b),
            _ => vector(L::combine(operation, block(a), block(b))),
        }))
    }

    #[inline(always)]
    fn where_less<L: Lane>(self, [a, b]: [Block; 2], then: Block, otherwise: Block) -> Block {
        let [a, b, then, otherwise] = [vector(a), vector(b), vector(then), vector(otherwise)];
        block(supported!(match size_of::<L>() {
            2 => _mm512_mask_blend_epi16(_mm512_cmplt_epi16_mask(a, b), otherwise, then),
            4 => _mm512_mask_blend_epi32(_mm512_cmplt_epi32_mask(a, b), otherwise, then),
            _ => _mm512_mask_blend_epi64(_mm512_cmplt_epi64_mask(a, b), otherwise, then),
        }))
    }
}
