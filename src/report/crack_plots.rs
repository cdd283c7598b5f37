//! The cracks drawn in the part: fronts in their section, and paths in a plane outline.

use super::view::{Layout, Section};
use super::{Plot, Series};
use crate::{FrontPoint, Results, Step};
use glam::{DVec2, DVec3};
use karb_analysis::figures::direction;
use karb_analysis::job::Mirror;

/// The most steps that are named. With the path itself, each then has a colour of its own.
const NAMED_STEPS: usize = 5;
/// A close view is added if the cracks span less than this share of the outline.
const SMALL: f64 = 0.45;
/// It reaches beyond them by this share of their extent.
const SURROUNDINGS: f64 = 0.2;
/// A plane is taken as square to an axis from this cosine.
const SQUARE: f64 = 0.99;
/// Fronts are also shown from the side if they leave their plane by this share of their extent.
const WARPED: f64 = 0.03;

type Line = Vec<[f64; 2]>;

/// Two directions in which a solid is drawn.
struct Projection {
    axes: [DVec3; 2],
    headings: [String; 2],
}

impl Projection {
    /// Along the axes of the part if they lie in the section, as those of a specimen do.
    fn of_section(normal: DVec3) -> Self {
        let nearest = normal.abs().max_position();
        let [across, up] = [[2, 1], [0, 2], [0, 1]][nearest];
        if normal[nearest] > SQUARE {
            let heading = |axis: usize| ["x, mm", "y, mm", "z, mm"][axis].to_owned();
            return Self {
                axes: [DVec3::AXES[across], DVec3::AXES[up]],
                headings: [across, up].map(heading),
            };
        }
        let up = DVec3::AXES[up].reject_from(normal).normalize();
        let across = DVec3::AXES[across].reject_from(normal).reject_from(up).normalize();
        Self { axes: [across, up], headings: [across, up].map(heading_along) }
    }

    fn line(&self, points: impl IntoIterator<Item = DVec3>) -> Line {
        points.into_iter().map(|at| self.axes.map(|axis| axis.dot(at))).collect()
    }

    fn plot(&self, name: &'static str, title: &str) -> Plot {
        Plot::new(name, title, &self.headings[0], &self.headings[1]).map()
    }
}

fn heading_along(axis: DVec3) -> String {
    format!("along {}, mm", direction(axis))
}

fn extent<'a>(lines: impl IntoIterator<Item = &'a Line>) -> [DVec2; 2] {
    let points = lines.into_iter().flatten().map(|&point| DVec2::from(point));
    points.fold([DVec2::MAX, DVec2::MIN], |[low, high], at| [low.min(at), high.max(at)])
}

/// The parts of some straight lines that lie close round some cracks; `None` if those are large anyway.
fn close_outline(outline: &[Line], cracks: &[Line]) -> Option<Vec<Line>> {
    let ([low, high], [from, to]) = (extent(cracks), extent(outline));
    if low.distance(high) > SMALL * from.distance(to) {
        return None;
    }
    let (centre, size) = (low.midpoint(high), (high - low).max(DVec2::splat(0.6 * low.distance(high))));
    let half = 0.5 * size + SURROUNDINGS * low.distance(high);
    let clipped = |line: &Line| {
        let [start, end] = [line[0], line[1]].map(DVec2::from);
        let [near, far] = [centre - half, centre + half].map(|side| (side - start) / (end - start));
        let (enters, leaves) = (near.min(far).max_element().max(0.0), near.max(far).min_element().min(1.0));
        (enters < leaves).then(|| [enters, leaves].map(|share| start.lerp(end, share).to_array()).to_vec())
    };
    Some(outline.iter().filter_map(clipped).collect())
}

/// The steps that are named, evenly spaced from the first to the last, each with its words.
fn named_steps(results: &Results) -> Vec<(usize, String)> {
    let steps: Vec<&Step> = results.steps.chunk_by(|a, b| a.step == b.step).map(|rows| &rows[0]).collect();
    let count = steps.len().min(NAMED_STEPS);
    let words = |row: &Step| match row.cycles {
        Some(cycles) => (row.step, format!("{cycles:.0} cycles")),
        None => (row.step, format!("step {}", row.step)),
    };
    (0..count).map(|place| words(steps[place * (steps.len() - 1) / (count - 1).max(1)])).collect()
}

