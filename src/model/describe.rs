//! A model in words.

use super::syntax::units::METRE;
use super::{Action, Applied, Bar, BarKind, Criterion, Metal, Model, Specimen, Support};
use crate::Error;
use crate::analysis::{self, Setup};
use crate::figures::{figure, place, tuple};
use karb_material::Curve;
use karb_mesh::beam::CrackKind;
use karb_solver::Space;

/// The most supports, loads or tips that are listed.
const MOST_LISTED: usize = 12;

impl Model {
    /// What was understood, in words, and the size of the job. This meshes the first crack length.
    pub fn describe(&self) -> Result<String, Error> {
        let mut lines = self.facts();
        if self.round_bar().is_none() {
            self.describe_job(&mut lines)?;
        }
        lines.extend(self.notes.iter().map(|note| ("note", note.clone())));
        lines.extend(self.warnings.iter().map(|warning| ("warning", warning.clone())));
        let title = (!self.title.is_empty()).then(|| format!("{}\n", self.title));
        Ok(title
            .into_iter()
            .chain(lines.iter().map(|(label, text)| format!("  {label:<11}{text}\n")))
            .collect())
    }

    /// What the model says, each with a label.
    pub(crate) fn facts(&self) -> Vec<(&'static str, String)> {
        let mut lines =
            vec![("specimen", self.describe_specimen()), ("material", describe_metal(&self.metal))];
        lines.extend(
            self.regions
                .iter()
                .map(|(region, metal)| ("material", format!("in {region}: {}", describe_metal(metal)))),
        );
        lines.extend(
            self.supports.iter().take(MOST_LISTED).map(|support| ("support", describe_support(support))),
        );
        lines.extend(self.describe_load().into_iter().map(|line| ("load", line)));
        lines.extend(self.describe_crack().map(|line| ("crack", line)));
        let paths = self.paths.iter().flat_map(|plan| &plan.cracks).take(MOST_LISTED);
        lines.extend(paths.map(|path| {
            (
                "crack",
                format!("{} mm long, from {}", figure(path.length()), place(&path.points[0].to_array())),
            )
        }));
        lines.extend(self.growth.as_ref().map(|growth| ("growth", growth.words.clone())));
        lines.extend(self.initiation.as_ref().map(|plan| match plan.criterion {
            Criterion::Energy(_) => ("initiation", "by the energy criterion".into()),
            Criterion::StrainLife(_) => ("initiation", "by strain-life".into()),
        }));
        if self.round_bar().is_none() {
            let space = match self.method.space {
                Space::PlaneStress { .. } => "plane stress",
                Space::PlaneStrain { .. } => "plane strain",
                Space::Solid => "3D",
            };
            let behaviour = if self.method.plasticity { "elastic-plastic" } else { "elastic" };
            lines.push(("analysis", format!("{space}, {behaviour}")));
        }
        lines
    }

    fn describe_job(&self, lines: &mut Vec<(&str, String)>) -> Result<(), Error> {
        let setup = Setup::first(self)?;
        let mesh = &setup.problem.mesh;
        let memory = figure(setup.memory()? as f64 / 1e6);
        lines.push((
            "size",
            format!(
                "{} elements and {} unknowns at first, on {}; about {memory} MB",
                mesh.cell_count(),
                mesh.dofs(),
                setup.extent()
            ),
        ));
        if let Some((bar, crack)) = self.bar().zip(self.crack.as_ref()) {
            lines.push((
                "size",
                format!("up to {} crack lengths", analysis::schedule(self, bar, crack).len()),
            ));
        }
        if let Specimen::Part(part) = &self.specimen {
            lines.push((
                "sets",
                part.set_names().into_iter().take(10 * MOST_LISTED).collect::<Vec<_>>().join(", "),
            ));
            let tips = mesh.fronts.iter().map(|front| mesh.nodes[front.points[0].node]);
            lines.extend(
                tips.take(MOST_LISTED).map(|at| ("crack", format!("a tip or front at {}", vector(at)))),
            );
        }
        Ok(())
    }

