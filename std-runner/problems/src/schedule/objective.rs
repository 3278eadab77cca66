//! A schedule's cost for the engine.

use permevo_engine::simd::Simd;
use permevo_engine::{Gene, RowCost};

use super::Schedule;

pub(super) struct Tardiness<'a>(pub(super) &'a Schedule);

impl RowCost for Tardiness<'_> {
    #[inline(always)]
    fn whole<G: Gene>(&self, _: impl Simd, row: &[G]) -> i64 {
        self.0.total(row)
    }
}
