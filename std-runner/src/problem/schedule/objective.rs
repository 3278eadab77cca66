//! A schedule's cost for the engine.

use super::Schedule;
use crate::engine::simd::Simd;
use crate::engine::{Gene, RowCost};

pub(super) struct Tardiness<'a>(pub(super) &'a Schedule);

impl RowCost for Tardiness<'_> {
    #[inline(always)]
    fn whole<G: Gene>(&self, _: impl Simd, row: &[G]) -> i64 {
        self.0.total(row)
    }
}
