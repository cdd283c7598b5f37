//! Fields in bands of colour, under the mesh.

use super::view::{MANY_FACES, View};
use glam::DVec3;
use karb_analysis::figures::figure;
use std::collections::BTreeMap;

const VIRIDIS: [&str; 10] = [
    "#440154", "#482878", "#3e4989", "#31688e", "#26828e", "#1f9e89", "#35b779", "#6ece58", "#b5de2b",
    "#fde725",
];
const HEAT: [&str; 6] = ["#eef1f5", "#fee8c8", "#fdbb84", "#fc8d59", "#e34a33", "#990000"];
/// The plastic strains at which the colours of [`HEAT`] change.
const STRAINS: [f64; 5] = [1e-4, 5e-4, 2e-3, 1e-2, 5e-2];

/// The nodes of a face, each with the position at which it is drawn.
pub(super) type Face = Vec<(usize, DVec3)>;

/// The von Mises stress, in round steps that reach `top`. The faces of a solid are `layered`, the furthest first.
pub(super) fn stress(view: &View, faces: &[Face], values: &[f64], top: f64, layered: bool) -> String {
    let decade = 10_f64.powf((top / VIRIDIS.len() as f64).log10().floor());
    let steps = [1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0].map(|digits| digits * decade);
    let step = steps.into_iter().find(|step| step * VIRIDIS.len() as f64 >= top).unwrap_or(top);
    let levels: Vec<_> = (1..VIRIDIS.len()).map(|level| step * level as f64).collect();
    bands(view, faces, values, (&VIRIDIS, &levels, 2), layered)
}

/// The equivalent plastic strain; empty if there is too little to show.
pub(super) fn plastic_zone(view: &View, faces: &[Face], values: &[f64], layered: bool) -> String {
    if values.iter().all(|&strain| strain <= STRAINS[0]) {
        return String::new();
    }
    bands(view, faces, values, (&HEAT, &STRAINS, 2), layered)
}

/// The palette comes with its levels, and how many lie between two labels.
fn bands(
    view: &View,
    faces: &[Face],
    values: &[f64],
    (colours, levels, stride): (&[&str], &[f64], usize),
    layered: bool,
) -> String {
    let pieces: &[[usize; 3]] =
        if faces.len() > MANY_FACES { &[[0, 1, 2]] } else { &[[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]] };
    // Faces that may hide each other keep their order; the others are gathered by colour.
    let mut bands: BTreeMap<(usize, usize), String> = BTreeMap::new();
    let depths: Vec<_> = faces.iter().map(|face| face[0].1.z).collect();
    for (index, face) in faces.iter().enumerate() {
        let layer =
            if layered { depths.partition_point(|&z| z < depths[index]) * 12 / faces.len() } else { 0 };
        for piece in pieces {
            let value = piece.iter().map(|&local| values[face[local].0]).sum::<f64>() / 3.0;
            *bands.entry((layer, levels.partition_point(|&level| level < value))).or_default() +=
                &(view.path(&piece.map(|local| face[local].1)) + "z");
        }
    }
    let mut content: String = bands
        .iter()
        .map(|(key, path)| {
            format!("<path d=\"{path}\" fill=\"{0}\" stroke=\"{0}\" stroke-width=\"2\"/>", colours[key.1])
        })
        .collect();
    let front = faces
        .iter()
        .filter(|face| faces.len() < 4 * MANY_FACES && (!layered || face[0].1.z == depths[depths.len() - 1]));
    let edges: String =
        front.map(|face| view.path(&[0, 3, 1, 4, 2, 5].map(|local| face[local].1)) + "z").collect();
    content += &format!(
        "<path d=\"{edges}\" fill=\"none\" stroke=\"#222\" stroke-opacity=\".35\" stroke-width=\"2\"/>"
    );
    let (width, left) = (1300.0 / colours.len() as f64, 650.0);
    let swatches = colours.iter().enumerate().map(|(index, colour)| {
        format!("<path d=\"M{} 20h{width}v40h-{width}z\" fill=\"{colour}\"/>", left + width * index as f64)
    });
    let labels = levels.iter().enumerate().step_by(stride).map(|(index, &level)| {
        format!(
            "<text x=\"{}\" y=\"115\" text-anchor=\"middle\">{}</text>",
            left + width * (index + 1) as f64,
            figure(level)
        )
    });
    view.svg(&content, &swatches.chain(labels).collect::<String>(), 52.0)
}
