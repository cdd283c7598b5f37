//! Reading a model, table by table.

use super::checked::Model;
use super::context::Context;
use super::facts::{facts, load_facts, notes_on};
use super::identity::{Identity, digest_of_file};
use super::tables::{self, Setup, Specimen, is_geometry};
use crate::InputError;
use crate::syntax::units::LENGTH;
use crate::syntax::{Node, Table, Value};
use karb_analysis::job::{CrackPlan, Driver, InnerLoad, Job, Method};
use karb_analysis::stress::{Fault, MeshedPart, Subject};
use std::path::Path;

/// The largest model file, in bytes.
const LARGEST_FILE: u64 = 4 << 20;
pub(super) const TABLES: [&str; 15] = [
    "title",
    "specimen",
    "material",
    "analysis",
    "link",
    "support",
    "load",
    "residual_stress",
    "probe",
    "crack",
    "growth",
    "initiation",
    "assessment",
    "output",
    "study",
];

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
        let (tree, context) = read_tree(path, settings, trusted)?;
        Self::from_tree(tree, context)
    }

    /// Reads a model from its text. Files that it names are found from the current folder.
    pub fn parse(text: &str) -> Result<Self, InputError> {
        Self::from_tree(Node::parse("model", text.trim_start_matches('\u{feff}'), true)?, Context::default())
    }

    /// Reads the tables in turn, and writes their defaults into the tree.
    pub(super) fn from_tree(mut tree: Node, mut context: Context) -> Result<Self, InputError> {
        let written = tree.clone();
        let mut top = Table::new(String::new(), &mut tree)?;
        top.allow(&TABLES)?;
        let title = top.or("title", "").text()?.to_owned();

        let (setup, method) = read_setup(&mut top, &mut context)?;
        let Setup { part, loading, mut stages, cracks, contact, half, .. } = setup;
        let probes = top.tables("probe", |table| {
            table.allow(&["at"])?;
            table.require("at", "[0, 0]")?.vector(LENGTH, method.dimension())
        })?;
        // The steps of a deck are run on its own mesh, which lacks the cracks that are put in, and their contact.
        if cracks.is_some() || contact {
            stages.clear();
        }
        let mut job = Job {
            part,
            loading,
            method,
            cracks,
            contact,
            growth: None,
            initiation: None,
            probes,
            stages,
            assessment: None,
            reference_stress: setup.reference_stress,
            load_levels: 0,
        };

        job.initiation =
            top.table("initiation", |table| tables::read_initiation(table, &job, &mut context.warnings))?;
        let study = top.table("study", tables::read_study)?.unwrap_or_default();
        if !study.is_empty() {
            context
                .notes
                .push(format!("this is the model itself; `karb study` runs its {} cases", study.len()));
        }
        let growth = top.table("growth", |table| tables::read_growth(table, &job, half, &mut context))?;
        job.growth = growth.as_ref().map(|table| table.growth.clone());
        if let (Some(CrackPlan::Section(plan)), Some(growth)) = (&mut job.cracks, &job.growth) {
            // The closed forms know only a straight front.
            plan.evolves &= growth.driver != Driver::ClosedForm;
        }
        let meshed = check_part(&mut top, &mut job, &mut context)?;
        let mut load_words =
            load_facts(&job, &setup.loads, meshed.as_ref()).map_err(|fault| error_of(&mut top, fault))?;
        load_words.extend(setup.load_words);
        if job.cracks.is_none() && job.loading.inner_loads().any(InnerLoad::needs_crack) {
            let problem = "a load acts on the faces of a crack, but the part has none";
            return Err(top.error_at("load", problem, "add a [crack], or take \"crack\" out of `on`"));
        }
        context.notes.extend(notes_on(&job));
        let names = context.names(&setup.set_names, Some(&job.part.metals));
        let output =
            top.table("output", |table| tables::read_output(table, &mut job, &names))?.unwrap_or_default();
        let no_assessment = tables::read_assessment(&mut top, &mut job, &mut context)?;

        let Context { warnings, notes, folder, files, source, trusted, .. } = context;
        Ok(Self {
            title,
            facts: facts(
                &job,
                setup.specimen_words,
                load_words,
                growth.as_ref().map(|table| table.words.clone()),
            ),
            job,
            no_assessment,
            output,
            source,
            given: setup.given,
            resultants: setup.resultants,
            given_kt: setup.given_kt,
            takes_full_range: growth.is_some_and(|table| table.takes_full_range),
            warnings,
            notes,
            own_sets: setup.own_sets,
            trusted,
            faces: setup.faces,
            set_names: setup.set_names,
            identity: Identity::new(&written, &tree, &files),
            resolved: tree,
            written,
            folder: std::path::absolute(folder.join(".")).unwrap_or(folder),
            files,
            study,
        })
    }
}

