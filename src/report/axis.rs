//! A linear or logarithmic axis for plotters, whose own logarithmic axis has too few ticks over a short range.

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;
use std::ops::Range;

pub(super) struct Axis {
    range: Range<f64>,
    logarithmic: bool,
}

impl Axis {
    /// An axis that shows the values, with a margin.
    pub fn covering(values: impl Iterator<Item = f64>, logarithmic: bool) -> Self {
        let scaled = values.map(|value| if logarithmic { value.ln() } else { value });
        let (low, high) =
            scaled.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let margin = (0.05 * (high - low)).max(1e-3 * high.abs()).max(1e-12);
        let (low, high) = (low - margin, high + margin);
        Self { range: if logarithmic { low.exp()..high.exp() } else { low..high }, logarithmic }
    }
}

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (first, last): (i32, i32)) -> i32 {
        let scale = |value: f64| if self.logarithmic { value.ln() } else { value };
        let [start, end] = [self.range.start, self.range.end].map(scale);
        first + (f64::from(last - first) * (scale(value) - start) / (end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let [low, high] = [self.range.start, self.range.end].map(f64::log10);
        if !self.logarithmic || high - low < 0.9 {
            return RangedCoordf64::from(self.range.clone()).key_points(hint);
        }
        let digits: &[f64] = if high - low < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let decades = (low.floor() as i32..=high as i32).step_by(((high - low) / 8.0).ceil() as usize);
        let ticks = decades.flat_map(|power| digits.iter().map(move |digit| digit * 10_f64.powi(power)));
        ticks.filter(|tick| self.range.contains(tick)).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}
