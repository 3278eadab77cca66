//! AVX2 with the bit instructions: Haswell, Zen and later.

use std::arch::x86_64::*;

use bytemuck::{cast, cast_mut, cast_ref, pod_read_unaligned};

use super::lanes::transpose_by_interleaving;
use super::shuffles::{PACKING, UNPACKING};
use super::{Block, Lane, Operation, Record, Simd, opaque};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

/// Wraps intrinsics that take values, not pointers.
macro_rules! supported {
    ($($code:tt)*) => {
        // SAFETY: the intrinsics need only CPU features, which `Avx2::new` has found.
        unsafe { $($code)* }
    };
}

/// A block, from an expression on the halves of other blocks.
macro_rules! halves {
    ($($name:ident),* => $half:expr) => {{
        $(let $name: [__m256i; 2] = cast($name);)*
        let low = { $(let $name = $name[0];)* supported!($half) };
        let high = { $(let $name = $name[1];)* supported!($half) };
        cast::<_, Block>([low, high])
    }};
}

impl Avx2 {
    pub fn new() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    #[inline(always)]
    fn top_bits(self, block: Block) -> u64 {
        let [low, high]: [__m256i; 2] = cast(block);
        let [low, high] = supported!([_mm256_movemask_epi8(low), _mm256_movemask_epi8(high)]);
        opaque(low.cast_unsigned().into()) | opaque(high.cast_unsigned().into()) << 32
    }

    /// A shuffle gives zero for a negative index. So each lane gathers how the parts up to its own
    /// differ from the ones before them, which leaves its own.
    #[inline(always)]
    fn look_up_128(self, parts: &[__m128i], mut indexes: Block) -> Block {
        let mut found = self.splat(0);
        let mut before = supported!(_mm256_setzero_si256());
        for &part in parts {
            let part = supported!(_mm256_broadcastsi128_si256(part));
            let change = supported!(_mm256_xor_si256(part, before));
            found = halves!(found, indexes => _mm256_xor_si256(found, _mm256_shuffle_epi8(change, indexes)));
            indexes = self.sub(indexes, self.splat(16));
            before = part;
        }
        found
    }

    #[inline(always)]
    fn eight(self, bytes: &[u8]) -> __m128i {
        supported!(_mm_cvtsi64_si128(pod_read_unaligned(&bytes[..8])))
    }
}