/// The tree of a model file with its settings. A mesh or a CAD file gives a model that only names it.
pub(super) fn read_tree(
    path: &Path,
    settings: &[impl AsRef<str>],
    trusted: bool,
) -> Result<(Node, Context), InputError> {
    let folder = path.parent().unwrap_or(Path::new("")).to_owned();
    let mut context = Context { folder, trusted, ..Context::default() };
    let text = if is_geometry(path) {
        let name = toml_edit::Value::from(path.file_name().unwrap_or_default().to_string_lossy().as_ref());
        format!("specimen = {{ kind = \"file\", file = {name} }}")
    } else {
        let text = context.read_text(path, LARGEST_FILE)?;
        // A pipe cannot be read twice.
        let digest = path.is_file().then(|| digest_of_file(path).ok()).flatten();
        context.source =
            digest.map(|digest| (path.file_name().unwrap_or_default().to_string_lossy().into(), digest));
        text
    };
    let mut tree = Node::parse(&path.display().to_string(), &text, !is_geometry(path))?;
    settings.iter().try_for_each(|setting| tree.apply(setting.as_ref()))?;
    Ok((tree, context))
}

/// Reads the specimen with its materials, supports, loads and cracks, and how it is solved.
fn read_setup(top: &mut Table, context: &mut Context) -> Result<(Setup, Method), InputError> {
    top.or("analysis", Value::Table(Vec::new()));
    let refinement = top.require_table("analysis", tables::read_refinement)?;
    let specimen = Specimen::read(top, refinement, context)?;
    context.warnings.extend(tables::mixed_units(top, &specimen));

    let metals = tables::read_metals(top, &specimen, context)?;
    let can_yield = metals.all().any(|metal| metal.hardening.is_some());
    let (method, symmetry) =
        top.require_table("analysis", |table| tables::read_method(table, &specimen, can_yield))?;

    let setup = match specimen {
        Specimen::BuiltIn(preset) => {
            tables::read_built_in(top, preset.as_ref(), &metals, &method, symmetry, context)?
        }
        Specimen::Own(part) => tables::read_own_part(top, *part, metals, &method, context)?,
    };
    Ok((setup, method))
}

/// Loose bodies and misplaced loads are faults of the input, so they are found now. So are the cracks that a mesh
/// holds.
fn check_part(
    top: &mut Table,
    job: &mut Job,
    context: &mut Context,
) -> Result<Option<MeshedPart>, InputError> {
    let Some(part) = MeshedPart::check(job).map_err(|fault| error_of(top, fault))? else { return Ok(None) };
    context.warnings.extend_from_slice(&part.remarks.warnings);
    context.notes.extend_from_slice(&part.remarks.notes);

    let fronts = &part.problem.mesh.fronts;
    match &job.cracks {
        Some(CrackPlan::Flaws(plan)) => tables::check_flaws(top, plan, &part.cut_cracks, context)?,
        None if !fronts.is_empty() => {
            job.cracks = Some(CrackPlan::InMesh);
            context.notes.push(format!("crack tips or fronts found in the mesh: {}", fronts.len()));
        }
        _ => return Ok(Some(part)),
    }
    if job.loading.before.is_some() && is_cracked_already(job) {
        return Err(top.error_at(
            "load",
            "a load with `before` acts on the uncracked part, but the mesh is cracked already",
            "give the part without its crack, and put that in with [crack]",
        ));
    }
    if job.initiation.is_some() && !job.needs_uncracked() {
        context.warnings.push("the mesh is cracked already, so [initiation] is not used".into());
    }
    let halves = fronts.iter().filter(|front| front.one_sided).count();
    if halves > 0 {
        context.warnings.push(format!("{halves} of the cracks are where a sliding support ends; each is taken as half of a symmetric crack, and its J counts both halves"));
    }
    Ok(Some(part))
}

fn is_cracked_already(job: &Job) -> bool {
    match &job.cracks {
        Some(CrackPlan::Flaws(plan)) => plan.was_cracked,
        cracks => matches!(cracks, Some(CrackPlan::InMesh)),
    }
}

/// The error for a fault, at the table that it lies in.
fn error_of(top: &mut Table, fault: Fault) -> InputError {
    let key = match fault.subject {
        Subject::Cracks => return tables::fault_in_cracks(top, fault),
        Subject::Supports => "support",
        Subject::Loads => "load",
        Subject::ResidualStress => "residual_stress",
        Subject::Metals => "material",
    };
    top.error_at(key, fault.problem, fault.cure)
}
