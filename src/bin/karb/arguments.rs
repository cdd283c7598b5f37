//! The commands and their options.

use crate::examples;
use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand};
use karb::{InputError, Model};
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
    /// Say what was understood, in words, and the size of the job
    Check {
        #[command(flatten)]
        model: ModelArguments,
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
    /// Compute the verification table
    Verify {
        /// Include the slow groups
        #[arg(long)]
        full: bool,
        /// Compute one group only
        #[arg(long, value_name = "GROUP", value_parser = PossibleValuesParser::new(crate::verify::names()))]
        only: Option<String>,
    },
}

#[derive(Args)]
pub struct ModelArguments {
    /// The model file
    #[arg(value_name = "MODEL")]
    pub path: PathBuf,
    /// Change one key of the model, as in --set load.ratio=-1
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub settings: Vec<String>,
}

impl ModelArguments {
    pub fn open(&self) -> Result<Model, InputError> {
        Model::open_with(&self.path, &self.settings)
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
    output: Option<PathBuf>,
    /// Replace earlier results in the folder, instead of moving them to earlier/
    #[arg(long)]
    pub overwrite: bool,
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

impl RunArguments {
    pub fn folder(&self) -> PathBuf {
        self.output.clone().unwrap_or_else(|| {
            let mut name = self.model.path.file_stem().unwrap_or_default().to_owned();
            name.push("-results");
            name.into()
        })
    }
}
