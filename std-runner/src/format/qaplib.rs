//! QAPLIB files (Burkard, Karisch and Rendl 1997).

use super::Parsed;
use super::assignment::Assignment;
use super::tokens::Tokens;

const MAX_LEN: i64 = 1000;

/// A swap's change adds up several sums of the cost's size.
const MAX_COST: i128 = i64::MAX as i128 / 64;

/// It starts with a size, where a matrix of costs would start with a whole row.
pub(super) fn is_one(text: &str) -> bool {
    let mut tokens = Tokens::new(text);
    let Some(len) = tokens.next().and_then(|word| word.parse::<u128>().ok()) else {
        return false;
    };
    let is_alone = tokens.clone().rest_of_line().is_empty();
    let has_the_count = || {
        len <= MAX_LEN as u128
            && matches!(
                (tokens.clone().count() as u128).checked_sub(2 * len * len),
                Some(0 | 1)
            )
    };
    len > 0 && !text.contains([',', ';']) && (is_alone || has_the_count())
}

pub(super) fn read(text: &str) -> Parsed<Assignment> {
    let tokens = &mut Tokens::new(text);
    let len = tokens.whole("the size", 1..=MAX_LEN)? as usize;
    // Some copies give the best known cost after the size.
    if Tokens::new(tokens.clone().rest_of_line()).count() == 1
        && tokens.clone().count() == 2 * len * len + 1
    {
        tokens.next();
    }
    let (mut matrices, mut first_total) = ([Vec::new(), Vec::new()], 0);
    for (matrix, name) in matrices.iter_mut().zip(["A", "B"]) {
        for at in 0..len * len {
            let what = format_args!(
                "row {} of {len}, column {} of matrix {name}",
                at / len + 1,
                at % len + 1
            );
            let entry = tokens.whole(what, -(1 << 53)..=1 << 53)?;
            let size = i128::from(entry.abs());
            if name == "A" {
                first_total += size;
            } else if first_total.saturating_mul(size) > MAX_COST {
                return tokens.error(format_args!(
                    "with the entry {entry}, a cost could overflow: the limit is {MAX_COST}"
                ));
            }
            matrix.push(entry);
        }
    }
    if tokens.next().is_some() {
        return tokens.error(format_args!(
            "there are more numbers than two matrices of size {len} hold"
        ));
    }
    let [first, second] = matrices;
    Ok(Assignment { len, first, second })
}
