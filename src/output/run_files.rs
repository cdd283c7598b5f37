//! The files of one run, written as its results come in.

use super::fields::{Encoded, mirrors};
use super::{cracks, for_other_tools, us_table};
use crate::folder::{Folder, inert};
use crate::report::{self, Pictures};
use crate::{Error, LoadStep, Model, Reaction, Results};
use karb_analysis::solution::Cracked;
use karb_post::vtk;
use serde::Serialize;
use std::path::Path;

/// A row of `load_steps.csv`: one support at the end of one step of a deck.
#[derive(Default, Serialize)]
struct LoadStepRow {
    load_step: usize,
    name: String,
    max_displacement_mm: f64,
    max_von_mises_mpa: f64,
    on: String,
    fx_n: f64,
    fy_n: f64,
    fz_n: f64,
    mx_n_m: Option<f64>,
    my_n_m: Option<f64>,
    mz_n_m: Option<f64>,
}

impl LoadStepRow {
    /// A step that has no support has a row too.
    fn of(step: &LoadStep) -> Vec<Self> {
        let &LoadStep { load_step, max_displacement_mm, max_von_mises_mpa, .. } = step;
        let row = |&Reaction { ref on, fx_n, fy_n, fz_n, mx_n_m, my_n_m, mz_n_m, .. }: &Reaction| {
            let (name, on) = (inert(&step.name), inert(on));
            Self {
                load_step,
                name,
                max_displacement_mm,
                max_von_mises_mpa,
                on,
                fx_n,
                fy_n,
                fz_n,
                mx_n_m,
                my_n_m,
                mz_n_m,
            }
        };
        if step.reactions.is_empty() {
            vec![row(&Reaction::default())]
        } else {
            step.reactions.iter().map(row).collect()
        }
    }
}

pub(crate) struct RunFiles<'a> {
    model: &'a Model,
    folder: Folder,
    pictures: Pictures,
}

impl<'a> RunFiles<'a> {
    pub fn new(mut folder: Folder, model: &'a Model) -> Result<Self, Error> {
        folder.write_model("model.toml", &model.text())?;
        Ok(Self { model, folder, pictures: Pictures::default() })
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

    pub fn add_load_step(&mut self, results: &Results, fields: Option<&[u8]>) -> Result<(), Error> {
        let steps = &results.summary.load_steps;
        let names: Vec<_> =
            steps.iter().map(|step| format!("fields/load-step-{:04}.vtu", step.load_step)).collect();
        if let (Some(fields), Some(name)) = (Encoded::unpack(fields)?, names.last()) {
            self.folder.write(name, fields.grid.as_bytes())?;
            let series = steps.iter().zip(&names).map(|(step, name)| (step.load_step as f64, name.as_str()));
            self.folder.write("load_steps.pvd", vtk::series(series).as_bytes())?;
        }
        self.write_rows("load_steps.csv", &steps.iter().flat_map(LoadStepRow::of).collect::<Vec<_>>())
    }

    pub fn add_uncracked(&mut self, results: &Results, fields: Option<&[u8]>) -> Result<(), Error> {
        if let Some(fields) = Encoded::unpack(fields)? {
            self.pictures.add(None, fields.snapshot);
            self.folder.write("fields/uncracked.vtu", fields.grid.as_bytes())?;
            if self.model.job.cracks.is_none() {
                self.folder.write("fields.pvd", vtk::series([(0.0, "fields/uncracked.vtu")]).as_bytes())?;
            }
        }
        self.write_rows("root.csv", &results.root)?;
        self.folder.write_json("summary.json", &results.summary)
    }

    pub fn add_step(
        &mut self,
        results: &Results,
        solution: &Cracked,
        fields: Option<&[u8]>,
    ) -> Result<(), Error> {
        let step = results.steps.last().map_or(0, |step| step.step);
        if let Some(fields) = Encoded::unpack(fields)? {
            self.pictures.add(Some(step), fields.snapshot);
            self.write_series("fields.pvd", "step", step, fields.grid.as_bytes())?;
        }
        let front = &results.front[results.front.partition_point(|point| point.step < step)..];
        if !front.is_empty() {
            self.write_series(
                "front.pvd",
                "front",
                step,
                &cracks::fronts(front, &results.steps, &mirrors(self.model))?,
            )?;
        }
        if !solution.surfaces.is_empty() {
            self.folder.write("crack.vtu", &cracks::surface(&solution.surfaces, &mirrors(self.model))?)?;
        }
        self.write_steps(results)
    }

    /// The summary comes last, since its `stop_reason` marks the folder as finished.
    pub fn finish(&mut self, results: &Results) -> Result<(), Error> {
        self.write_rows("growth.csv", &results.growth)?;
        self.write_rows("opening.csv", &results.opening)?;
        self.write_rows("cycle.csv", &results.cycle)?;
        self.write_rows("load_curve.csv", &results.load_curve)?;
        self.write_rows("counted.csv", &for_other_tools::counted(self.model))?;
        if let Some(table) = for_other_tools::beta_table(results) {
            self.folder.write("beta.txt", table.as_bytes())?;
        }
        self.write_steps(results)?;
        if !results.front.is_empty() {
            self.folder.write(
                "fronts.vtu",
                &cracks::fronts(&results.front, &results.steps, &mirrors(self.model))?,
            )?;
        }
        report::write(&mut self.folder, self.model, results, &self.pictures)?;
        self.folder.write_json("summary.json", &results.summary)
    }

    fn write_rows<T: Serialize + Default>(&mut self, name: &str, rows: &[T]) -> Result<(), Error> {
        if rows.is_empty() { Ok(()) } else { self.folder.write_table(name, rows) }
    }

    fn write_steps(&mut self, results: &Results) -> Result<(), Error> {
        self.folder.write_table("steps.csv", &results.steps)?;
        if results.units.is_us() && !results.steps.is_empty() {
            let table = us_table::steps(&results.steps, &results.units);
            self.folder
                .write("steps-us.csv", &table.map_err(|error| Error::writing(self.path())(error.into()))?)?;
        }
        self.write_rows("front.csv", &results.front)?;
        let as_text = |reaction: &Reaction| Reaction { on: inert(&reaction.on), ..reaction.clone() };
        self.write_rows("reactions.csv", &results.reactions.iter().map(as_text).collect::<Vec<_>>())
    }
}
