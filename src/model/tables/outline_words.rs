//! An outline, in words.

use glam::DVec2;
use karb_analysis::figures::{figure, spot};
use karb_mesh::plate::{Plate, Side};

/// An outline's holes, with the size and the place of the first few.
pub(super) fn outline_words(plate: &Plate) -> String {
    const MOST_HOLES: usize = 6;
    /// A circle keeps its radius to this share.
    const ROUND: f64 = 1e-3;
    const SAMPLES: u32 = 64;
    let size_and_centre = |sides: &[Side]| {
        let along = |side: &Side| {
            (0..SAMPLES).map(|at| side.stroke.at(f64::from(at) / f64::from(SAMPLES))).collect::<Vec<_>>()
        };
        let points = || sides.iter().flat_map(along);
        let (low, high) = (points().fold(DVec2::MAX, DVec2::min), points().fold(DVec2::MIN, DVec2::max));
        let [width, height] = (high - low).to_array().map(figure);
        let radius = 0.5 * (high.x - low.x);
        let is_round = points().all(|at| (at.distance(low.midpoint(high)) - radius).abs() < ROUND * radius);
        let size = if is_round { format!("diameter {width} mm") } else { format!("{width} × {height} mm") };
        (size, spot(&low.midpoint(high).to_array()))
    };
    let holes = plate.loops[1..].iter().take(MOST_HOLES).map(|sides| size_and_centre(sides));
    let holes = holes.map(|(size, centre)| format!("{size} at {centre}")).collect::<Vec<_>>().join("; ");
    let size = size_and_centre(&plate.loops[0]).0;
    match plate.loops.len() - 1 {
        0 => format!("an outline of {size}"),
        1 => format!("an outline of {size} with a hole ({holes})"),
        count => format!(
            "an outline of {size} with {count} holes ({holes}{})",
            if count > MOST_HOLES { "; …" } else { "" }
        ),
    }
}
