//! The commands and their options.

use crate::examples;
use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand};
use karb::{InputError, Model};
use std::path::{Path, PathBuf};
use std::str::FromStr;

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
        #[arg(long, value_name = "GROUP", value_parser = PossibleValuesParser::new(crate::verify::names()))]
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
pub struct FitArguments {
    /// The test data: text with any usual delimiter, or .xlsx
    pub data: PathBuf,
    /// The specimen and its load
    #[arg(long)]
    pub model: Option<PathBuf>,
    /// What to fit
    #[arg(long, value_parser = PossibleValuesParser::new(karb::Fit::LAWS.iter().copied()))]
    pub law: String,
    /// How crack lengths become rates, by ASTM E647
    #[arg(long, default_value = "secant", value_parser = ["secant", "polynomial"])]
    pub method: String,
    /// The least ΔK in MPa√m, or amplitude in MPa, that counts
    #[arg(long)]
    pub min: Option<f64>,
    /// The greatest that counts
    #[arg(long)]
    pub max: Option<f64>,
    /// Name a column by its number or header, as in --column length=2
    #[arg(long = "column", value_name = "ROLE=COLUMN", value_parser = pair::<String>)]
    pub columns: Vec<(String, String)>,
    /// Give a column's unit, as in --unit rate=mm/cycle
    #[arg(long = "unit", value_name = "ROLE=UNIT", value_parser = pair::<String>)]
    pub units: Vec<(String, String)>,
    /// Multiply a column, as in --scale length=0.5 for 2a
    #[arg(long = "scale", value_name = "ROLE=FACTOR", value_parser = pair::<f64>)]
    pub scales: Vec<(String, f64)>,
    /// Change one key of the model
    #[arg(long = "set", value_name = "KEY=VALUE", requires = "model")]
    pub settings: Vec<String>,
    /// The result folder [default: the data's name with -results]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    /// Replace earlier results in the folder, instead of moving them to earlier/
    #[arg(long)]
    pub overwrite: bool,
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
    /// Options for sbatch, after --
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
    pub output: Option<PathBuf>,
    /// Replace earlier results in the folder, instead of moving them to earlier/
    #[arg(long)]
    pub overwrite: bool,
    /// Carry on with a run that was broken off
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

fn pair<T: FromStr>(text: &str) -> Result<(String, T), &'static str> {
    let (role, value) = text.split_once('=').ok_or("write the role, then =, then its value")?;
    Ok((role.trim().into(), value.trim().parse().map_err(|_| "write a number after the =")?))
}

/// The result folder that was asked for, or else one named after the input.
pub fn folder(output: Option<&PathBuf>, input: &Path) -> PathBuf {
    output.cloned().unwrap_or_else(|| {
        let mut name = input.file_stem().unwrap_or_default().to_owned();
        name.push("-results");
        name.into()
    })
}
