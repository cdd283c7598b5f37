//! What a run does with the work that its folder holds already.

use super::claimed::Folder;
use super::record::{Record, Stored};
use crate::{Error, InputError, Model, Results};

/// What is to become of a folder's earlier work.
#[derive(Clone, Copy)]
pub(crate) enum Earlier {
    /// It moves to `earlier/`.
    Shelve,
    /// It is deleted.
    Overwrite,
    /// It is carried on; a finished run stands, unless it lacks an error estimate that is needed.
    Resume { needs_estimate: bool },
}

/// Where a run starts from.
pub(crate) enum Start {
    /// The folder holds all that is asked for, and is left as it is.
    Finished(Box<Results>),
    /// There is work to do, and the folder is ready for it.
    Compute(Record),
}

/// Makes a folder ready for a run of a model. `notify` hears what the user should know of its earlier work.
pub(crate) fn prepare(
    folder: &mut Folder,
    model: &Model,
    earlier: Earlier,
    notify: &mut dyn FnMut(&str),
) -> Result<Start, Error> {
    let mut record = Record::new(model);
    match earlier {
        Earlier::Resume { needs_estimate } if folder.is_used() => {
            let obstacle = match Stored::look(folder.path(), model) {
                Stored::OtherModel(change) => return Err(refusal(folder, &change)),
                Stored::Unknown if folder.holds("cases") => {
                    return Err(refusal(folder, "they are a study's"));
                }
                Stored::Unknown => Some("the folder's record of its run is missing or damaged".to_owned()),
                Stored::SameModel(run) => {
                    if let Some(results) = run.finished(folder.path())
                        && folder.path().join("summary.json").exists()
                        && !(needs_estimate && results.summary.convergence.is_empty())
                    {
                        if let Some(provenance) = run.provenance() {
                            notify(&format!("{provenance}; run without --resume to compute them again"));
                        }
                        return Ok(Start::Finished(Box::new(results)));
                    }
                    run.other_build.map(|build| format!("the checkpoints of {build} cannot be used"))
                }
            };
            match obstacle {
                Some(obstacle) => {
                    let shelf = folder.shelve()?;
                    notify(&format!(
                        "{obstacle}, so the run is computed again from the start; its files are kept in {}",
                        shelf.display()
                    ));
                }
                // The first record knows which keys the user wrote, even if this is the stored model.
                None => record = Record::read(folder.path()).unwrap_or(record),
            }
        }
        Earlier::Overwrite => folder.clear(true)?,
        Earlier::Shelve | Earlier::Resume { .. } => folder.clear(false)?,
    }
    record.begin(folder.path())?;
    Ok(Start::Compute(record))
}

fn refusal(folder: &Folder, change: &str) -> Error {
    InputError::new(
        format!("these results are not of this model: {change}"),
        folder.path().display(),
        "run without --resume, or resume with the model and the input files that these results had",
    )
    .into()
}
