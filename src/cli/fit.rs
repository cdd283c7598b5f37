//! `karb fit`.

use crate::cli::console::{show, tell, warn};
use crate::cli::paths::{folder, open_model};
use crate::{Error, Fit, Reduction};
use clap::Args;
use clap::builder::PossibleValuesParser;
use std::path::PathBuf;
use std::str::FromStr;

#[derive(Args)]
pub struct FitArguments {
    /// The test data: text with any usual delimiter, or .xlsx
    pub data: PathBuf,
    /// The workbook's sheet, by name or number [default: the first with the columns needed]
    #[arg(long)]
    pub sheet: Option<String>,
    /// The specimen and its load
    #[arg(long)]
    pub model: Option<PathBuf>,
    /// What to fit
    #[arg(long, value_parser = PossibleValuesParser::new(crate::Fit::LAWS.iter().copied()))]
    pub law: String,
    /// How crack lengths become rates, by ASTM E647
    #[arg(long, default_value = "secant", value_parser = ["secant", "polynomial"])]
    pub method: String,
    /// Count run-outs in Wöhler lines, by maximum likelihood
    #[arg(long)]
    pub run_outs: bool,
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
    /// Run a .geo script even where the kernel cannot confine it
    #[arg(long, requires = "model")]
    pub trust: bool,
    /// Show the report and its plots in US units
    #[arg(long)]
    pub us_units: bool,
    /// The result folder [default: the data's name with -results]
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    /// Replace earlier results in the folder, instead of moving them to earlier/
    #[arg(long)]
    pub overwrite: bool,
}

fn pair<T: FromStr>(text: &str) -> Result<(String, T), &'static str> {
    let (role, value) = text.split_once('=').ok_or("write the role, then =, then its value")?;
    Ok((role.trim().into(), value.trim().parse().map_err(|_| "write a number after the =")?))
}

pub fn run(arguments: FitArguments) -> Result<(), Error> {
    let folder = folder(arguments.output.as_ref(), &arguments.data);
    let reduction = if arguments.method == "secant" { Reduction::Secant } else { Reduction::Polynomial };
    let mut fit = Fit::new(arguments.data, &arguments.law)
        .reduction(reduction)
        .run_outs(arguments.run_outs)
        .us_units(arguments.us_units)
        .folder(&folder)
        .overwrite(arguments.overwrite);
    if let Some(path) = arguments.model {
        fit = fit.model(&open_model(&path, &arguments.settings, arguments.trust)?);
    }
    if let Some(sheet) = &arguments.sheet {
        fit = fit.sheet(sheet);
    }
    if let Some(least) = arguments.min {
        fit = fit.min(least);
    }
    if let Some(greatest) = arguments.max {
        fit = fit.max(greatest);
    }
    for (role, column) in &arguments.columns {
        fit = fit.column(role, column);
    }
    for (role, unit) in &arguments.units {
        fit = fit.unit(role, unit);
    }
    for (role, factor) in &arguments.scales {
        fit = fit.scale(role, *factor);
    }

    let results = fit.start()?;
    warn(&results.warnings);
    show(results);
    tell(format_args!("results in {}", folder.display()));
    Ok(())
}
