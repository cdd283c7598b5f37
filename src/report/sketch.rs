//! Drawings of the meshed specimen and of its fields. A solid is seen along z, from its front face.

use super::page::escape;
use crate::analysis::Setup;
use crate::output::figure;
use glam::{DVec2, DVec3};
use karb_material::Tensor;
use karb_mesh::Mesh;
use karb_mesh::beam::{Portion, sets};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt::Write;

/// The width of a drawing in its own units.
const WIDTH: f64 = 2000.0;
const VIRIDIS: [&str; 10] = [
    "#440154", "#482878", "#3e4989", "#31688e", "#26828e", "#1f9e89", "#35b779", "#6ece58", "#b5de2b",
    "#fde725",
];
const HEAT: [&str; 6] = ["#eef1f5", "#fee8c8", "#fdbb84", "#fc8d59", "#e34a33", "#990000"];
/// The plastic strains at which the colours of [`HEAT`] change.
const STRAINS: [f64; 5] = [1e-4, 5e-4, 2e-3, 1e-2, 5e-2];
/// With more faces than this in view, each is drawn in one colour instead of four.
const MANY_FACES: usize = 2500;

/// The drawings of one solution, as SVG.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Sketches {
    pub specimen: String,
    pub stress: String,
    /// Empty if nothing has yielded.
    pub plastic_zone: String,
}

/// A window on the plane.
struct View {
    low: DVec2,
    high: DVec2,
}

impl View {
    fn at(&self, position: DVec3) -> DVec2 {
        DVec2::new(position.x - self.low.x, self.high.y - position.y) * WIDTH / (self.high.x - self.low.x)
    }

    fn height(&self) -> f64 {
        self.at(self.low.extend(0.0)).y.round()
    }

    fn path(&self, points: &[DVec3]) -> String {
        let mut path = String::with_capacity(10 * points.len());
        for (index, &point) in points.iter().enumerate() {
            let at = self.at(point).round().as_ivec2();
            write!(path, "{}{} {}", if index == 0 { 'M' } else { ' ' }, at.x, at.y).ok();
        }
        path
    }

    /// The picture, with a strip below it that holds a scale bar and a legend.
    fn svg(&self, content: &str, legend: &str, font: f64) -> String {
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

/// The six nodes of each triangle that faces the viewer, the furthest first.
fn visible(mesh: &Mesh) -> Vec<Vec<usize>> {
    if mesh.shape.dimension() == 2 {
        return mesh.cells().map(<[usize]>::to_vec).collect();
    }
    let faces_viewer = |nodes: &Vec<usize>| {
        mesh.shape.face_shape().area_vector(&mesh.positions(nodes), [1.0 / 3.0; 4]).normalize().z > 0.02
    };
    let mut faces: Vec<_> =
        mesh.surface(|_| true).into_iter().map(|face| mesh.face_nodes(face)).filter(faces_viewer).collect();
    faces.sort_by(|a, b| mesh.nodes[a[0]].z.total_cmp(&mesh.nodes[b[0]].z));
    faces
}

impl Sketches {
    /// Draws a solution from its nodal stresses and plastic strains.
    pub fn new(setup: &Setup, stress: &[Tensor], plastic: &[Tensor]) -> Self {
        let (mesh, faces) = (&setup.problem.mesh, visible(&setup.problem.mesh));
        let signs: &[f64] = if setup.portion == Portion::Whole { &[1.0] } else { &[1.0, -1.0] };
        let stresses: Vec<_> = stress.iter().map(Tensor::von_mises).collect();
        let [low, high] = mesh.bounds();
        let low = if signs.len() > 1 { low.with_x(-high.x) } else { low };
        let (centre, reach) = match (mesh.fronts.first(), mesh.set(sets::ROOT).first()) {
            (Some(front), _) => (
                mesh.nodes[front.points[front.points.len() - 1].node],
                0.25 * (high - low).truncate().min_element(),
            ),
            (None, Some(&root)) => (mesh.nodes[root], 0.12 * (high.y - low.y)),
            _ => (low.midpoint(high), 0.4 * (high - low).truncate().max_element()),
        };
        let half = DVec2::new(1.33, 1.0) * reach;
        let view = View { low: centre.truncate() - half, high: centre.truncate() + half };
        let placed = |nodes: &Vec<usize>, sign: f64| {
            nodes
                .iter()
                .map(|&node| (node, mesh.nodes[node] * DVec3::new(sign, 1.0, 1.0)))
                .collect::<Vec<_>>()
        };
        let in_view = |face: &Vec<(usize, DVec3)>| {
            let [from, to] = face.iter().fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[from, to], node| {
                [from.min(node.1), to.max(node.1)]
            });
            from.truncate().cmplt(view.high).all() && to.truncate().cmpgt(view.low).all()
        };
        let shown: Vec<_> = faces
            .iter()
            .flat_map(|nodes| signs.iter().map(|&sign| placed(nodes, sign)))
            .filter(in_view)
            .collect();

        // The stress at an elastic tip has no limit, so the scale ends at that of a close ring.
        let is_away =
            |at: DVec3| mesh.fronts.is_empty() || at.truncate().distance(centre.truncate()) > 0.03 * reach;
        let top = shown
            .iter()
            .flatten()
            .filter(|node| is_away(node.1))
            .map(|node| stresses[node.0])
            .fold(f64::MIN_POSITIVE, f64::max);
        let levels: Vec<_> =
            (1..VIRIDIS.len()).map(|level| top * level as f64 / VIRIDIS.len() as f64).collect();
        let strains: Vec<_> = plastic.iter().map(Tensor::equivalent_strain).collect();
        let layered = mesh.shape.dimension() == 3;
        Self {
            specimen: specimen(setup, &faces, signs, [low, high]),
            stress: field(&view, &shown, &stresses, (&VIRIDIS, &levels, 3), layered),
            plastic_zone: if strains.iter().any(|&strain| strain > STRAINS[0]) {
                field(&view, &shown, &strains, (&HEAT, &STRAINS, 2), layered)
            } else {
                String::new()
            },
        }
    }
}

/// A field in bands of colour, under the mesh. The palette comes with its levels, and how many lie between two labels.
fn field(
    view: &View,
    faces: &[Vec<(usize, DVec3)>],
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
            escape(&figure(level))
        )
    });
    view.svg(&content, &swatches.chain(labels).collect::<String>(), 52.0)
}

