//! For each 8-bit mask, how its lanes move when they are packed together, and unpacked again.

/// The masked lanes' numbers, in order.
pub(crate) static PACKING: [[u8; 8]; 256] = TABLES[0];

/// Each masked lane's rank among them. The others have the top bit, which no shuffle reads from.
#[cfg(any(
    target_arch = "x86_64",
    all(
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    )
))]
pub(super) static UNPACKING: [[u8; 8]; 256] = TABLES[1];

const TABLES: [[[u8; 8]; 256]; 2] = {
    let mut packing = [[0; 8]; 256];
    let mut unpacking = [[0x80; 8]; 256];
    let mut entry: usize = 0;
    while entry < 256 * 8 {
        let mask = entry / 8;
        let lane = entry % 8;
        if mask >> lane & 1 == 1 {
            let rank = (mask & ((1 << lane) - 1)).count_ones();
            packing[mask][rank as usize] = lane as u8;
            unpacking[mask][lane] = rank as u8;
        }
        entry += 1;
    }
    [packing, unpacking]
};

/// The place of set bit number `rank`, counting from 0. `pdep` would do it, but is slow before Zen 3.
#[inline(always)]
pub(crate) fn nth_bit(word: u64, rank: usize) -> usize {
    const BYTES: u64 = 0x0101_0101_0101_0101;
    const TOPS: u64 = 0x80 * BYTES;
    let in_twos = word - (word >> 1 & (0x55 * BYTES));
    let in_fours = (in_twos & (0x33 * BYTES)) + (in_twos >> 2 & (0x33 * BYTES));
    let up_to_byte = ((in_fours + (in_fours >> 4)) & (0x0f * BYTES)).wrapping_mul(BYTES);
    // A byte keeps its top bit if the wanted bit is in a later one.
    let passed = (((rank as u64 % 64 * BYTES) | TOPS) - up_to_byte) & TOPS;
    let start = (!passed & TOPS).trailing_zeros() as usize & 56;
    let before = (up_to_byte << 8 >> start) as u8;
    start
        + usize::from(
            PACKING[usize::from((word >> start) as u8)][rank.wrapping_sub(before.into()) % 8],
        )
}
