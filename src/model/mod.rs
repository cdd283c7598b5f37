//! The model file, read and checked.

mod context;
mod describe;
pub(crate) mod file_names;
pub(crate) mod identity;
pub(crate) mod syntax;
mod tables;
mod variants;

pub(crate) use context::Context;
pub(crate) use tables::*;

use crate::InputError;
use file_names::ModelText;
use glam::DVec3;
use identity::Identity;
use std::path::{Path, PathBuf};
use syntax::{Node, Table, Value};

/// The largest model file, in bytes.
const LARGEST_FILE: u64 = 4 << 20;

/// A checked model: the specimen, its material and load, and what to find.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) title: String,
    pub(crate) specimen: Specimen,
    /// The material of all that lies in none of the `regions`.
    pub(crate) metal: Metal,
    pub(crate) regions: Vec<(String, Metal)>,
    pub(crate) method: Method,
    pub(crate) load: Loading,
    pub(crate) supports: Vec<Support>,
    /// The points at which the solution is reported.
    pub(crate) probes: Vec<DVec3>,
    /// The crack of a bar.
    pub(crate) crack: Option<CrackPlan>,
    /// The cracks of a part that is remeshed.
    pub(crate) paths: Option<PathPlan>,
    /// Whether crack faces bear on each other.
    pub(crate) contact: bool,
    pub(crate) growth: Option<Growth>,
    pub(crate) initiation: Option<InitiationPlan>,
    /// What is doubtful about the input itself.
    pub(crate) warnings: Vec<String>,
    /// What was read or assumed.
    pub(crate) notes: Vec<String>,
    /// The model with every default filled in.
    resolved: Node,
    /// The model as it was written.
    written: Node,
    /// The full path of the folder of its file.
    folder: PathBuf,
    /// What a result folder remembers of it.
    identity: Identity,
    /// The other files that it reads.
    files: Vec<PathBuf>,
    /// Whether its `.geo` file may be run unconfined.
    pub(crate) trusted: bool,
    /// The settings of each case of its study.
    study: Vec<Vec<(String, Node)>>,
}

