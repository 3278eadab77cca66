//! LOLIB's linear ordering problems: perhaps a title, then the size, then the matrix.

use std::sync::Arc;

use permevo_problems::ordering::{MAX_GAIN, MAX_ITEMS, Ordering};

use super::order::CostAndOrder;
use super::tokens::{Tokens, whole_number};
use super::{Content, Format, ReadOptions, Reader, sheet};
use crate::Error;
use crate::problem::{Names, Source};

pub(super) const READER: Reader = Reader {
    format: Format::Ordering,
    // A size and one matrix may as well be a tour.
    is_one: |_| false,
    read,
};

#[derive(Debug, thiserror::Error)]
#[error("there are more numbers than a matrix of size {0} holds")]
struct TooMany(usize);

/// The words from the size on, if that stands alone on the first or the second line, above plain numbers.
fn from_size(text: &str) -> Option<Tokens<'_>> {
    let mut tokens = Tokens::new(text);
    let is_at_size = |tokens: &mut Tokens<'_>| {
        tokens.skip_empty_lines().left_on_line() == 1
            && tokens.peek().and_then(whole_number).is_some()
    };
    if !is_at_size(&mut tokens) {
        tokens.rest_of_line();
    }
    let has_numbers = || {
        tokens
            .clone()
            .take(2)
            .filter(|it| it.parse::<f64>().is_ok())
            .count()
            == 2
    };
    (has_numbers() && is_at_size(&mut tokens)).then_some(tokens)
}

/// Any other text is a sheet.
fn read(text: &str, options: &ReadOptions) -> Result<Content, Error> {
    let tokens = if options.describe_sheet() {
        None
    } else {
        from_size(text)
    };
    let Some(mut tokens) = tokens else {
        return sheet::read(text, options);
    };
    options.allow(&[], "a LOLIB file")?;
    let len = tokens.whole("the size", 1..=MAX_ITEMS as i64)? as usize;
    let mut gains = Vec::new();
    for at in 0..len * len {
        let what = format_args!(
            "row {} of {len}, column {} (a number)",
            1 + at / len,
            1 + at % len
        );
        gains.push(tokens.expect(what, |word| {
            word.parse().ok().filter(|it: &f64| it.abs() <= MAX_GAIN)
        })?);
    }
    if tokens.next().is_some() {
        return Err(tokens.error(TooMany(len)));
    }
    Ok(Content {
        kind: Arc::new(Ordering::new(len, gains)),
        names: Names::FROM_1,
        source: Source {
            reading: format!("a LOLIB linear ordering of size {len}, whose cost is minus its gain"),
            solution_file: Some(Arc::new(CostAndOrder)),
            ..Source::default()
        },
    })
}
