//! The contents of the `.vtu` files.

use crate::report::Sketches;
use crate::{Error, FrontPoint};
use glam::DVec3;
use karb_analysis::solution::Fields;
use karb_material::Tensor;
use karb_mesh::{Mesh, Shape};
use karb_post::recover;
use karb_post::vtk::{Field, unstructured_grid};
use karb_solver::{Phase, State};
use serde::{Deserialize, Serialize};

pub(super) fn grid(mesh: &Mesh, fields: Vec<Field>) -> Result<Vec<u8>, Error> {
    unstructured_grid(mesh, fields)
        .map_err(|error| Error::Analysis(format!("cannot encode the fields: {error}")))
}

/// The fields of one solution, ready to be written.
#[derive(Serialize, Deserialize)]
pub(super) struct Encoded {
    /// The content of the `.vtu` file.
    pub grid: String,
    pub sketches: Sketches,
}

impl Encoded {
    /// Unpacks what the archive made of some fields.
    pub fn unpack(bytes: Option<&[u8]>) -> Result<Option<Self>, Error> {
        let unpacked = bytes.map(postcard::from_bytes).transpose();
        unpacked.map_err(|error| Error::Analysis(format!("cannot decode the fields: {error}")))
    }
}

/// The fields at maximum load, their ranges over the cycle, and the lives to a crack.
pub(super) fn encode(solution: &Fields) -> Result<Encoded, Error> {
    let mesh = &solution.part.problem.mesh;
    let recovered = |state: &State| {
        rayon::join(
            || recover(mesh, state, |point| point.stress),
            || recover(mesh, state, |point| point.plastic_strain),
        )
    };
    let named = |state: &State, (stress, plastic): &(Vec<Tensor>, Vec<Tensor>), names: [&'static str; 4]| {
        [
            Field::vector(names[0], &state.displacement),
            Field::tensor(names[1], stress),
            Field::scalar(names[2], stress.iter().map(Tensor::von_mises)),
            Field::scalar(names[3], plastic.iter().map(Tensor::equivalent_strain)),
        ]
    };
    Phase::Output.time(|| {
        let at_peak = recovered(solution.peak);
        let mut fields =
            named(solution.peak, &at_peak, ["displacement", "stress", "von_mises", "plastic_strain"])
                .to_vec();
        if let Some(valley) = solution.valley {
            let range = solution.peak.since(valley);
            fields.extend(named(
                &range,
                &recovered(&range),
                ["displacement_range", "stress_range", "von_mises_range", "plastic_strain_range"],
            ));
        }
        fields.extend(
            solution.log_lives.as_ref().map(|lives| Field::scalar("log10_life", lives.iter().copied())),
        );
        let (grid, sketches) =
            rayon::join(|| grid(mesh, fields), || Sketches::new(solution.part, &at_peak.0, &at_peak.1));
        Ok(Encoded {
            grid: String::from_utf8(grid?).map_err(|error| Error::Analysis(error.to_string()))?,
            sketches,
        })
    })
}

/// The fronts of one step as lines that carry J and K.
pub(super) fn encode_front(points: &[FrontPoint]) -> Result<Vec<u8>, Error> {
    let nodes = points.iter().map(|point| DVec3::new(point.x_mm, point.y_mm, point.z_mm)).collect();
    let (mut connectivity, mut first) = (Vec::new(), 0);
    for front in points.chunk_by(|a, b| a.tip == b.tip) {
        connectivity
            .extend((first..first + front.len() - 2).step_by(2).flat_map(|node| [node, node + 2, node + 1]));
        first += front.len();
    }
    type Column = (&'static str, fn(&FrontPoint) -> Option<f64>);
    let columns: [Column; 9] = [
        ("j_max_mpa_m", |point| Some(point.j_max_mpa_m)),
        ("j_min_mpa_m", |point| point.j_min_mpa_m),
        ("delta_j_mpa_m", |point| point.delta_j_mpa_m),
        ("k1_mpa_sqrt_m", |point| Some(point.k1_mpa_sqrt_m)),
        ("k2_mpa_sqrt_m", |point| Some(point.k2_mpa_sqrt_m)),
        ("k3_mpa_sqrt_m", |point| Some(point.k3_mpa_sqrt_m)),
        ("kink_deg", |point| Some(point.kink_deg)),
        ("twist_deg", |point| Some(point.twist_deg)),
        ("reliable", |point| Some(f64::from(point.reliable))),
    ];
    let field = |(name, value): Column| {
        Some(Field::scalar(name, points.iter().map(value).collect::<Option<Vec<_>>>()?))
    };
    grid(&Mesh::new(Shape::Line3, nodes, connectivity), columns.into_iter().filter_map(field).collect())
}
