//! Plots as SVG.

use super::axis::Axis;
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
/// The most points that are drawn of one series.
const MOST_POINTS: usize = 2500;
/// Six colours in three thicknesses.
const MOST_LABELS: usize = 18;
/// A legend of more lines than this stands beside the plot.
const LABELS_INSIDE: usize = 5;
/// The width of the plotting area over its height.
const ASPECT: f64 = 1.55;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Line,
    Dots,
    Guide,
}

/// Points with a label; an empty label stays out of the legend.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    label: String,
    points: Vec<[f64; 2]>,
    style: Style,
}

impl Series {
    pub fn line(label: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { label: label.into(), points: points.into_iter().collect(), style: Style::Line }
    }

    pub fn dots(label: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { style: Style::Dots, ..Self::line(label, points) }
    }

    /// A thin grey line.
    pub fn guide(label: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { style: Style::Guide, ..Self::line(label, points) }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Plot {
    /// The stem of its file.
    pub name: &'static str,
    title: String,
    axes: [&'static str; 2],
    logarithmic: [bool; 2],
    /// Whether both axes have one scale.
    is_map: bool,
    series: Vec<Series>,
}

impl Plot {
    pub fn new(name: &'static str, title: impl Into<String>, x: &'static str, y: &'static str) -> Self {
        Self {
            name,
            title: title.into(),
            axes: [x, y],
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

    /// Adds a series, without the points that the axes cannot show.
    pub fn add(&mut self, mut series: Series) {
        series.points.retain(|point| {
            (0..2).all(|axis| point[axis].abs() < 1e100 && (point[axis] > 1e-100 || !self.logarithmic[axis]))
        });
        let (count, stride) = (series.points.len(), series.points.len().div_ceil(MOST_POINTS).max(1));
        series.points = (0..count)
            .filter(|index| index % stride == 0 || index + 1 == count)
            .map(|index| series.points[index])
            .collect();
        if count > 0 {
            self.series.push(series);
        }
    }

    pub fn with(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        series.into_iter().for_each(|series| self.add(series));
        self
    }

    /// `None` unless some series of data has two points.
    pub fn svg(&self) -> Option<String> {
        self.series.iter().find(|series| series.points.len() > 1 && series.style != Style::Guide)?;
        let [mut x, mut y] = [0, 1].map(|axis| {
            let values = self.series.iter().flat_map(|series| &series.points).map(move |point| point[axis]);
            Axis::covering(values, self.logarithmic[axis])
        });
        if self.is_map {
            x.widen_to(ASPECT * y.span());
            y.widen_to(x.span() / ASPECT);
        }
        let labelled = self.series.iter().filter(|series| !series.label.is_empty()).count();
        let is_beside = (LABELS_INSIDE + 1..=MOST_LABELS).contains(&labelled);
        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, (620, 430)).into_drawing_area();
        area.fill(&WHITE).ok()?;
        let mut builder = ChartBuilder::on(&area);
        let mut chart = builder
            .caption(&self.title, ("sans-serif", 21))
            .margin(12)
            .margin_right(if is_beside { 200 } else { 12 })
            .x_label_area_size(48)
            .y_label_area_size(80)
            .build_cartesian_2d(x.clone(), y.clone())
            .ok()?;
        let (x_label, y_label) = (|&value: &f64| x.label(value), |&value: &f64| y.label(value));
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(self.axes[0])
            .y_desc(self.axes[1])
            .x_label_formatter(&x_label)
            .y_label_formatter(&y_label)
            .x_labels(if is_beside { 5 } else { 8 })
            .y_labels(9);
        mesh.label_style(("sans-serif", 16))
            .axis_desc_style(("sans-serif", 18))
            .light_line_style(BLACK.mix(0.03))
            .bold_line_style(BLACK.mix(0.12))
            .draw()
            .ok()?;
        let mut line = 50;
        for (index, series) in self.series.iter().enumerate() {
            let colour = if series.style == Style::Guide {
                RGBColor(130, 130, 130)
            } else {
                COLOURS[index % COLOURS.len()]
            };
            let thickness = [2, 4, 6][index / COLOURS.len() % 3];
            let points = series.points.iter().map(|point| (point[0], point[1]));
            let drawn = match series.style {
                Style::Dots => chart.draw_series(points.map(|point| {
                    Circle::new(
                        point,
                        if series.points.len() > 300 { 1 } else { 4 },
                        colour.mix(0.75).filled(),
                    )
                })),
                Style::Line => chart.draw_series(LineSeries::new(points, colour.stroke_width(thickness))),
                Style::Guide => chart.draw_series(LineSeries::new(points, colour)),
            };
            if !series.label.is_empty() && labelled <= MOST_LABELS {
                let text: String =
                    series.label.chars().take(48).map(|c| if c.is_control() { ' ' } else { c }).collect();
                let height = if series.style == Style::Line { thickness as i32 / 2 } else { 3 };
                let swatch = move |(x, y): (i32, i32)| {
                    Rectangle::new([(x, y - height), (x + 14, y + height)], colour.filled())
                };
                if is_beside {
                    // plotters would cut its own legend off at the edge of the axes.
                    area.draw(&swatch((432, line))).ok()?;
                    area.draw(&Text::new(text, (452, line - 6), ("sans-serif", 15))).ok()?;
                    line += 19;
                } else {
                    drawn.ok()?.label(text).legend(swatch);
                }
            }
        }
        if (1..=LABELS_INSIDE).contains(&labelled) {
            chart
                .configure_series_labels()
                .position(self.emptiest_corner(&x, &y, labelled))
                .label_font(("sans-serif", 15))
                .background_style(WHITE.mix(0.8))
                .draw()
                .ok()?;
        }
        area.present().ok()?;
        drop((chart, area));
        Some(svg)
    }

    /// The corner in which a legend of some lines hides the least.
    fn emptiest_corner(&self, x: &Axis, y: &Axis, lines: usize) -> SeriesLabelPosition {
        use SeriesLabelPosition::{LowerLeft, LowerRight, UpperLeft, UpperRight};
        let height = 0.08 + 0.055 * lines as f64;
        let hidden = |[across, up]: [f64; 2]| {
            let points = self.series.iter().flat_map(|series| &series.points);
            points
                .filter(|point| {
                    (x.share(point[0]) - across).abs() < 0.35 && (y.share(point[1]) - up).abs() < height
                })
                .count()
        };
        let corners = [
            (UpperLeft, [0.0, 1.0]),
            (UpperRight, [1.0, 1.0]),
            (LowerRight, [1.0, 0.0]),
            (LowerLeft, [0.0, 0.0]),
        ];
        corners.into_iter().min_by_key(|corner| hidden(corner.1)).map_or(UpperLeft, |corner| corner.0)
    }
}
