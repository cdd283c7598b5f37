//! Plots as SVG.

use super::axis::Axis;
use super::legend;
use crate::unit_system::UnitSystem;
use plotters::coord::Shift;
use plotters::prelude::*;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const GREY: RGBColor = RGBColor(130, 130, 130);
const INK: RGBColor = RGBColor(28, 36, 48);
/// The most points that are drawn of one line.
const MOST_POINTS: usize = 2500;
/// Six colours in three thicknesses.
const MOST_LABELS: usize = 18;
/// The size of a plot without its legend.
const WIDTH: i32 = 620;
const HEIGHT: i32 = 430;
/// The room round the axes: for the title, the labels of y, those of x, and half of the last of those.
const ABOVE: i32 = 40;
const LEFT: i32 = 100;
const BELOW: i32 = 54;
const RIGHT: i32 = 34;
/// The width of the plotting area over its height.
const ASPECT: f64 = (WIDTH - LEFT - RIGHT) as f64 / (HEIGHT - ABOVE - BELOW) as f64;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Line,
    Dots,
    Guide,
    Outline,
}

/// Points with a label; an empty label stays out of the legend.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    label: String,
    /// Its unbroken lines.
    pieces: Vec<Vec<[f64; 2]>>,
    style: Style,
}

impl Series {
    pub fn line(label: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::lines(label, [points.into_iter().collect()])
    }

    /// Several lines in one colour.
    pub fn lines(label: impl Into<String>, pieces: impl IntoIterator<Item = Vec<[f64; 2]>>) -> Self {
        Self { label: label.into(), pieces: pieces.into_iter().collect(), style: Style::Line }
    }

    pub fn dots(label: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { style: Style::Dots, ..Self::line(label, points) }
    }

    /// A thin grey line.
    pub fn guide(label: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::line(label, points).faint()
    }

    /// The same lines, thin and grey.
    pub fn faint(self) -> Self {
        Self { style: Style::Guide, ..self }
    }

    /// The edges of a part.
    pub fn outline(label: impl Into<String>, pieces: impl IntoIterator<Item = Vec<[f64; 2]>>) -> Self {
        Self { style: Style::Outline, ..Self::lines(label, pieces) }
    }

