//! A model in words.

use super::Model;
use super::syntax::units::METRE;
use crate::Error;
use crate::analysis::{self, Setup};
use crate::output::figure;
use karb_material::Curve;
use karb_mesh::beam::CrackKind;
use karb_solver::Space;

impl Model {
    /// What was understood, in words, and the size of the job. This meshes the first crack length.
    pub fn describe(&self) -> Result<String, Error> {
        let mut lines = vec![("specimen", self.describe_specimen()), ("material", self.describe_material())];
        lines.extend(self.describe_load().into_iter().map(|line| ("load", line)));
        lines.extend(self.describe_crack().map(|line| ("crack", line)));
        if let Some(growth) = &self.growth {
            lines.push(("growth", format!("the {} law, driven by {}", growth.name, growth.driver_name())));
        }
        let setup = Setup::first(self)?;
        let space = match self.method.space {
            Space::PlaneStress { .. } => "plane stress",
            Space::PlaneStrain { .. } => "plane strain",
            Space::Solid => "3D",
        };
        let behaviour = if self.method.plasticity { "elastic-plastic" } else { "elastic" };
        lines.push(("analysis", format!("{space}, {behaviour}, on {}", setup.extent())));
        let mesh = &setup.problem.mesh;
        let memory = figure(setup.memory()? as f64 / 1e6);
        lines.push((
            "size",
            format!(
                "{} elements and {} unknowns at first; about {memory} MB",
                mesh.cell_count(),
                mesh.dofs()
            ),
        ));
        if let Some(crack) = &self.crack {
            lines.push(("size", format!("up to {} crack lengths", analysis::schedule(self, crack).len())));
        }
        lines.extend(self.warnings.iter().map(|warning| ("warning", warning.clone())));
        let title = (!self.title.is_empty()).then(|| format!("{}\n", self.title));
        Ok(title
            .into_iter()
            .chain(lines.iter().map(|(label, text)| format!("  {label:<10}{text}\n")))
            .collect())
    }

    fn describe_specimen(&self) -> String {
        let beam = &self.specimen.beam;
        let [length, height, thickness] = [beam.length, beam.height, beam.thickness].map(figure);
        let notch = beam.notch.map_or("no notch".into(), |notch| {
            let [depth, radius, angle] = [notch.depth, notch.radius, notch.angle.to_degrees()].map(figure);
            format!("a notch {depth} mm deep, of radius {radius} mm, with {angle}° between its flanks")
        });
        format!("a beam {length} mm long, {height} mm high and {thickness} mm thick, with {notch}")
    }

    fn describe_material(&self) -> String {
        let metal = &self.metal;
        let mut parts = vec![metal.name.clone()];
        parts.push(format!("E = {} MPa, ν = {}", figure(metal.elasticity.young), metal.elasticity.poisson));
        parts.extend(metal.hardening.as_ref().map(|(curve, _)| match curve {
            Curve::RambergOsgood { strength, exponent } => {
                format!("K' = {} MPa, n' = {exponent}", figure(*strength))
            }
            _ => "a tabulated curve".into(),
        }));
        parts.extend(metal.toughness.map(|toughness| format!("J_Ic = {} MPa·m", figure(toughness / METRE))));
        parts.retain(|part| !part.is_empty());
        parts.join(", ")
    }

    /// A line for each load, from its minimum to its maximum.
    pub(crate) fn describe_load(&self) -> Vec<String> {
        let load = &self.load;
        let parts = [
            ("bending", load.bending / METRE, "N·m"),
            ("torsion", load.torsion / METRE, "N·m"),
            ("force", load.force, "N"),
        ];
        let line = |(name, peak, unit): (&str, f64, &str)| match load.ratio {
            Some(ratio) => {
                format!("{name} from {} to {} {unit} (R = {ratio})", figure(ratio * peak), figure(peak))
            }
            None => format!("{name} of {} {unit}, applied once", figure(peak)),
        };
        let mut lines: Vec<_> = parts.into_iter().filter(|part| part.1 != 0.0).map(line).collect();
        if load.phase != 0.0 {
            lines.push(format!("the torsion lags by {}°", figure(load.phase.to_degrees())));
        }
        lines
    }

    fn describe_crack(&self) -> Option<String> {
        let crack = self.crack.as_ref()?;
        let shape = match crack.kind {
            CrackKind::Through => "a through crack".into(),
            CrackKind::Corner => format!("a corner crack of a/c = {}", crack.aspect),
            _ => format!("a semi-elliptical crack of a/c = {}", crack.aspect),
        };
        let end = match crack.lengths[..] {
            [_] => String::new(),
            [.., last] if crack.has_end => format!(", taken to {} mm", figure(last)),
            _ => ", taken on until the specimen fails".into(),
        };
        Some(format!("{shape}, {} mm long from the top edge{end}", figure(crack.lengths[0])))
    }
}
