//! The unit of length that a CAD file declares, and the one factor that turns a meshed geometry into mm.
//!
//! Gmsh itself converts a declared unit. It is read here only to know that there is one, and to name it.

use super::error::ReadError;
use crate::Mesh;
use crate::gmsh::Settings;
use std::collections::HashMap;

/// A unit of length, as CAD files know it.
struct Unit {
    symbol: &'static str,
    millimetres: f64,
    /// Its number in the global section of an IGES file.
    iges_flag: u8,
    /// Its names in STEP and IGES files, and in OpenCASCADE.
    names: &'static [&'static str],
}

const UNITS: [Unit; 10] = [
    Unit { symbol: "in", millimetres: 25.4, iges_flag: 1, names: &["INCH", "INCHES", "IN"] },
    Unit { symbol: "mm", millimetres: 1.0, iges_flag: 2, names: &["MILLIMETRE", "MILLIMETER", "MM"] },
    Unit { symbol: "ft", millimetres: 304.8, iges_flag: 4, names: &["FOOT", "FEET", "FT"] },
    Unit { symbol: "mi", millimetres: 1_609_344.0, iges_flag: 5, names: &["MILE", "MI"] },
    Unit { symbol: "m", millimetres: 1e3, iges_flag: 6, names: &["METRE", "METER", "M"] },
    Unit { symbol: "km", millimetres: 1e6, iges_flag: 7, names: &["KILOMETRE", "KM"] },
    Unit { symbol: "mil", millimetres: 0.0254, iges_flag: 8, names: &["MIL"] },
    Unit { symbol: "µm", millimetres: 1e-3, iges_flag: 9, names: &["MICROMETRE", "MICRON", "UM"] },
    Unit { symbol: "cm", millimetres: 10.0, iges_flag: 10, names: &["CENTIMETRE", "CENTIMETER", "CM"] },
    Unit { symbol: "µin", millimetres: 25.4e-6, iges_flag: 11, names: &["MICROINCH", "UIN"] },
];

/// A CAD file's statement of its unit.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Declaration {
    file: String,
    /// The unit's symbol, or the file's own name for one that is not in [`UNITS`].
    unit: String,
}

/// The units that a file declares. Each part of an assembly may have its own, and BREP has none.
pub(super) fn declarations(file: &str, extension: &str, bytes: &[u8]) -> Vec<Declaration> {
    let names = match extension {
        "step" | "stp" => step_units(&String::from_utf8_lossy(bytes)),
        "iges" | "igs" => Vec::from_iter(iges_unit(bytes)),
        _ => Vec::new(),
    };

    let mut found = Vec::new();
    for name in names {
        let unit = named(&name).map_or(name.to_lowercase(), |unit| unit.symbol.to_owned());
        let declaration = Declaration { file: file.to_owned(), unit };
        if !found.contains(&declaration) {
            found.push(declaration);
        }
    }
    found
}

fn named(name: &str) -> Option<&'static Unit> {
    UNITS.iter().find(|unit| unit.names.contains(&name))
}

/// The names of the length units to which a STEP file's geometry refers (ISO 10303-41).
fn step_units(text: &str) -> Vec<String> {
    let between = |text: &str, opening: &str, closing: char| {
        Some(text.split_once(opening)?.1.split_once(closing)?.0.to_owned())
    };
    let mut lengths = HashMap::new();
    let mut assigned = Vec::new();

    for record in text.split(';').filter(|record| record.contains("UNIT")) {
        let record = record.split_whitespace().collect::<String>().to_uppercase();
        if let Some(list) = between(&record, "GLOBAL_UNIT_ASSIGNED_CONTEXT(", ')') {
            assigned.extend(list.split(['(', ',']).map(str::to_owned));
        }
        if record.contains("LENGTH_UNIT(")
            && let Some((before, _)) = record.split_once("=(")
            && let Some(start) = before.rfind('#')
        {
            let converted = between(&record, "CONVERSION_BASED_UNIT('", '\'');
            let metric = between(&record, "SI_UNIT(", ')').map(|name| name.replace(['.', ',', '$'], ""));
            lengths.insert(before[start..].to_owned(), converted.or(metric));
        }
    }
    assigned.iter().filter_map(|number| lengths.get(number)?.clone()).collect()
}

