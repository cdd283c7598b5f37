//! The contents of the `.vtu` files.

use super::mirror::Mirrored;
use crate::report::{Snapshot, Solved};
use crate::{Error, Model};
use karb_analysis::job::Mirror;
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
    pub snapshot: Snapshot,
}

impl Encoded {
    /// Unpacks what the archive made of some fields.
    pub fn unpack(bytes: Option<&[u8]>) -> Result<Option<Self>, Error> {
        let unpacked = bytes.map(postcard::from_bytes).transpose();
        unpacked.map_err(|error| Error::Analysis(format!("cannot decode the fields: {error}")))
    }
}

/// The planes in which a model's fields are mirrored.
pub(super) fn mirrors(model: &Model) -> Vec<Mirror> {
    if model.output.is_portion {
        Vec::new()
    } else {
        model.job.part.symmetry.mirrors(model.job.method.dimension())
    }
}

/// The fields of a state at the nodes.
struct Nodal {
    stress: Vec<Tensor>,
    von_mises: Vec<f64>,
    plastic_strain: Vec<f64>,
}

impl Nodal {
    fn new(mesh: &Mesh, state: &State) -> Self {
        let (stress, plastic) = rayon::join(
            || recover(mesh, state, |point| point.stress),
            || recover(mesh, state, |point| point.plastic_strain),
        );
        let von_mises = stress.iter().map(Tensor::von_mises).collect();
        Self { stress, von_mises, plastic_strain: plastic.iter().map(Tensor::equivalent_strain).collect() }
    }

    /// Each name takes an `ending`.
    fn fields(&self, state: &State, whole: &Mirrored, ending: &str) -> [Field; 4] {
        [
            Field::vector(format!("displacement{ending}"), &whole.vectors(&state.displacement)),
            Field::tensor(format!("stress{ending}"), &whole.tensors(&self.stress)),
            Field::scalar(format!("von_mises{ending}"), whole.scalars(&self.von_mises)),
            Field::scalar(format!("plastic_strain{ending}"), whole.scalars(&self.plastic_strain)),
        ]
    }
}

/// The fields at maximum load, their ranges over the cycle, and the lives to a crack.
pub(super) fn encode(model: &Model, solution: &Fields) -> Result<Encoded, Error> {
    let (problem, mesh) = (&solution.part.problem, &solution.part.problem.mesh);
    Phase::Output.time(|| {
        let at_peak = Nodal::new(mesh, solution.peak);
        let of_file = || {
            let whole = Mirrored::new(mesh, &mirrors(model), |node, axis| problem.fixed[node][axis]);
            let mut fields = at_peak.fields(solution.peak, &whole, "").to_vec();
            if let Some(valley) = solution.valley {
                let range = solution.peak.since(valley);
                fields.extend(Nodal::new(mesh, &range).fields(&range, &whole, "_range"));
            }
            fields.extend(
                solution.log_lives.as_ref().map(|lives| Field::scalar("log10_life", whole.scalars(lives))),
            );
            grid(&whole.mesh, fields)
        };
        let solved = Solved { stress: &at_peak.von_mises, plastic_strain: &at_peak.plastic_strain };
        let (grid, snapshot) =
            rayon::join(of_file, || Snapshot::new(mesh, Some((problem, &model.job.part)), Some(solved)));
        Ok(Encoded {
            grid: String::from_utf8(grid?).map_err(|error| Error::Analysis(error.to_string()))?,
            snapshot,
        })
    })
}
