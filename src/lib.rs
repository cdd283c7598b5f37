//! Finite-element fatigue and fracture of notched metal parts.
//!
//! Read a [`Model`], [`run`] it, and look at the [`Results`]:
//!
//! ```
//! let model = karb::Model::parse(
//!     r#"
//!     specimen = { kind = "notched-beam", height = 16, thickness = 4, notch = { depth = 2, radius = 0.2 } }
//!     material = { name = "AlCu4Mg1" }
//!     load = { bending = "15.64 N*m", ratio = 0, given_as = "amplitude" }
//!     crack = { start = 2.2, end = 3 }
//!     growth = { law = "rozumek" }
//!     "#,
//! )?;
//! let results = karb::run(&model)?;
//! for step in &results.steps {
//!     println!("a = {} mm: ΔJ = {:?} MPa·m after {:?} cycles", step.a_mm, step.delta_j_mpa_m, step.cycles);
//! }
//! assert!(results.summary.life_cycles > Some(0.0));
//! # Ok::<(), karb::Error>(())
//! ```
//!
//! [`Model::open`] reads a file, and [`Run`] adds a result folder and progress reports. [`Study`] sweeps a
//! model, and [`Fit`] fits a law to test data. Fields that hold a quantity name its unit, and match the
//! columns and keys of the result files.

mod cli;
mod converge;
mod error;
mod field;
mod fit;
mod folder;
mod model;
mod output;
mod progress;
mod report;
mod results;
mod run;
mod sheet;
mod study;
mod syntax;
mod unit_system;

pub use cli::command_line;
pub use error::{Error, InputError};
pub use fit::{Fit, FitResults, Reduction, Scatter, Survival};
pub use model::{Model, Preview};
pub use progress::Progress;
pub use results::{
    Assessment, CyclePoint, Equivalent, Estimate, Event, EventKind, FrontPoint, GrowthPoint, Initiation,
    LoadPoint, LoadStep, OpeningPoint, Peak, PeakStress, Probe, Reaction, Results, Retardation, RootPoint,
    Step, StopReason, Summary,
};
pub use run::{Run, run};
pub use study::{Study, StudyCase, StudyProgress, StudyResults};
