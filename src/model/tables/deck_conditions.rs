//! A deck's supports and loads in mm, N and MPa.

use super::load_kinds::{Applied, spin_field};
use super::part::{OwnPart, Shape};
use glam::DVec3;
use karb_analysis::figures::{figure, tuple};
use karb_analysis::job::{Action, Distribution, InnerLoad, Load, Support};
use karb_material::Tensor;
use karb_mesh::files::{Condition, Deck};
use karb_mesh::{Locator, Mesh};
use std::cell::OnceCell;
use std::sync::Arc;

/// Millimetres in a metre.
const METRE: f64 = 1000.0;

/// Converts the conditions of one deck.
pub(super) struct Converter<'a> {
    pub deck: &'a Deck,
    mesh: &'a Mesh,
    /// Millimetres and newtons in the deck's units.
    length: f64,
    force: f64,
    /// Made only for a deck that has a field.
    locator: OnceCell<Arc<Locator>>,
}

impl<'a> Converter<'a> {
    /// `None` unless the part comes from a deck.
    pub fn new(part: &'a OwnPart) -> Option<Self> {
        let (Some(deck), Shape::Mesh(mesh)) = (&part.deck, &part.geometry) else { return None };
        Some(Self { deck, mesh, length: part.scale, force: part.force_scale, locator: OnceCell::new() })
    }

    fn locator(&self) -> Arc<Locator> {
        Arc::clone(self.locator.get_or_init(|| Arc::new(Locator::new(self.mesh.clone()))))
    }

    fn stress_unit(&self) -> f64 {
        self.force / self.length.powi(2)
    }

    /// None stand for the whole part.
    fn regions(&self, region: Option<&String>) -> Vec<String> {
        let is_part = |name: &&String| self.mesh.regions[*name].len() < self.mesh.cell_count();
        region.filter(is_part).cloned().into_iter().collect()
    }

    /// The deck's own name for a set.
    fn label<'s>(&'s self, set: &'s String) -> &'s String {
        self.deck.labels.get(set).unwrap_or(set)
    }

    /// A condition, multiplied by a factor.
    pub fn convert(&self, condition: &Condition, factor: f64) -> Applied {
        let on = |set: &String, action: Action, words: String| Applied {
            outer: Some(Load::on(set, action)),
            words: format!("{words} {}", self.label(set)),
            ..Applied::default()
        };
        let within = |load: InnerLoad, mut words: String| {
            words.extend(load.regions().iter().map(|region| format!(" in {}", self.label(region))));
            Applied { inner: Some(load), words, ..Applied::default() }
        };
        match condition {
            &Condition::Displacement { ref set, motion, frame, value } => {
                let label = Some(self.label(set).clone());
                let frame = frame.map(|frame| frame.scaled(self.length));
                let mut support = Support { label, frame, by_node: true, ..Support::moved(set, [None; 3]) };
                match motion {
                    ..3 => support.displacement[motion] = Some(value * self.length * factor + 0.0),
                    _ => support.rotation[motion - 3] = Some(value * factor + 0.0),
                }
                Applied { moved: Some(support), ..Applied::default() }
            }
            &Condition::NodalForce(ref set, motion @ ..3, value) => {
                let force = DVec3::AXES[motion] * value * self.force * factor;
                on(
                    set,
                    Action::NodalForce(force),
                    format!("a force of {} N on each node of", tuple(&force.to_array())),
                )
            }
            Condition::NodalForce(set, motion, value) => {
                let moment = DVec3::AXES[motion - 3] * *value * self.force * self.length * factor;
                on(
                    set,
                    Action::Moment(moment),
                    format!("a moment of {} N·m on", tuple(&(moment / METRE).to_array())),
                )
            }
            Condition::Pressure(set, value) => {
                let pressure = value * self.stress_unit() * factor;
                on(
                    set,
                    Action::Pressure(Distribution::new(move |_| pressure)),
                    format!("a pressure of {} MPa on", figure(pressure)),
                )
            }
            Condition::Traction(set, value) => {
                let traction = *value * self.stress_unit() * factor;
                on(
                    set,
                    Action::traction(move |_| traction),
                    format!("a traction of {} MPa on", tuple(&traction.to_array())),
                )
            }
            Condition::Gravity(region, value) => {
                let (regions, gravity) = (self.regions(Some(region)), *value * self.length * factor);
                let words = format!("an acceleration of {} mm/s²", tuple(&gravity.to_array()));
                within(InnerLoad::Acceleration { regions, field: Distribution::new(move |_| gravity) }, words)
            }
            &Condition::Spin { ref region, squared, axis: [through, axis] } => {
                let (speed, times) = match squared * factor {
                    squared if squared < 0.0 => ((-squared).sqrt(), -1.0),
                    squared => (squared.sqrt(), 1.0),
                };
                let (field, words) = spin_field(speed, [through * self.length, axis], times);
                within(InnerLoad::Acceleration { regions: self.regions(Some(region)), field }, words)
            }
            Condition::Heat(region, rises) => {
                let rise =
                    Distribution::on_mesh(self.locator(), rises.iter().map(|rise| rise * factor).collect());
                let regions = self.regions(region.as_ref());
                within(InnerLoad::Temperature { regions, rise }, "the deck's rise in temperature".into())
            }
        }
    }

    /// The deck's initial stress, if it has one. On its own mesh that may jump from cell to cell; on another it is smooth.
    pub fn initial_stress(&self) -> Option<InnerLoad> {
        if self.deck.initial_stress.is_empty() {
            return None;
        }
        let (mesh, shape) = (self.mesh, self.mesh.shape);
        let (mut at_points, mut sums) = (Vec::new(), vec![(Tensor::ZERO, 0.0); mesh.nodes.len()]);
        for (nodes, corners) in mesh.cells().zip(self.deck.initial_stress.chunks(shape.corners())) {
            let stress_at = |at: [f64; 4]| {
                let weighted = corners.iter().zip(at).map(|(&corner, share)| Tensor::new(corner) * share);
                weighted.fold(Tensor::ZERO, |sum, own| sum + own) * self.stress_unit()
            };
            at_points.extend(shape.stress_points().map(|point| stress_at(point.at)));
            for (place, &node) in nodes.iter().enumerate() {
                sums[node] = (sums[node].0 + stress_at(shape.node_position(place)), sums[node].1 + 1.0);
            }
        }
        let means = sums.into_iter().map(|(sum, count): (Tensor, f64)| sum * count.max(1.0).recip());
        let stress = Distribution::on_mesh(self.locator(), means.collect());
        Some(InnerLoad::ResidualStress { stress, histories: None, at_points: Some(at_points.into()) })
    }
}