/// The outline, with the crack in red, the supports in green and the loads in blue.
fn specimen(setup: &Setup, faces: &[Vec<usize>], signs: &[f64], [low, high]: [DVec3; 2]) -> String {
    let (problem, mesh) = (&setup.problem, &setup.problem.mesh);
    let size = (high - low).truncate();
    let half = DVec2::new(size.x.max(2.2 * size.y), size.y) * 0.5 + 0.08 * size.max_element();
    let view = View { low: low.midpoint(high).truncate() - half, high: low.midpoint(high).truncate() + half };
    let mut edges = BTreeMap::new();
    for nodes in faces {
        for side in [[0, 3, 1], [1, 4, 2], [2, 5, 0]] {
            edges
                .entry(nodes[side[1]])
                .and_modify(|edge| *edge = None)
                .or_insert(Some(side.map(|local| nodes[local])));
        }
    }
    let on_mirror = |node: usize| signs.len() > 1 && mesh.nodes[node].x == 0.0;
    let is_crack = |node: usize| mesh.set(sets::CRACK_FACES).binary_search(&node).is_ok();
    let twins: Vec<_> = if mesh.fronts.is_empty() {
        Vec::new()
    } else {
        mesh.facing_nodes().into_iter().map(|pair| pair.0[0]).collect()
    };
    let (mut fill, mut outline, mut crack, mut held, mut arrows) =
        <(String, String, String, String, String)>::default();
    for &sign in signs {
        let at = |node: usize| mesh.nodes[node] * DVec3::new(sign, 1.0, 1.0);
        let turned = |nodes: &Vec<usize>| {
            if sign > 0.0 { [0, 3, 1, 4, 2, 5] } else { [5, 2, 4, 1, 3, 0] }.map(|local| at(nodes[local]))
        };
        fill.extend(faces.iter().take(8 * MANY_FACES).map(|nodes| view.path(&turned(nodes)) + "z"));
        for edge in edges.values().flatten() {
            let target =
                if is_crack(edge[1]) || twins.contains(&edge[1]) { &mut crack } else { &mut outline };
            target.extend((is_crack(edge[1]) || !on_mirror(edge[1])).then(|| view.path(&edge.map(at))));
        }
        let tied = problem.ties.iter().flat_map(|tie| &tie.terms).map(|term| term.0);
        let fixed = (0..mesh.nodes.len())
            .filter(|&node| (problem.fixed[node][0] || problem.fixed[node][1]) && !on_mirror(node));
        held.extend(
            spread(&view, fixed.chain(tied).map(|node| (at(node), DVec3::ZERO)))
                .iter()
                .map(|&(at, _)| format!("M{:.0} {:.0}l-13 22h26z", at.x, at.y)),
        );
        let load = &problem.loads[0];
        let pushes = (0..mesh.nodes.len())
            .map(|node| (at(node), (load.forces[node] + load.motion[node]) * DVec3::new(sign, 1.0, 1.0)));
        let pushes = spread(&view, pushes.filter(|push| push.1 != DVec3::ZERO));
        let longest = pushes.iter().map(|push| push.1.length()).fold(f64::MIN_POSITIVE, f64::max);
        for (from, push) in pushes.into_iter().filter(|push| push.1.length() > 0.1 * longest) {
            let (to, back) = (from + push * 100.0 / longest, -16.0 * push.normalize());
            let [left, right] = [0.5, -0.5].map(|side| to + back + back.perp() * side);
            arrows += &format!(
                "M{:.0} {:.0} {2:.0} {3:.0}M{4:.0} {5:.0} {2:.0} {3:.0} {6:.0} {7:.0}",
                from.x, from.y, to.x, to.y, left.x, left.y, right.x, right.y
            );
        }
    }
    let stroked = |path: &str, colour: &str, width: u32| {
        format!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>")
    };
    let lines =
        [stroked(&outline, "#1c2430", 3), stroked(&crack, "#d62728", 6), stroked(&arrows, "#0072b2", 4)]
            .concat();
    view.svg(
        &format!("<path d=\"{fill}\" fill=\"#e3e8ee\"/>{lines}<path d=\"{held}\" fill=\"#009e73\"/>"),
        "",
        26.0,
    )
}

/// Gathers points with vectors into one for each square of a coarse grid, in the drawing's own units.
fn spread(view: &View, items: impl Iterator<Item = (DVec3, DVec3)>) -> Vec<(DVec2, DVec2)> {
    let mut squares = BTreeMap::new();
    for (position, vector) in items {
        let at = view.at(position);
        squares.entry((at / 55.0).as_ivec2().to_array()).or_insert((at, DVec2::ZERO)).1 +=
            DVec2::new(vector.x, -vector.y);
    }
    squares.into_values().collect()
}
