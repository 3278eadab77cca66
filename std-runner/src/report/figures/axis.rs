//! An axis that is linear or logarithmic.

use std::ops::Range;

use permevo_engine::text::compact;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::report) enum Scale {
    #[default]
    Linear,
    /// Linear near 0 if the values reach that, so that a solved Haystack still shows.
    Logarithmic,
}

#[derive(Clone, Copy)]
pub(super) struct Axis {
    scale: Scale,
    /// A logarithmic axis is linear within about this of 0.
    linear_part: f64,
    low: f64,
    high: f64,
}

impl Axis {
    /// It just holds `values`.
    pub(super) fn over(values: impl Iterator<Item = f64> + Clone, scale: Scale) -> Self {
        let low = values.clone().fold(f64::INFINITY, f64::min);
        let most = values.clone().fold(f64::NEG_INFINITY, f64::max);
        // Ticks on a narrower span would round to the same number, and never reach its end.
        let is_wide = most - low > (1e-9 * low.abs()).max(1e-200);
        let high = if is_wide {
            most
        } else {
            low + low.abs().max(1.0)
        };
        let sizes = values.map(f64::abs).filter(|&size| size > 0.0);
        let least_size = sizes.fold(high.abs().max(low.abs()), f64::min);
        let decade = 10_f64.powf(least_size.log10().floor());
        let linear_part = if low > 0.0 { 1e-3 * decade } else { decade };
        Self {
            scale,
            linear_part,
            low,
            high,
        }
    }

    /// With a little room at each end, which does not cross 0.
    pub(super) fn padded(self) -> Self {
        let pad = 0.04 * (self.position(self.high) - self.position(self.low));
        let floor = if self.low >= 0.0 { 0.0 } else { f64::MIN };
        Self {
            low: self.value_at(self.position(self.low) - pad).max(floor),
            high: self.value_at(self.position(self.high) + pad),
            ..self
        }
    }

    pub(super) fn clamp(self, value: f64) -> f64 {
        value.clamp(self.low, self.high)
    }

    fn position(self, value: f64) -> f64 {
        match self.scale {
            Scale::Linear => value,
            Scale::Logarithmic => (value / self.linear_part).asinh(),
        }
    }

    fn value_at(self, position: f64) -> f64 {
        match self.scale {
            Scale::Linear => position,
            Scale::Logarithmic => position.sinh() * self.linear_part,
        }
    }

    /// These digits times every `step`th power of ten.
    fn round_numbers(self, digits: &[f64], step: usize) -> Vec<f64> {
        let first = self.linear_part.log10().round() as i32;
        let last = self.high.abs().max(self.low.abs()).log10().ceil() as i32;
        let powers = (first..=last).step_by(step).map(|power| 10_f64.powi(power));
        let sizes = powers.flat_map(|power| digits.iter().map(move |digit| digit * power));
        let ticks = sizes.flat_map(|size| [size, -size]).chain([0.0]);
        ticks
            .filter(|tick| (self.low..=self.high).contains(tick))
            .collect()
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (first, last): (i32, i32)) -> i32 {
        let start = self.position(self.low);
        let share = (self.position(value) - start) / (self.position(self.high) - start);
        first + (share * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        const FEWEST: usize = 3;
        let most = hint.max_num_points();
        if self.scale == Scale::Logarithmic && most >= FEWEST {
            let finest = self.round_numbers(&[1.0, 2.0, 5.0], 1);
            let coarser = (1..).map(|step| self.round_numbers(&[1.0], step));
            if finest.len() >= FEWEST {
                return [finest]
                    .into_iter()
                    .chain(coarser)
                    .find(|it| it.len() <= most)
                    .unwrap_or_default();
            }
        }
        RangedCoordf64::from(self.range()).key_points(hint)
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format(&value: &f64) -> String {
        compact(value)
    }
}
