//! The files of one run, written as its results come in.

use super::cracks;
use super::fields::Encoded;
use crate::folder::{Folder, inert};
use crate::report::{self, Sketches};
use crate::{Error, Model, Reaction, Results};
use karb_analysis::solution::Cracked;
use karb_post::vtk;
use serde::Serialize;
use std::path::Path;

pub(crate) struct RunFiles<'a> {
    model: &'a Model,
    folder: Folder,
    sketches: Vec<(Option<usize>, Sketches)>,
}

impl<'a> RunFiles<'a> {
    pub fn new(mut folder: Folder, model: &'a Model) -> Result<Self, Error> {
        folder.write_model("model.toml", &model.text())?;
        Ok(Self { model, folder, sketches: Vec::new() })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Writes the file of the latest step, and the series up to it.
    fn write_series(&mut self, series: &str, stem: &str, step: usize, bytes: &[u8]) -> Result<(), Error> {
        let names: Vec<_> = (0..=step).map(|step| format!("fields/{stem}-{step:04}.vtu")).collect();
        self.folder.write(&names[step], bytes)?;
        self.folder.write(
            series,
            vtk::series(names.iter().enumerate().map(|(step, name)| (step as f64, name.as_str()))).as_bytes(),
        )
    }

    pub fn add_uncracked(&mut self, results: &Results, fields: Option<&[u8]>) -> Result<(), Error> {
        if let Some(fields) = Encoded::unpack(fields)? {
            self.sketches.push((None, fields.sketches));
            self.folder.write("fields/uncracked.vtu", fields.grid.as_bytes())?;
            if self.model.job.cracks.is_none() {
                self.folder.write("fields.pvd", vtk::series([(0.0, "fields/uncracked.vtu")]).as_bytes())?;
            }
        }
        self.write_rows("root.csv", &results.root)?;
        self.folder.write_json("summary.json", &results.summary)
    }

    pub fn add_step(&mut self, results: &Results, solution: &Cracked) -> Result<(), Error> {
        let step = results.steps.last().map_or(0, |step| step.step);
        if let Some(fields) = Encoded::unpack(solution.fields.as_deref())? {
            // Only the last drawing of the whole specimen is shown.
            self.sketches.iter_mut().for_each(|earlier| earlier.1.specimen = String::new());
            self.sketches.push((Some(step), fields.sketches));
            self.write_series("fields.pvd", "step", step, fields.grid.as_bytes())?;
        }
        let front = &results.front[results.front.partition_point(|point| point.step < step)..];
        if !front.is_empty() {
            self.write_series("front.pvd", "front", step, &cracks::fronts(front, &results.steps)?)?;
        }
        if !solution.surfaces.is_empty() {
            self.folder.write("crack.vtu", &cracks::surface(&solution.surfaces)?)?;
        }
        self.write_steps(results)
    }

    /// The summary comes last, since its `stop_reason` marks the folder as finished.
    pub fn finish(&mut self, results: &Results) -> Result<(), Error> {
        self.write_rows("growth.csv", &results.growth)?;
        self.write_rows("opening.csv", &results.opening)?;
        self.write_rows("cycle.csv", &results.cycle)?;
        self.write_steps(results)?;
        if !results.front.is_empty() {
            self.folder.write("fronts.vtu", &cracks::fronts(&results.front, &results.steps)?)?;
        }
        report::write(&mut self.folder, self.model, results, &self.sketches)?;
        self.folder.write_json("summary.json", &results.summary)
    }

    fn write_rows<T: Serialize + Default>(&mut self, name: &str, rows: &[T]) -> Result<(), Error> {
        if rows.is_empty() { Ok(()) } else { self.folder.write_table(name, rows) }
    }

    fn write_steps(&mut self, results: &Results) -> Result<(), Error> {
        self.folder.write_table("steps.csv", &results.steps)?;
        self.write_rows("front.csv", &results.front)?;
        let as_text = |reaction: &Reaction| Reaction { on: inert(&reaction.on), ..reaction.clone() };
        self.write_rows("reactions.csv", &results.reactions.iter().map(as_text).collect::<Vec<_>>())
    }
}