    fn points(&self) -> impl Iterator<Item = &[f64; 2]> {
        self.pieces.iter().flatten()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Plot {
    /// The stem of its file.
    pub name: &'static str,
    /// What a page says under it.
    pub(super) caption: String,
    title: String,
    /// Each ends in its unit, after a comma.
    axes: [String; 2],
    logarithmic: [bool; 2],
    /// Whether both axes have one scale.
    is_map: bool,
    series: Vec<Series>,
}

impl Plot {
    pub fn new(
        name: &'static str,
        title: impl Into<String>,
        x: impl Into<String>,
        y: impl Into<String>,
    ) -> Self {
        Self {
            name,
            caption: String::new(),
            title: title.into(),
            axes: [x.into(), y.into()],
            logarithmic: [false; 2],
            is_map: false,
            series: Vec::new(),
        }
    }

    pub fn logarithmic(self, logarithmic: [bool; 2]) -> Self {
        Self { logarithmic, ..self }
    }

    /// Gives both axes one scale.
    pub fn map(self) -> Self {
        Self { is_map: true, ..self }
    }

    pub fn caption(self, caption: impl Into<String>) -> Self {
        Self { caption: caption.into(), ..self }
    }

    /// Adds a series, without the points that the axes cannot show.
    pub fn add(&mut self, mut series: Series) {
        for points in &mut series.pieces {
            points.retain(|point| {
                (0..2).all(|axis| {
                    point[axis].abs() < 1e100 && (point[axis] > 1e-100 || !self.logarithmic[axis])
                })
            });
            let (count, stride) = (points.len(), points.len().div_ceil(MOST_POINTS).max(1));
            *points = (0..count)
                .filter(|index| index % stride == 0 || index + 1 == count)
                .map(|index| points[index])
                .collect();
        }
        if series.points().next().is_some() {
            self.series.push(series);
        }
    }

    pub fn with(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        series.into_iter().for_each(|series| self.add(series));
        self
    }

    pub(super) fn in_units(&self, units: &UnitSystem) -> Self {
        let mut plot = self.clone();
        for axis in 0..2 {
            let (heading, size) = units.heading(&self.axes[axis]);
            plot.axes[axis] = heading;
            plot.series
                .iter_mut()
                .flat_map(|series| &mut series.pieces)
                .flatten()
                .for_each(|point| point[axis] /= size);
        }
        plot
    }

    /// Each series with its colour and thickness.
    fn styled(&self) -> Vec<(&Series, ShapeStyle)> {
        let mut coloured = 0;
        let styles = self.series.iter().map(|series| match series.style {
            Style::Guide => GREY.stroke_width(1),
            Style::Outline => INK.stroke_width(2),
            Style::Line | Style::Dots => {
                let (colour, round) = (COLOURS[coloured % COLOURS.len()], coloured / COLOURS.len());
                coloured += 1;
                match series.style {
                    Style::Dots => colour.mix(0.75).filled(),
                    _ => colour.stroke_width([2, 4, 6][round % 3]),
                }
            }
        });
        self.series.iter().zip(styles).collect()
    }

    /// `None` unless some series of data has two points.
    pub(super) fn svg(&self) -> Option<String> {
        self.series.iter().find(|series| {
            series.points().count() > 1 && matches!(series.style, Style::Line | Style::Dots)
        })?;
        let [mut x, mut y] = [0, 1].map(|axis| {
            Axis::covering(
                self.series.iter().flat_map(Series::points).map(|point| point[axis]),
                self.logarithmic[axis],
            )
        });
        if self.is_map {
            x.widen_to(ASPECT * y.span());
            y.widen_to(x.span() / ASPECT);
        }
        let mut labelled = self.styled();
        labelled.retain(|(series, _)| !series.label.is_empty());
        if labelled.len() > MOST_LABELS {
            labelled.clear();
        }
        let (entries, rows) =
            legend::lay_out(labelled.iter().map(|own| own.0.label.as_str()), WIDTH - 2 * RIGHT);

        let mut svg = String::new();
        let size = (WIDTH as u32, (HEIGHT + rows * legend::LINE + 4) as u32);
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        area.fill(&WHITE).ok()?;
        area.draw(&Text::new(self.title.as_str(), (RIGHT, 10), ("sans-serif", 22))).ok()?;
        self.draw_chart(&area.split_vertically(HEIGHT).0, x, y)?;
        for (entry, (series, style)) in entries.into_iter().zip(labelled) {
            let (left, top) = (RIGHT + entry.left, HEIGHT + entry.row * legend::LINE + 4);
            let middle = top + legend::FONT / 2 - 1;
            match series.style {
                Style::Dots => area.draw(&Circle::new((left + 10, middle), 4, style)).ok()?,
                _ => area.draw(&PathElement::new([(left, middle), (left + 20, middle)], style)).ok()?,
            }
            for (row, line) in (0..).zip(entry.lines) {
                let at = (left + legend::SAMPLE, top + row * legend::LINE);
                area.draw(&Text::new(line, at, ("sans-serif", legend::FONT + 2))).ok()?;
            }
        }
        area.present().ok()?;
        drop(area);
        Some(svg)
    }

    fn draw_chart(&self, area: &DrawingArea<SVGBackend, Shift>, x: Axis, y: Axis) -> Option<()> {
        let mut chart = ChartBuilder::on(area)
            .margin_top(ABOVE)
            .margin_right(RIGHT)
            .margin_left(4)
            .margin_bottom(4)
            .x_label_area_size(BELOW - 4)
            .y_label_area_size(LEFT - 4)
            .build_cartesian_2d(x.clone(), y.clone())
            .ok()?;
        chart
            .configure_mesh()
            .x_desc(&self.axes[0])
            .y_desc(&self.axes[1])
            .x_label_formatter(&|&value| x.label(value))
            .y_label_formatter(&|&value| y.label(value))
            .x_labels(7)
            .y_labels(9)
            .max_light_lines(0)
            .label_style(("sans-serif", 17))
            .axis_desc_style(("sans-serif", 19))
            .bold_line_style(BLACK.mix(0.1))
            .draw()
            .ok()?;
        for (series, style) in self.styled() {
            for piece in &series.pieces {
                let points = piece.iter().map(|point| (point[0], point[1]));
                let radius = if piece.len() > 300 { 1 } else { 4 };
                match series.style {
                    Style::Dots => {
                        chart.draw_series(points.map(|point| Circle::new(point, radius, style))).ok()?
                    }
                    _ => chart.draw_series(LineSeries::new(points, style)).ok()?,
                };
            }
        }
        Some(())
    }
}
