//! The faces of a part, in words.

use crate::unit_system::UnitSystem;
use glam::DVec3;
use karb_analysis::figures::{figure, tuple};
use karb_mesh::Mesh;
use karb_mesh::skin::{Division, Form, Patch, Skin, Spot};

/// The most faces that are listed, and the most sets that are named for one.
const MOST_FACES: usize = 1000;
const MOST_SETS: usize = 6;
/// The point of a face is rounded by less than this share of its distance from the next face,
const ROUNDING: f64 = 0.02;
/// and to no more than this share of a millimetre.
const COARSEST: f64 = 0.01;
/// A fitted place or direction is good to about this, in mm or as a cosine.
const FITTED: f64 = 1e-4;

/// How the faces of a user's part are found and put in words.
#[derive(Clone, Debug, Default)]
pub(crate) struct Faces {
    pub division: Division,
    /// Whether the part was drawn in another unit than mm, so that a bare number would be in doubt.
    pub has_own_unit: bool,
}

/// One face, in words.
pub(crate) struct NamedFace {
    pub patch: Patch,
    /// Its form and its size.
    pub shape: String,
    /// Whether it is a cylinder, a cone, a sphere or a torus.
    pub is_round: bool,
    /// A point that picks it, as TOML.
    pub at: String,
    /// The sets that hold it.
    pub sets: Vec<String>,
}

impl Faces {
    /// The first [`MOST_FACES`] faces, each with those of `sets` that hold it; and how many more there are.
    pub fn named(
        &self,
        mesh: &Mesh,
        skin: &Skin,
        sets: &[String],
        units: &UnitSystem,
    ) -> (Vec<NamedFace>, usize) {
        let (patches, dimension) = (skin.patches(&self.division), mesh.shape.dimension());
        let unit = (self.has_own_unit || units.is_us()).then(|| units.unit("mm"));
        let more = patches.len().saturating_sub(MOST_FACES);
        let name = |patch: Patch| {
            let form = skin.form(&patch);
            let is_round = !matches!(form, Form::Plane { .. } | Form::Other);
            let (form, measure) =
                if dimension == 3 { (face_words(form), "mm²") } else { (side_words(form), "mm") };
            NamedFace {
                shape: format!("{}; {}", units.text(&form), units.amount(patch.area, measure)),
                is_round,
                at: point_words(skin.spot(&patch), dimension, unit),
                sets: sets_holding(mesh, &patch, sets).into_iter().map(String::from).collect(),
                patch,
            }
        };
        (patches.into_iter().take(MOST_FACES).map(name).collect(), more)
    }

    /// A line for each face: its number, form and size, a point that picks it, and which of `sets` hold it.
    pub fn lines(&self, mesh: &Mesh, sets: &[String], units: &UnitSystem) -> Vec<(&'static str, String)> {
        let (faces, more) = self.named(mesh, &Skin::of(mesh), sets, units);
        let mut lines = Vec::new();
        for (number, NamedFace { shape, at, sets, .. }) in (1..).zip(faces) {
            let names = if sets.is_empty() { String::new() } else { format!("; in {}", sets.join(", ")) };
            lines.push(("face", format!("{number}: {shape}; at = {at}{names}")));
        }
        if more > 0 {
            lines.push(("face", format!("and {more} more")));
        }
        lines
    }

    /// The number of the face that each node lies in; 0 on an edge and inside the part.
    pub fn numbers_at_nodes(&self, mesh: &Mesh) -> Vec<f64> {
        let mut numbers = vec![0.0; mesh.nodes.len()];
        for (number, patch) in (1_u32..).zip(Skin::of(mesh).patches(&self.division)) {
            for &node in patch.nodes.iter().filter(|node| patch.border.binary_search(node).is_err()) {
                numbers[node] = f64::from(number);
            }
        }
        numbers
    }
}

/// A point as a model takes it, with enough digits to stay on its face: bare, or in a unit of some size in mm.
pub(super) fn point_words(spot: Spot, dimension: usize, unit: Option<(&str, f64)>) -> String {
    const MOST_DECIMALS: f64 = 12.0;
    let size = unit.map_or(1.0, |unit| unit.1);
    let decimals = -((ROUNDING * spot.clearance).min(COARSEST) / size).log10().floor();
    let scale = 10_f64.powf(decimals.min(MOST_DECIMALS));

    let words = |value: &f64| {
        // Adding zero turns −0 into 0.
        let rounded = (value / size * scale).round() / scale + 0.0;
        unit.map_or(rounded.to_string(), |(name, _)| format!("\"{rounded} {name}\""))
    };
    format!("[{}]", spot.at.to_array()[..dimension].iter().map(words).collect::<Vec<_>>().join(", "))
}

/// Those of some sets that hold all of a face, and are neither a region nor the whole part.
fn sets_holding<'a>(mesh: &Mesh, patch: &Patch, sets: &'a [String]) -> Vec<&'a str> {
    let holds = |name: &&String| {
        let set = mesh.set(name);
        patch.nodes.iter().all(|node| set.binary_search(node).is_ok())
            && set.len() < mesh.nodes.len()
            && mesh.cells_of_set(name).is_none()
    };
    sets.iter().filter(holds).take(MOST_SETS).map(String::as_str).collect()
}

fn face_words(form: Form) -> String {
    let vector = |vector: DVec3| fitted(&vector.to_array());
    match form {
        Form::Plane { normal } => format!("plane facing {}", vector(normal)),
        Form::Cylinder { centre, axis, radius } => {
            format!(
                "cylinder of radius {} mm along {} through {} mm",
                figure(radius),
                vector(axis),
                vector(centre)
            )
        }
        Form::Cone { axis, half_angle } => {
            format!("cone of half-angle {}° along {}", figure(half_angle.to_degrees()), vector(axis))
        }
        Form::Sphere { centre, radius } => {
            format!("sphere of radius {} mm round {} mm", figure(radius), vector(centre))
        }
        Form::Torus { axis, ring_radius, radius } => format!(
            "torus or fillet of radius {} mm, on a ring of radius {} mm about {}",
            figure(radius),
            figure(ring_radius),
            vector(axis)
        ),
        Form::Other => "other surface".into(),
    }
}

/// The same for the side of a plane part.
fn side_words(form: Form) -> String {
    match form {
        Form::Plane { normal } => format!("line facing {}", fitted(&[normal.x, normal.y])),
        Form::Cylinder { centre, radius, .. } => {
            format!("arc of radius {} mm round {} mm", figure(radius), fitted(&[centre.x, centre.y]))
        }
        _ => "other curve".into(),
    }
}

fn fitted(components: &[f64]) -> String {
    tuple(&components.iter().map(|value| (value / FITTED).round() * FITTED).collect::<Vec<_>>())
}
