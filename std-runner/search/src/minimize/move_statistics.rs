//! Which of the paper's features a cost behaves like.
//!
//! A move changes a cost least where it keeps most of what the cost depends on. A reversal keeps
//! undirected edges, a swap keeps positions, any block move keeps directed edges, and of the moves
//! that reach far only an insertion keeps most precedences.

use permevo::catalog::Feature;
use permevo::mutation::MoveKind;

/// Only the first moves of each kind count. They are drawn before screening or a good order can bias them.
const SAMPLES: u32 = 100;
const FEWEST_SAMPLES: u32 = 5;
/// One kind is taken to change the cost no more than another, up to this factor.
const TOLERANCE: f64 = 1.4;

#[derive(Default)]
pub(super) struct MoveStatistics([(f64, u32); MoveKind::ALL.len()]);

impl MoveStatistics {
    #[inline]
    pub(super) fn observe(&mut self, kind: MoveKind, rise: f64) {
        let (sum, count) = &mut self.0[kind as usize];
        if *count < SAMPLES && rise.is_finite() {
            *sum += rise.abs();
            *count += 1;
        }
    }

    pub(super) fn feature(&self) -> Option<Feature> {
        let mean = |kind: MoveKind| {
            let (sum, count) = self.0[kind as usize];
            (count >= FEWEST_SAMPLES).then(|| sum / f64::from(count))
        };
        let swap = mean(MoveKind::Swap)?;
        let insertion = mean(MoveKind::Insertion)?;
        let reversal = mean(MoveKind::Reversal)?;
        let block = mean(MoveKind::BlockMove)?;
        let feature = if swap < insertion {
            Feature::Positions
        } else if reversal < TOLERANCE * insertion {
            Feature::UndirectedEdges
        } else if block < TOLERANCE * insertion {
            Feature::DirectedEdges
        } else {
            Feature::Precedences
        };
        (swap + insertion > 0.0).then_some(feature)
    }
}
