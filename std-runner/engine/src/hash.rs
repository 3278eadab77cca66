//! A hash that is the same on every machine and compiler, for seeds and checksums.

const START: u64 = 0xcbf2_9ce4_8422_2325;
const PRIME: u64 = 0x0100_0000_01b3;

/// The 64-bit FNV-1a hash.
pub fn stable(bytes: &[u8]) -> u64 {
    bytes.iter().fold(START, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(PRIME)
    })
}

/// As [`stable`], a word at a time. The rotation lets a word's high bits reach the low ones.
pub fn of_words(words: impl IntoIterator<Item = u64>) -> u64 {
    words.into_iter().fold(START, |hash, word| {
        (hash ^ word).wrapping_mul(PRIME).rotate_left(29)
    })
}
