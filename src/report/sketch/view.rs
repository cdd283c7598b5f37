//! From the model's plane to that of a drawing.

use glam::{DVec2, DVec3};
use karb_analysis::figures::figure;
use std::fmt::Write;

/// With more faces than this in view, each is drawn in one colour instead of four.
pub(super) const MANY_FACES: usize = 2500;

/// The width of a drawing in its own units.
const WIDTH: f64 = 2000.0;

/// A window on the plane.
pub(super) struct View {
    pub low: DVec2,
    pub high: DVec2,
}

impl View {
    pub fn at(&self, position: DVec3) -> DVec2 {
        DVec2::new(position.x - self.low.x, self.high.y - position.y) * WIDTH / (self.high.x - self.low.x)
    }

    pub fn height(&self) -> f64 {
        self.at(self.low.extend(0.0)).y.round()
    }

    pub fn path(&self, points: &[DVec3]) -> String {
        let mut path = String::with_capacity(10 * points.len());
        for (index, &point) in points.iter().enumerate() {
            let at = self.at(point).round().as_ivec2();
            write!(path, "{}{} {}", if index == 0 { 'M' } else { ' ' }, at.x, at.y).ok();
        }
        path
    }

    /// The picture, with a strip below it that holds a scale bar and a legend.
    pub fn svg(&self, content: &str, legend: &str, font: f64) -> String {
        let (height, span) = (self.height(), self.high.x - self.low.x);
        let bar = 10_f64.powf((0.2 * span).log10().floor());
        let scale = format!(
            "<path d=\"M10 40h{:.0}\" stroke=\"#000\" stroke-width=\"8\"/><text x=\"10\" y=\"{}\">{} mm</text>",
            bar / span * WIDTH,
            60.0 + font,
            figure(bar)
        );
        format!(
            "<svg viewBox=\"0 0 {WIDTH} {}\" font-family=\"sans-serif\" font-size=\"{font}\"><svg width=\"{WIDTH}\" height=\"{height}\">{content}</svg>\
             <g transform=\"translate(0 {height})\">{scale}{legend}</g></svg>",
            height + 80.0 + 1.3 * font
        )
    }
}
