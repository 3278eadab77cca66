//! AVX2 with the bit instructions: Haswell, Zen and later.

use std::arch::x86_64::*;

use bytemuck::{cast, cast_mut, cast_ref, pod_read_unaligned};

use super::{Block, Simd, opaque};

#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Avx2(());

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

/// For each 8-bit mask, the byte shuffles that pack eight lanes and that unpack them. Unpacking
/// marks the lanes to leave alone with the top bit.
static SHUFFLES: [[[u8; 8]; 256]; 2] = {
    let (mut pack, mut unpack) = ([[0; 8]; 256], [[0x80; 8]; 256]);
    let mut entry: usize = 0;
    while entry < 256 * 8 {
        let (mask, lane) = (entry / 8, entry % 8);
        if mask >> lane & 1 == 1 {
            let rank = (mask & ((1 << lane) - 1)).count_ones();
            (pack[mask][rank as usize], unpack[mask][lane]) = (lane as u8, rank as u8);
        }
        entry += 1;
    }
    [pack, unpack]
};

impl Avx2 {
    pub(in crate::engine) fn new() -> Option<Self> {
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
    fn look_up<const W: usize>(self, table: &[Block; W], indexes: &Block) -> Block {
        let (mut found, mut indexes) = (self.splat(0), *indexes);
        for &part in bytemuck::cast_slice::<_, __m128i>(table) {
            // An index outside this part saturates into the top bit, which shuffles in a zero.
            found = halves!(found, indexes => {
                let inside = _mm256_adds_epu8(indexes, _mm256_set1_epi8(0x70));
                _mm256_or_si256(found, _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(part), inside))
            });
            indexes = self.sub(indexes, self.splat(16));
        }
        found
    }

    #[inline(always)]
    fn pack(self, from: &Block, mask: u64, list: &mut [u8; 64]) {
        for (index, lanes) in cast_ref::<_, [[u8; 8]; 8]>(from).iter().enumerate() {
            let shuffle = self.eight(&SHUFFLES[0][usize::from((mask >> (8 * index)) as u8)]);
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
            let shuffle = self.eight(&SHUFFLES[1][usize::from((mask >> (8 * index)) as u8)]);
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
    fn pack_bits(self, word: u64, mask: u64) -> u64 {
        supported!(_pext_u64(word, mask))
    }

    #[inline(always)]
    fn nth_bit(self, word: u64, index: u32) -> u64 {
        supported!(_pdep_u64(1 << index, word))
    }
}
