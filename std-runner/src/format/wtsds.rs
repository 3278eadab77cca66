//! The files of Cicirello's (2003) weighted tardiness benchmark, with sequence-dependent setups.

use super::Parsed;
use super::schedule::{Job, Schedule};
use super::tokens::Tokens;
use crate::text::abridged;

const MAX_JOBS: i64 = 2000;
const MAX_VALUE: i64 = 1_000_000_000;
const MAX_COST: i128 = i64::MAX as i128 / 64;

pub(super) fn is_one(text: &str) -> bool {
    let first_words = |line| {
        Tokens::new(line)
            .take(2)
            .collect::<Vec<_>>()
            .join(" ")
            .to_lowercase()
    };
    text.lines()
        .take(50)
        .any(|line| matches!(&*first_words(line), "problem size" | "problem instance"))
}

/// Goes on to just after the heading, which is at the start of a line.
fn find(tokens: &mut Tokens<'_>, heading: &str) -> Parsed<()> {
    let mut passed = None;
    while tokens.peek().is_some() {
        let mut ahead = tokens.clone();
        if heading.split(' ').all(|word| {
            ahead
                .next()
                .is_some_and(|found| found.eq_ignore_ascii_case(word))
        }) {
            *tokens = ahead;
            return Ok(());
        }
        let (is_number, word) = (tokens.is_at_number(), tokens.next().unwrap_or_default());
        if is_number {
            return match passed {
                Some((line, text)) => {
                    Err(format!("line {line}: expected `{heading}`, found `{text}`"))
                }
                None => tokens.error(format_args!(
                    "expected `{heading}`, found a number; does Problem Size match the lists?"
                )),
            };
        }
        passed = Some((
            tokens.line(),
            abridged(format!("{word} {}", tokens.rest_of_line()).trim_end()),
        ));
    }
    tokens.error(format_args!("the file ends before `{heading}`"))
}

pub(super) fn read(text: &str) -> Parsed<Schedule> {
    let (tokens, ahead) = (&mut Tokens::new(text), &mut Tokens::new(text));
    let number = find(ahead, "Problem Instance")
        .and_then(|()| ahead.whole("a number", 0..=i64::MAX))
        .unwrap_or(0);
    find(tokens, "Problem Size")?;
    let len = tokens.whole("the number of jobs", 1..=MAX_JOBS)?;
    let mut list = |heading: &str, least: i64| {
        find(tokens, heading)?;
        (1..=len)
            .map(|count| {
                tokens.whole(
                    format_args!("entry {count} of {len} in {heading}"),
                    least..=MAX_VALUE,
                )
            })
            .collect::<Parsed<Vec<_>>>()
    };
    let (durations, weights, dues) = (
        list("Process Times", 0)?,
        list("Weights", 0)?,
        list("Duedates", -MAX_VALUE)?,
    );
    let jobs: Vec<_> = (0..len as usize)
        .map(|job| Job {
            duration: durations[job],
            weight: weights[job],
            due: dues[job],
        })
        .collect();

    find(tokens, "Setup Times")?;
    let mut setups = vec![None; (jobs.len() + 1) * jobs.len()];
    while tokens.is_at_number() {
        let (before, job) = (
            tokens.whole("the job before", -1..=len - 1)?,
            tokens.whole("a job", 0..=len - 1)?,
        );
        let slot = &mut setups[(before.rem_euclid(len + 1) * len + job) as usize];
        if slot
            .replace(tokens.whole("a setup time", 0..=MAX_VALUE)? as i32)
            .is_some()
        {
            return tokens.error(format_args!("the setup from {before} to {job} is repeated"));
        }
    }
    if let Some(at) =
        (0..(len + 1) * len).find(|&at| at / len != at % len && setups[at as usize].is_none())
    {
        let before = if at / len == len { -1 } else { at / len };
        return tokens.error(format_args!(
            "the setups end without the one from {before} to {}",
            at % len
        ));
    }
    let setups: Vec<_> = setups.into_iter().map(Option::unwrap_or_default).collect();
    let longest_setup = i64::from(setups.iter().copied().max().unwrap_or(0));
    let latest = durations.iter().sum::<i64>()
        + len * longest_setup
        + dues.iter().fold(0, |most, due| most.max(-due));
    if i128::from(latest) * i128::from(weights.iter().sum::<i64>()) > MAX_COST {
        return tokens.error(format_args!(
            "with the times and weights above, a cost could overflow: the limit is {MAX_COST}"
        ));
    }
    Ok(Schedule {
        number,
        jobs,
        setups,
    })
}