/// The name of the unit in an IGES file's global section (IGES 5.3, section 2.2.4.3).
fn iges_unit(bytes: &[u8]) -> Option<String> {
    /// Each line has this many columns of data, and then the letter of its section.
    const COLUMNS: usize = 72;
    /// The place of the unit's flag among the parameters. Its name follows.
    const FLAG: usize = 13;

    let lines = bytes.split(|&byte| byte == b'\n').filter(|line| line.get(COLUMNS) == Some(&b'G'));
    let global: Vec<u8> = lines.flat_map(|line| &line[..COLUMNS]).copied().collect();
    let separator = if global.starts_with(b"1H") { *global.get(2)? } else { b',' };

    let mut parameters = Vec::new();
    let mut rest = &global[..];
    while parameters.len() <= FLAG + 1 {
        // A string is its length, an H and its letters, among which the separator may be.
        rest = rest.trim_ascii_start();
        let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (mut start, mut end) = (0, 0);
        if rest.get(digits) == Some(&b'H') {
            start = digits + 1;
            end = start.checked_add(String::from_utf8_lossy(&rest[..digits]).parse().ok()?)?;
        }
        end += rest.get(end..)?.iter().position(|&byte| byte == separator)?;
        parameters.push(String::from_utf8_lossy(&rest[start..end]).trim().to_uppercase());
        rest = &rest[end + 1..];
    }

    match UNITS.iter().find(|unit| parameters[FLAG].parse() == Ok(unit.iges_flag)) {
        Some(unit) => Some(unit.names[0].to_owned()),
        None => parameters.pop().filter(|name| !name.is_empty()),
    }
}

/// All that bears on the size of a meshed geometry.
pub(super) struct Lengths<'a> {
    /// Millimetres in the model's `unit`.
    pub given: f64,
    pub declarations: &'a [Declaration],
    pub settings: &'a Settings,
    /// Whether a script stretches a shape.
    pub stretches: bool,
}

impl Lengths<'_> {
    /// Millimetres in one unit of Gmsh's mesh. What was decided is added to the mesh's remarks.
    pub fn scale(&self, mesh: &mut Mesh) -> Result<f64, ReadError> {
        let Settings { mesh_scaling, cad_scaling, ref cad_unit, .. } = *self.settings;
        if !(mesh_scaling.is_finite() && mesh_scaling > 0.0) {
            let problem = format!("Mesh.ScalingFactor is {mesh_scaling}");
            return Err(ReadError::new(problem, "remove it, and give specimen.unit in the model"));
        }
        let asked = self.given * mesh_scaling;
        let given = symbol(self.given);

        if self.declarations.is_empty() {
            let remark = format!(
                "the script's Mesh.ScalingFactor = {mesh_scaling} is applied, and then the unit {given:?}, so a \
                length of 1 in the script is {}",
                length(asked)
            );
            if mesh_scaling != 1.0 && self.given == 1.0 {
                mesh.warnings.push(format!("{remark}; remove it, or give specimen.unit for the scaled mesh"));
            } else if mesh_scaling != 1.0 {
                mesh.notes.push(remark);
            }
            return Ok(asked);
        }

        // Gmsh has turned the declared units into this one, which is therefore that of a script's numbers too.
        let converted = named(cad_unit).map_or(1.0, |unit| unit.millimetres);
        let declared: Vec<_> = self
            .declarations
            .iter()
            .map(|own| format!("{} declares the unit {:?}", own.file, own.unit))
            .collect();
        let declared = declared.join(" and ");

        // A script that scales the shapes may be turning them into the model's unit, or mending a wrong one.
        if cad_scaling != 1.0 || self.stretches {
            let remark = format!(
                "{declared}; Gmsh gives it to the script in {}, the script scales shapes, and a length of 1 in \
                the result is taken as {}",
                symbol(converted),
                length(asked)
            );
            if is_same(asked, converted) || is_same(asked * cad_scaling, converted) {
                mesh.notes.push(remark);
            } else {
                mesh.warnings.push(format!("{remark}; check the part's size, and specimen.unit"));
            }
            return Ok(asked);
        }

        if self.declarations.iter().any(|own| own.unit != given) {
            mesh.notes.push(format!("{declared}, which is applied in place of specimen.unit = {given:?}"));
        } else if !is_same(self.given, converted) {
            let converted = symbol(converted);
            mesh.notes.push(format!("{declared}, which is applied once: Gmsh turns it into {converted}"));
        }
        if mesh_scaling != 1.0 {
            mesh.notes.push("Mesh.ScalingFactor is not applied, since the CAD file gives the size".into());
        }
        Ok(converted)
    }
}

fn is_same(a: f64, b: f64) -> bool {
    /// A script may write 1/25.4 to five figures.
    const ROUNDING: f64 = 1e-4;
    (a / b - 1.0).abs() < ROUNDING
}

fn symbol(millimetres: f64) -> String {
    match UNITS.iter().find(|unit| is_same(unit.millimetres, millimetres)) {
        Some(unit) => unit.symbol.to_owned(),
        None => length(millimetres),
    }
}

fn length(millimetres: f64) -> String {
    format!("{} mm", millimetres as f32)
}