/// The fronts of a solid, or the paths of a plane part.
pub(super) fn all(results: &Results, layout: &Layout, mirrors: &[Mirror]) -> Vec<Plot> {
    match &layout.section {
        _ if results.steps.is_empty() => Vec::new(),
        Some(section) => fronts(results, section, &layout.cracks, mirrors),
        None => paths(results, layout),
    }
}

fn fronts(results: &Results, section: &Section, mouths: &[[DVec3; 2]], mirrors: &[Mirror]) -> Vec<Plot> {
    let (fronts, named) = (FrontPoint::whole_fronts(&results.front, mirrors), named_steps(results));
    let lines = |projection: &Projection, is_chosen: &dyn Fn(usize) -> bool| -> Vec<Line> {
        let chosen = fronts.iter().filter(|front| is_chosen(front[0].step));
        chosen.map(|front| projection.line(front.iter().map(FrontPoint::position))).collect()
    };
    let series = |projection: &Projection| {
        let mut others = lines(projection, &|step| named.iter().all(|own| own.0 != step));
        others.extend(mouths.iter().map(|&ends| projection.line(ends)));
        let labelled =
            named.iter().map(|(step, words)| Series::lines(words, lines(projection, &|own| own == *step)));
        [Series::lines("other fronts, and the mouth", others).faint()]
            .into_iter()
            .chain(labelled)
            .collect::<Vec<_>>()
    };

    let plane = Projection::of_section(section.normal);
    let outline: Vec<_> = section.outline.iter().map(|&ends| plane.line(ends)).collect();
    let all = lines(&plane, &|_| true);
    let caption = format!(
        "The part is cut in the mean plane of the last front, whose normal is {}; all fronts are projected onto that.",
        direction(section.normal)
    );
    let close = close_outline(&outline, &all);
    let mut plots = vec![
        plane
            .plot("fronts", "Crack fronts in the section")
            .with([Series::outline("section", outline)])
            .with(series(&plane))
            .caption(caption),
    ];
    plots.extend(close.map(|outline| {
        plane
            .plot("fronts-close", "Crack fronts, close up")
            .with([Series::outline("section", outline)])
            .with(series(&plane))
    }));

    let [low, high] = extent(&all);
    let wider = usize::from(high.y - low.y > high.x - low.x);
    let side = Projection {
        axes: [plane.axes[wider], section.normal],
        headings: [plane.headings[wider].clone(), heading_along(section.normal)],
    };
    let [bottom, top] = extent(&lines(&side, &|_| true));
    if top.y - bottom.y > WARPED * low.distance(high) {
        plots.push(side.plot("fronts-side", "The fronts from the side").with(series(&side)));
    }
    plots
}

fn paths(results: &Results, layout: &Layout) -> Vec<Plot> {
    let plane = Projection::of_section(DVec3::Z);
    let [outline, cracks] = [&layout.edges, &layout.cracks]
        .map(|lines| lines.iter().map(|&ends| plane.line(ends)).collect::<Vec<_>>());
    let tips = |(step, words): (usize, String)| {
        let rows = results.steps.iter().filter(|row| row.step == step);
        Series::dots(words, rows.map(|row| [row.tip_x_mm, row.tip_y_mm]))
    };
    let plot = |name: &'static str, title: &str, outline: Vec<Line>| {
        let part = [Series::outline("part", outline), Series::lines("crack", cracks.clone())];
        plane.plot(name, title).with(part).with(named_steps(results).into_iter().map(tips))
    };
    let close =
        close_outline(&outline, &cracks).map(|outline| plot("path-close", "Crack path, close up", outline));
    let whole = plot("path", "Crack path on the part", outline)
        .caption("The dots are the tips after so many cycles or steps.");
    [whole].into_iter().chain(close).collect()
}
