//! One machine's share of a study.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// The most runs in a study, and so the most shards.
pub(super) const MAX_RUNS: usize = 2_000_000;

/// Part `index` of `count`, from 1: every `count`th run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub(crate) index: usize,
    pub(crate) count: usize,
}

#[derive(Debug, thiserror::Error)]
#[error("write a shard as K/N, with K from 1 to N and N at most {MAX_RUNS}, such as 2/8")]
pub(crate) struct NoSuchShard;

impl Shard {
    pub(super) const WHOLE: Self = Self { index: 1, count: 1 };

    pub(super) fn checked(self) -> Result<Self, NoSuchShard> {
        let exists = (1..=self.count).contains(&self.index) && self.count <= MAX_RUNS;
        exists.then_some(self).ok_or(NoSuchShard)
    }
}

impl FromStr for Shard {
    type Err = NoSuchShard;

    fn from_str(text: &str) -> Result<Self, NoSuchShard> {
        let (index, count) = text.split_once('/').ok_or(NoSuchShard)?;
        let index = index.parse().or(Err(NoSuchShard))?;
        let count = count.parse().or(Err(NoSuchShard))?;
        Self { index, count }.checked()
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