impl Model {
    /// Reads a model file. An Abaqus or CalculiX deck (`.inp`) is a model by itself.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::open_with(path, &[] as &[&str])
    }

    /// Reads a model file, and changes it by settings such as `load.ratio=-1`.
    pub fn open_with(path: impl AsRef<Path>, settings: &[impl AsRef<str>]) -> Result<Self, InputError> {
        Self::read(path.as_ref(), settings, false)
    }

    /// As [`Model::open_with`], for files that you trust: a `.geo` script is then run even where the kernel
    /// cannot confine it.
    pub fn open_trusted(path: impl AsRef<Path>, settings: &[impl AsRef<str>]) -> Result<Self, InputError> {
        Self::read(path.as_ref(), settings, true)
    }

    fn read(path: &Path, settings: &[impl AsRef<str>], trusted: bool) -> Result<Self, InputError> {
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        let mut context = Context { folder, trusted, ..Context::default() };
        let text = if Part::is_geometry(path) {
            let name =
                toml_edit::Value::from(path.file_name().unwrap_or_default().to_string_lossy().as_ref());
            format!("specimen = {{ kind = \"file\", file = {name} }}")
        } else {
            context.read_text(path, LARGEST_FILE)?
        };
        let mut tree = Node::parse(&path.display().to_string(), &text, !Part::is_geometry(path))?;
        settings.iter().try_for_each(|setting| tree.apply(setting.as_ref()))?;
        Self::from_tree(tree, context)
    }

    /// Reads a model from its text. Files that it names are found from the current folder.
    pub fn parse(text: &str) -> Result<Self, InputError> {
        Self::from_tree(Node::parse("model", text.trim_start_matches('\u{feff}'), true)?, Context::default())
    }

    /// The text of this model with every default filled in, and with the full paths of the files that it names.
    pub fn to_toml(&self) -> String {
        self.text().with_full_paths()
    }

    /// The model with every default filled in.
    pub(crate) fn text(&self) -> ModelText {
        ModelText { tree: self.resolved.clone(), folder: self.folder.clone() }
    }

    /// The model as it was written, with its settings.
    pub(crate) fn written_text(&self) -> ModelText {
        ModelText { tree: self.written.clone(), folder: self.folder.clone() }
    }

    /// The folder of its file.
    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn identity(&self) -> &Identity {
        &self.identity
    }

    /// The other files that it read, in their order.
    pub(crate) fn files(&self) -> &[PathBuf] {
        &self.files
    }

    fn from_tree(mut tree: Node, mut context: Context) -> Result<Self, InputError> {
        let written = tree.clone();
        let mut top = Table::new(String::new(), &mut tree)?;
        top.allow(&[
            "title",
            "specimen",
            "material",
            "analysis",
            "support",
            "load",
            "probe",
            "crack",
            "growth",
            "initiation",
            "study",
        ])?;
        let title = top.or("title", "").text()?.to_owned();
        top.or("analysis", Value::Table(Vec::new()));
        let refinement = top.require_table("analysis", Method::read_refinement)?;
        let mut specimen =
            top.require_table("specimen", |table| Specimen::read(table, refinement, &mut context))?;
        context.warnings.extend(mixed_units(&top, &specimen));
        let (metal, regions) = read_metals(&mut top, &specimen, &mut context)?;
        let can_yield =
            regions.iter().map(|region| &region.1).chain([&metal]).any(|metal| metal.hardening.is_some());
        let method = top.require_table("analysis", |table| Method::read(table, &specimen, can_yield))?;
        let (load, supports) = read_conditions(&mut top, &mut specimen, &method, &mut context)?;
        let probes = top.tables("probe", |table| {
            table
                .allow(&["at"])
                .and(table.require("at", "[0, 0]")?.vector(syntax::units::LENGTH, method.dimension()))
        })?;

        let grows = top.get("growth").is_some();
        let contact = top.table("crack", |table| read_contact(table, &load))?.unwrap_or(false);
        let (crack, paths) = match &specimen {
            Specimen::Bar(bar) => {
                (top.table("crack", |table| CrackPlan::read(table, bar, &method, grows))?, None)
            }
            Specimen::RoundBar(_) => top
                .forbid(&["crack", "probe"], "a smooth round bar gives initiation only")
                .map(|()| (None, None))?,
            Specimen::Part(part) => {
                if grows {
                    top.or("crack", Value::Table(Vec::new()));
                }
                let kept = Kept { supports: &supports, load: &load, regions: &regions };
                (None, top.table("crack", |table| PathPlan::read(table, part, &kept, grows))?.flatten())
            }
        };
        let study = top.table("study", variants::read_study)?.unwrap_or_default();
        let Context { warnings, notes, folder, files, trusted } = context;
        let (growth, initiation, resolved) = (None, None, written.clone());
        let mut model = Self {
            title,
            specimen,
            metal,
            regions,
            method,
            load,
            supports,
            probes,
            crack,
            paths,
            contact,
            growth,
            initiation,
            warnings,
            notes,
            resolved,
            written,
            folder: std::path::absolute(folder.join(".")).unwrap_or(folder),
            identity: Identity::default(),
            files,
            trusted,
            study,
        };
        let mut assumed = Vec::new();
        model.initiation =
            top.table("initiation", |table| InitiationPlan::read(table, &model, &mut assumed))?;
        model.warnings.extend(assumed);
        if !model.study.is_empty() {
            model
                .notes
                .push(format!("this is the model itself; `karb study` runs its {} cases", model.study.len()));
        }
        model.growth = top.table("growth", |table| Growth::read(table, &model))?;
        if model.growth.as_ref().is_some_and(Growth::counts_compression)
            && model.load.ratio.is_some_and(|ratio| ratio < 0.0)
        {
            model.notes.push("the law takes the whole range, compression included; for constants fitted with ΔK = K_max, as in ASTM E647, use the Walker law with gamma = 1".into());
        }
        if model.growth.is_none() && model.initiation.is_none() && model.load.is_variable() {
            model.notes.push(
                "without [growth], the cycle that is solved runs from the highest peak to the lowest valley"
                    .into(),
            );
        }
        if let Specimen::Part(_) = model.specimen {
            // Loose parts and misplaced loads are faults of the input, so they are found now.
            let held = crate::analysis::Setup::check(&model)
                .map_err(|fault| top.error_at("support", fault.problem, fault.cure))?;
            model.warnings.extend(held.warnings);
            model.notes.extend(held.notes);
        }
        model.identity = Identity::new(&model.written, &tree, &model.files);
        model.resolved = tree;
        Ok(model)
    }

    /// The specimen, if it is one of the built-in bars.
    pub(crate) fn bar(&self) -> Option<&Bar> {
        if let Specimen::Bar(bar) = &self.specimen { Some(bar) } else { None }
    }

    /// The diameter, if the specimen is a smooth round bar.
    pub(crate) fn round_bar(&self) -> Option<f64> {
        if let Specimen::RoundBar(diameter) = self.specimen { Some(diameter) } else { None }
    }

    /// The nominal normal and shear stresses at maximum load, where the specimen has them.
    pub(crate) fn nominal_stresses(&self) -> [Option<f64>; 2] {
        let (load, twisted) = (&self.load, self.load.torsion != 0.0);
        match &self.specimen {
            Specimen::Bar(bar) => [load.nominal_stress(bar), twisted.then(|| load.nominal_shear(&bar.beam))],
            Specimen::RoundBar(diameter) => {
                let (area, modulus) = round_section(*diameter);
                [
                    Some(load.force / area + load.bending / modulus),
                    twisted.then(|| 0.5 * load.torsion / modulus),
                ]
            }
            Specimen::Part(_) => [None; 2],
        }
    }

    /// The J_max at which growth ends, if there is growth and a toughness.
    pub(crate) fn breaking_j(&self) -> Option<f64> {
        self.growth.as_ref().and(self.metal.toughness)
    }

    /// The metal of a material index of the solver's problem.
    pub(crate) fn metal_of(&self, material: usize) -> &Metal {
        (material / 2).checked_sub(1).map_or(&self.metal, |region| &self.regions[region].1)
    }
}
