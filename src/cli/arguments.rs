//! The commands and their options.

use crate::cli::examples;
use crate::cli::fit::FitArguments;
use crate::cli::paths::open_model;
use crate::{InputError, Model, Preview};
use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand};
use std::path::PathBuf;

/// Finite-element fatigue and fracture of notched metal parts.
#[derive(Parser)]
#[command(name = "karb", version, after_help = "Exit status: 0 done, 1 the analysis failed, 2 bad input.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve a model and write its result folder
    Run(RunArguments),
    /// Say what was understood, in words, the size of the job, and the faces of a part
    Check {
        #[command(flatten)]
        model: ModelArguments,
        /// Also write a page on which to turn the part, and to click on its faces
        #[arg(long)]
        view: bool,
        /// That page [default: the model's name with -view.html]
        #[arg(short, long, value_name = "FILE", requires = "view")]
        output: Option<PathBuf>,
        /// Replace a file there that is not such a page as karb left it
        #[arg(long, requires = "view")]
        overwrite: bool,
    },
    /// Print a commented model to start from
    New {
        /// Which example
        #[arg(default_value = "beam", value_parser = PossibleValuesParser::new(examples::names()))]
        example: String,
    },
    /// Write the mesh at the first crack length as .vtu, .msh or .inp
    Mesh {
        #[command(flatten)]
        model: ModelArguments,
        #[command(flatten)]
        file: FileArguments,
    },
    /// Write a CalculiX or Abaqus deck of the same mesh, material and load
    Export {
        #[command(flatten)]
        model: ModelArguments,
        #[command(flatten)]
        file: FileArguments,
    },
    /// Fit a growth law or a Wöhler line to test data, or compare multiaxial tests with a criterion
    Fit(FitArguments),
    /// Run every case of a model's [study], and gather the results
    Study(StudyArguments),
    /// Print a file that helps other programs work with karb
    Print {
        #[command(subcommand)]
        what: Extra,
    },
    /// Compute the verification table
    Verify {
        /// Include the slow groups
        #[arg(long)]
        full: bool,
        /// Compute one group only
        #[arg(long, value_name = "GROUP", value_parser = PossibleValuesParser::new(crate::cli::verify::names()))]
        only: Option<String>,
    },
}

#[derive(Subcommand)]
pub enum Extra {
    /// Completions for a shell
    Completions { shell: clap_complete::Shell },
    /// The manual page
    Man,
    /// The JSON Schema of model files, for editors
    Schema,
    /// The ParaView script that opens a result
    Paraview,
}

#[derive(Args)]
pub struct StudyArguments {
    #[command(flatten)]
    pub model: ModelArguments,
    /// The result folder [default: the model's name with -results]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    /// The cores to use [default: all]
    #[arg(long, value_name = "N", conflicts_with = "slurm")]
    pub threads: Option<u16>,
    /// Run the cases as a Slurm job array, and wait for it
    #[arg(long)]
    pub slurm: bool,
    /// Options for sbatch, after --; --array=%N runs at most N cases at once
    #[arg(last = true, requires = "slurm", value_name = "SBATCH OPTIONS")]
    pub sbatch: Vec<String>,
}

#[derive(Args)]
pub struct ModelArguments {
    /// The model file
    #[arg(value_name = "MODEL")]
    pub path: PathBuf,
    /// Change one key of the model, as in --set load.ratio=-1
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub settings: Vec<String>,
    /// Run a .geo script even where the kernel cannot confine it
    #[arg(long)]
    pub trust: bool,
}

impl ModelArguments {
    pub fn open(&self) -> Result<Model, InputError> {
        open_model(&self.path, &self.settings, self.trust)
    }

    /// The same, for a part that may have no load yet.
    pub fn preview(&self) -> Result<Preview, InputError> {
        if self.trust {
            Preview::open_trusted(&self.path, &self.settings)
        } else {
            Preview::open(&self.path, &self.settings)
        }
    }
}

#[derive(Args)]
pub struct FileArguments {
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    pub overwrite: bool,
}

#[derive(Args)]
pub struct RunArguments {
    #[command(flatten)]
    pub model: ModelArguments,
    /// The result folder [default: the model's name with -results]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    /// Replace earlier results in the folder, instead of moving them to earlier/
    #[arg(long)]
    pub overwrite: bool,
    /// Carry on with a run that was broken off, or show one that is finished
    #[arg(long, conflicts_with = "overwrite")]
    pub resume: bool,
    /// Repeat the analysis on two finer meshes, and estimate the error
    #[arg(long)]
    pub converge: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Show no progress
    #[arg(short, long)]
    pub quiet: bool,
    /// Print where the time went
    #[arg(long)]
    pub timings: bool,
}
