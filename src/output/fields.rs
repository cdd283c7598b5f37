//! The contents of the `.vtu` files.

use crate::Error;
use crate::report::Sketches;
use karb_analysis::solution::Fields;
use karb_material::Tensor;
use karb_mesh::Mesh;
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
