//! Parsers for the values of flags.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use permevo::catalog::Feature;

const MAX_SECONDS: f64 = 1e9;

#[derive(Debug, thiserror::Error)]
pub(super) enum BadValue {
    #[error("there is no such feature")]
    Feature,
    #[error("give a number of seconds above 0, and at most {MAX_SECONDS:e}")]
    Seconds,
    #[error("give a number")]
    Number,
}

pub(super) fn feature() -> impl TypedValueParser<Value = Feature> {
    let names = PossibleValuesParser::new(Feature::ALL.iter().map(|feature| feature.name()));
    names.try_map(|name| Feature::named(&name).ok_or(BadValue::Feature))
}

pub(super) fn seconds(text: &str) -> Result<Duration, BadValue> {
    let seconds = text
        .parse()
        .ok()
        .filter(|&seconds: &f64| seconds > 0.0 && seconds <= MAX_SECONDS);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or(BadValue::Seconds)
}

pub(super) fn finite(text: &str) -> Result<f64, BadValue> {
    text.parse()
        .ok()
        .filter(|cost: &f64| cost.is_finite())
        .ok_or(BadValue::Number)
}
