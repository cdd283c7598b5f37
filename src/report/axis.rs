//! A linear or logarithmic axis for plotters, whose own logarithmic axis has too few ticks over a short range.

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;
use std::ops::Range;

#[derive(Clone)]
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

    /// The length of the range.
    pub fn span(&self) -> f64 {
        self.range.end - self.range.start
    }

    /// Widens a linear range about its middle, if it is shorter than this.
    pub fn widen_to(&mut self, span: f64) {
        let more = 0.5 * (span - self.span()).max(0.0);
        self.range = self.range.start - more..self.range.end + more;
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        let [value, start, end] = [value, self.range.start, self.range.end]
            .map(|value| if self.logarithmic { value.ln() } else { value });
        (value - start) / (end - start)
    }

    /// The text of a tick, with the digits that tell it from the next and without its round-off.
    pub fn label(&self, value: f64) -> String {
        let finest = if self.logarithmic { value.min(self.span()) } else { self.span() };
        let unit = (finest.log10().floor() - 3.0) as i32;
        let tidy: f64 =
            format!("{}e{unit}", (value / 10_f64.powi(unit)).round() + 0.0).parse().unwrap_or(value);
        if tidy == 0.0 || (1e-3..if self.logarithmic { 1e4 } else { 1e6 }).contains(&tidy.abs()) {
            tidy.to_string()
        } else {
            format!("{tidy:e}")
        }
    }
}

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (first, last): (i32, i32)) -> i32 {
        first + (f64::from(last - first) * self.share(value)).round() as i32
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