impl Simd for Avx2 {
    #[inline(always)]
    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        supported!(enabled(work))
    }

    #[inline(always)]
    fn splat(self, value: u8) -> Block {
        cast([supported!(_mm256_set1_epi8(value.cast_signed())); 2])
    }

    #[inline(always)]
    fn add(self, a: Block, b: Block) -> Block {
        halves!(a, b => _mm256_add_epi8(a, b))
    }

    #[inline(always)]
    fn sub(self, a: Block, b: Block) -> Block {
        halves!(a, b => _mm256_sub_epi8(a, b))
    }

    #[inline(always)]
    fn min(self, a: Block, b: Block) -> Block {
        halves!(a, b => _mm256_min_epu8(a, b))
    }

    #[inline(always)]
    fn max(self, a: Block, b: Block) -> Block {
        halves!(a, b => _mm256_max_epu8(a, b))
    }

    #[inline(always)]
    fn sum(self, a: Block) -> u32 {
        let [low, high]: [__m256i; 2] =
            cast(halves!(a => _mm256_sad_epu8(a, _mm256_setzero_si256())));
        cast::<_, [u64; 4]>(supported!(_mm256_add_epi64(low, high)))
            .iter()
            .sum::<u64>() as u32
    }

    #[inline(always)]
    fn equal(self, a: Block, b: Block) -> u64 {
        self.top_bits(halves!(a, b => _mm256_cmpeq_epi8(a, b)))
    }

    #[inline(always)]
    fn less(self, a: Block, b: Block) -> u64 {
        !self.equal(self.min(a, b), b)
    }

    #[inline(always)]
    fn count_less(self, counts: Block, a: Block, b: Block) -> Block {
        self.sub(counts, halves!(a, b => _mm256_cmpgt_epi8(b, a)))
    }

    #[inline(always)]
    fn select(self, mask: u64, set: Block, clear: Block) -> Block {
        let byte_of_lane: Block =
            cast([0_u64, 1, 2, 3, 4, 5, 6, 7].map(|byte| byte * 0x0101_0101_0101_0101));
        let mask = supported!(_mm256_set1_epi64x(mask.cast_signed()));
        let bit = supported!(_mm256_set1_epi64x(0x8040_2010_0804_0201_u64.cast_signed()));
        halves!(set, clear, byte_of_lane => {
            let chosen = _mm256_and_si256(_mm256_shuffle_epi8(mask, byte_of_lane), bit);
            _mm256_blendv_epi8(clear, set, _mm256_cmpeq_epi8(chosen, bit))
        })
    }

    #[inline(always)]
    fn shift(self, a: Block, b: Block) -> Block {
        let later = [cast::<_, [__m256i; 2]>(a)[1], cast::<_, [__m256i; 2]>(b)[0]];
        halves!(a, later => _mm256_alignr_epi8::<1>(_mm256_permute2x128_si256::<0x21>(a, later), a))
    }

    #[inline(always)]
    fn reverse(self, a: Block) -> Block {
        let [low, high]: [__m256i; 2] = cast(a);
        let swapped = [high, low];
        let backwards = self.sub(self.splat(63), Block::LANE_NUMBERS);
        halves!(swapped, backwards => _mm256_permute4x64_epi64::<0x4e>(_mm256_shuffle_epi8(swapped, backwards)))
    }

    #[inline(always)]
    fn look_up<const W: usize>(self, table: &[Block; W], indexes: &Block) -> Block {
        let parts = bytemuck::cast_slice::<_, __m128i>(table);
        let (low, high) = parts.split_at(parts.len().min(8));
        let from_low = self.look_up_128(low, *indexes);
        if high.is_empty() {
            return from_low;
        }
        let indexes = *indexes;
        let from_high = self.look_up_128(high, self.sub(indexes, self.splat(128)));
        halves!(from_low, from_high, indexes => _mm256_blendv_epi8(from_low, from_high, indexes))
    }

    #[inline(always)]
    fn pack(self, from: &Block, mask: u64, list: &mut [u8; 64]) {
        for (index, lanes) in cast_ref::<_, [[u8; 8]; 8]>(from).iter().enumerate() {
            let shuffle = self.eight(&PACKING[usize::from((mask >> (8 * index)) as u8)]);
            let packed = supported!(_mm_cvtsi128_si64(_mm_shuffle_epi8(
                self.eight(lanes),
                shuffle
            )));
            let before = (mask & ((1 << (8 * index)) - 1)).count_ones() as usize;
            list[before..][..8].copy_from_slice(&packed.to_le_bytes());
        }
    }

    #[inline(always)]
    fn unpack(self, list: &[u8; 64], mask: u64, into: &mut Block) {
        for (index, lanes) in cast_mut::<_, [[u8; 8]; 8]>(into).iter_mut().enumerate() {
            let shuffle = self.eight(&UNPACKING[usize::from((mask >> (8 * index)) as u8)]);
            let before = (mask & ((1 << (8 * index)) - 1)).count_ones() as usize;
            let spread = supported!(_mm_shuffle_epi8(self.eight(&list[before..]), shuffle));
            *lanes = supported!(_mm_cvtsi128_si64(_mm_blendv_epi8(
                spread,
                self.eight(lanes),
                shuffle
            )))
            .to_le_bytes();
        }
    }

    #[inline(always)]
    fn scale(self, fractions: Block, bound: u32) -> Block {
        halves!(fractions => {
            let bound = _mm256_set1_epi32(bound.cast_signed());
            let even = _mm256_srli_epi64::<32>(_mm256_mul_epu32(fractions, bound));
            let odd = _mm256_mul_epu32(_mm256_srli_epi64::<32>(fractions), bound);
            _mm256_blend_epi32::<0xaa>(even, odd)
        })
    }

    #[inline(always)]
    fn shift_words_left(self, a: Block, bits: u32) -> Block {
        halves!(a => _mm256_sll_epi64(a, _mm_cvtsi32_si128(bits.cast_signed())))
    }

    #[inline(always)]
    fn shift_words_right(self, a: Block, bits: u32) -> Block {
        halves!(a => _mm256_srl_epi64(a, _mm_cvtsi32_si128(bits.cast_signed())))
    }

    #[inline(always)]
    fn transpose<L: Lane>(self, record: impl Fn(usize) -> Record) -> [Block; 8] {
        transpose_by_interleaving::<L>(
            record,
            #[inline(always)]
            |records| {
                let [a, b, c, d]: [__m128i; 4] = cast(records);
                cast(supported!([_mm256_set_m128i(b, a), _mm256_set_m128i(d, c)]))
            },
            #[inline(always)]
            |a, b| match size_of::<L>() {
                2 => [
                    halves!(a, b => _mm256_unpacklo_epi16(a, b)),
                    halves!(a, b => _mm256_unpackhi_epi16(a, b)),
                ],
                4 => [
                    halves!(a, b => _mm256_unpacklo_epi32(a, b)),
                    halves!(a, b => _mm256_unpackhi_epi32(a, b)),
                ],
                _ => [
                    halves!(a, b => _mm256_unpacklo_epi64(a, b)),
                    halves!(a, b => _mm256_unpackhi_epi64(a, b)),
                ],
            },
        )
    }

    #[inline(always)]
    fn combine<L: Lane>(self, operation: Operation, a: Block, b: Block) -> Block {
        match (size_of::<L>(), operation) {
            (2, Operation::Add) => halves!(a, b => _mm256_add_epi16(a, b)),
            (2, Operation::Subtract) => halves!(a, b => _mm256_sub_epi16(a, b)),
            (2, Operation::Multiply) => halves!(a, b => _mm256_mullo_epi16(a, b)),
            (2, Operation::Least) => halves!(a, b => _mm256_min_epi16(a, b)),
            (4, Operation::Add) => halves!(a, b => _mm256_add_epi32(a, b)),
            (4, Operation::Subtract) => halves!(a, b => _mm256_sub_epi32(a, b)),
            (4, Operation::Multiply) => halves!(a, b => _mm256_mullo_epi32(a, b)),
            (4, Operation::Least) => halves!(a, b => _mm256_min_epi32(a, b)),
            (2, Operation::Greatest) => halves!(a, b => _mm256_max_epi16(a, b)),
            (4, Operation::Greatest) => halves!(a, b => _mm256_max_epi32(a, b)),
            (8, Operation::Greatest) => self.where_less::<L>([a, b], b, a),
            (8, Operation::Add) => halves!(a, b => _mm256_add_epi64(a, b)),
            (_, Operation::And) => halves!(a, b => _mm256_and_si256(a, b)),
            (_, Operation::Xor) => halves!(a, b => _mm256_xor_si256(a, b)),
            _ => L::combine(operation, a, b),
        }
    }

    #[inline(always)]
    fn where_less<L: Lane>(self, [a, b]: [Block; 2], then: Block, otherwise: Block) -> Block {
        let less = match size_of::<L>() {
            2 => halves!(a, b => _mm256_cmpgt_epi16(b, a)),
            4 => halves!(a, b => _mm256_cmpgt_epi32(b, a)),
            _ => halves!(a, b => _mm256_cmpgt_epi64(b, a)),
        };
        halves!(less, then, otherwise => _mm256_blendv_epi8(otherwise, then, less))
    }
}