    fn describe_specimen(&self) -> String {
        let Bar { kind, beam, .. } = match &self.specimen {
            Specimen::Bar(bar) => bar,
            Specimen::RoundBar(diameter) => {
                return format!("a smooth round bar {} mm across", figure(*diameter));
            }
            Specimen::Part(part) if part.dimension() == 2 => {
                return format!("{}, {} mm thick", part.describe(), figure(part.thickness));
            }
            Specimen::Part(part) => return part.describe(),
        };
        let [length, height, thickness] = [beam.length, beam.height, beam.thickness].map(figure);
        let notch = beam.notch.map_or("no notch".into(), |notch| {
            let [depth, radius, angle] = [notch.depth, notch.radius, notch.angle.to_degrees()].map(figure);
            let kind = if notch.angle == 0.0 { "U".into() } else { format!("{angle}° V") };
            format!("a {kind} notch {depth} mm deep, of radius {radius} mm")
        });
        match kind {
            BarKind::NotchedBeam => {
                format!("a beam {length} mm long, {height} mm high and {thickness} mm thick, with {notch}")
            }
            BarKind::MiddleTension => format!(
                "a middle-tension panel {} mm wide, {length} mm long and {thickness} mm thick",
                figure(2.0 * beam.height)
            ),
            BarKind::CompactTension => {
                format!("a compact specimen with W = {} mm, {thickness} mm thick", figure(beam.datum()))
            }
            BarKind::ThreePointBend(span) => format!(
                "a bend specimen {height} mm high and {thickness} mm thick on a span of {} mm, with {notch}",
                figure(*span)
            ),
        }
    }

    /// A line for each load, from its minimum to its maximum.
    fn describe_load(&self) -> Vec<String> {
        let load = &self.load;
        let parts = [
            ("bending", load.bending / METRE, "N·m"),
            ("torsion", load.torsion / METRE, "N·m"),
            ("force", load.force, "N"),
        ];
        let line = |(name, peak, unit): (&str, f64, &str)| match load.ratio {
            Some(ratio) => {
                format!(
                    "{name} from {} to {} {unit} (R = {})",
                    figure(ratio * peak),
                    figure(peak),
                    figure(ratio)
                )
            }
            None => format!("{name} of {} {unit}, applied once", figure(peak)),
        };
        let mut lines: Vec<_> = parts.into_iter().filter(|part| part.1 != 0.0).map(line).collect();
        lines.extend(
            self.nominal_stresses()[0]
                .map(|stress| format!("a nominal stress of {} MPa at the maximum", figure(stress))),
        );
        lines.extend(load.applied.iter().take(MOST_LISTED).map(|Applied { set, action }| match *action {
            Action::Force(force) => format!("a force of {} N on {set}", vector(force)),
            Action::Bearing(force) => format!("a pin force of {} N on {set}", vector(force)),
            Action::NodalForce(force) => format!("a force of {} N on each node of {set}", vector(force)),
            Action::Traction(traction) => format!("a traction of {} MPa on {set}", vector(traction)),
            Action::Pressure(pressure) => format!("a pressure of {} MPa on {set}", figure(pressure)),
            Action::Moment(moment) => format!("a moment of {} N·m on {set}", vector(moment / METRE)),
        }));
        lines.extend(
            load.ratio.filter(|_| self.bar().is_none()).map(|ratio| {
                format!("these are the maximum; the minimum is {} times as much", figure(ratio))
            }),
        );
        lines.extend(
            load.sequence
                .as_ref()
                .map(|sequence| format!("{}, repeated as {} cycles", sequence.words, sequence.count())),
        );
        lines.extend(
            load.overloads.iter().map(|(at, cycle)| {
                format!("an overload of {} times the peak at {} mm", cycle.max, figure(*at))
            }),
        );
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
        Some(format!("{shape}, {} mm long{end}", figure(crack.lengths[0])))
    }
}

fn vector(value: glam::DVec3) -> String {
    tuple(&value.to_array())
}

fn describe_support(support: &Support) -> String {
    let axes = ["x", "y", "z"]
        .into_iter()
        .zip(support.displacement)
        .filter_map(|(axis, value)| Some(format!("{axis} = {}", figure(value?))));
    format!(
        "{}{} at {} mm",
        if support.average { "the mean of " } else { "" },
        support.in_deck.as_ref().unwrap_or(&support.set),
        axes.collect::<Vec<_>>().join(", ")
    )
}

fn describe_metal(metal: &Metal) -> String {
    let mut parts = vec![metal.name.clone()];
    parts.push(format!("E = {} MPa, ν = {}", figure(metal.elasticity.young), metal.elasticity.poisson));
    parts.extend(metal.hardening.as_ref().map(|curve| match curve {
        Curve::RambergOsgood { strength, exponent } => {
            format!("K' = {} MPa, n' = {exponent}", figure(*strength))
        }
        _ => "a tabulated curve".into(),
    }));
    parts.extend(metal.flow_stress.map(|stress| format!("flow stress {} MPa", figure(stress))));
    parts.extend(metal.toughness.map(|toughness| format!("J_Ic = {} MPa·m", figure(toughness / METRE))));
    parts.retain(|part| !part.is_empty());
    parts.join(", ")
}
