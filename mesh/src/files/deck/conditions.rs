//! From a run of steps to conditions on sets of the mesh, with the nodes that karb added.

use super::basis;
use super::contents::{Condition, Deck, DeckStage, Plane};
use super::forces::{self, Surroundings};
use super::joining::Joining;
use super::loading::{Dof, Target, Values};
use super::steps::Run;
use super::supports::{self, Held};
use crate::Face;
use crate::files::raw::Converted;
use glam::DVec3;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A condition before it has a set. The values are bits, so that equal ones are found.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Action {
    Displacement { axis: usize, frame: Option<usize>, value: u64 },
    Force { axis: usize, value: u64 },
    Pressure { value: u64 },
    Traction { axis: usize, value: u64 },
    Gravity { axis: usize, value: u64 },
    Spin { axis: usize, value: u64 },
}

/// What one action acts on, under one of the deck's names.
struct Gathered {
    label: String,
    action: Action,
    nodes: Vec<usize>,
    faces: Vec<Face>,
    cells: Vec<usize>,
}

/// Gathers nodes, faces and cells of one action and name into one set, in the order of their first mention.
#[derive(Default)]
struct Gathering<'a> {
    sets: Vec<Gathered>,
    places: HashMap<(&'a str, Action), usize>,
}

impl<'a> Gathering<'a> {
    fn set(&mut self, label: &'a str, action: Action) -> &mut Gathered {
        let place = *self.places.entry((label, action)).or_insert(self.sets.len());
        if place == self.sets.len() {
            let (nodes, faces, cells) = Default::default();
            self.sets.push(Gathered { label: label.to_owned(), action, nodes, faces, cells });
        }
        &mut self.sets[place]
    }

    /// The supports that stay still, or those that move with their values in one pattern.
    fn hold(&mut self, held: &BTreeMap<Dof, Held<'a>>, pattern: Option<usize>) {
        for (dof, own) in held.iter().filter(|own| own.1.values.is_some() == pattern.is_some()) {
            let value = own.values.as_ref().zip(pattern).map_or(0.0, |(values, pattern)| values[pattern]);
            for label in &own.labels {
                self.set(
                    label,
                    Action::Displacement { axis: dof.axis, frame: own.frame, value: value.to_bits() },
                )
                .nodes
                .push(dof.node);
            }
        }
    }
}

/// What conditions are put on.
pub(super) struct Placing<'a> {
    pub part: &'a mut Converted,
    pub joining: &'a mut Joining,
    /// A number for the material of each cell.
    pub material_of: &'a [usize],
    pub load_axes: &'a [[DVec3; 2]],
    /// The region of each law of expansion; none if the whole part has one law.
    pub heated_regions: &'a [String],
    pub deck: &'a mut Deck,
}

impl Placing<'_> {
    /// Gives the mesh the sets of a run's conditions.
    pub fn stage(&mut self, run: &Run) -> DeckStage {
        let (patterns, factors) = basis::patterns(&run.values);
        let held = supports::held(run, &patterns, self.joining, self.part);
        let is_local = |own: &(&Dof, &Held)| own.1.frame.is_some() && own.0.node < self.part.mesh.nodes.len();
        self.joining.bound.extend(held.iter().filter(is_local).map(|own| own.0.node));

        let mut stage = DeckStage {
            held_sets: supports::held_sets(run, &held, self.joining, self.part),
            ..DeckStage::default()
        };
        let mut still = Gathering::default();
        still.hold(&held, None);
        stage.supports = self.conditions(still);
        for (number, values) in patterns.iter().enumerate() {
            let mut gathering = Gathering::default();
            gathering.hold(&held, Some(number));
            self.gather_loads(run, values, &held, &mut gathering);
            stage.patterns.push([self.conditions(gathering), self.heat(values)].concat());
        }
        stage.states.clone_from(&run.states);
        stage.states.iter_mut().zip(factors).for_each(|(state, own)| state.factors = own);
        stage
    }

    fn gather_loads<'r>(
        &mut self,
        run: &'r Run,
        values: &Values,
        held: &BTreeMap<Dof, Held>,
        gathering: &mut Gathering<'r>,
    ) {
        let (part, nodes) = (&*self.part, self.part.mesh.nodes.len());
        let (mut forces, mut labels, mut pressures) = (BTreeMap::new(), HashMap::new(), BTreeMap::new());
        for (target, &value) in values.range(..Target::Temperature(0)).filter(|own| *own.1 != 0.0) {
            let (label, bits) = (&*run.labels[target], value.to_bits());
            match *target {
                Target::Node(dof) => {
                    let force = self.joining.direction(dof, part) * value;
                    for axis in (0..3).filter(|&axis| {
                        force[axis] != 0.0 && (dof.node >= nodes || axis < part.mesh.shape.dimension())
                    }) {
                        *forces.entry(Dof { node: dof.node, axis: axis + dof.axis / 3 * 3 }).or_default() +=
                            force[axis];
                    }
                    labels.insert(dof.node, label);
                }
                Target::ElementFace(face) | Target::SurfaceFace(face) => {
                    *pressures.entry(face).or_default() += value * self.deck.thickness.unwrap_or(1.0);
                    gathering.set(label, Action::Pressure { value: bits }).faces.push(face);
                }
                Target::Traction(face, axis) => {
                    gathering.set(label, Action::Traction { axis, value: bits }).faces.push(face)
                }
                Target::Gravity(element, axis) => {
                    gathering
                        .set(label, Action::Gravity { axis, value: bits })
                        .cells
                        .extend(&part.cells_of[element]);
                }
                Target::Spin(element, axis) => {
                    gathering
                        .set(label, Action::Spin { axis, value: bits })
                        .cells
                        .extend(&part.cells_of[element]);
                }
                _ => {}
            }
        }

        let on_points = forces.split_off(&Dof { node: nodes, axis: 0 });
        let is_plain = |own: &(&Dof, &Held)| own.1.frame.is_none() && own.0.node < nodes;
        let plain: BTreeSet<_> = held.iter().filter(is_plain).map(|own| *own.0).collect();
        let moved = |&dof: &Dof| (dof, values.get(&Target::Held(dof)).copied().unwrap_or(0.0));
        let surroundings = Surroundings {
            part,
            held: &plain,
            displacements: &plain.iter().filter(|dof| part.as_added(dof.node).is_none()).map(moved).collect(),
            elastic: elastic(self.deck),
            pressures: &pressures,
            material_of: self.material_of,
        };
        let mut notes = Vec::new();
        for (Dof { node, axis }, value) in
            forces::raise(&forces, &surroundings, &mut notes).into_iter().chain(on_points)
        {
            let parents = part.as_added(node).into_iter().flat_map(|added| &added.parents);
            let label =
                labels.get(&node).or_else(|| parents.into_iter().find_map(|(parent, _)| labels.get(parent)));
            gathering
                .set(label.unwrap_or(&"nodes"), Action::Force { axis, value: value.to_bits() })
                .nodes
                .push(node);
        }
        notes.retain(|note| !self.deck.notes.contains(note));
        self.deck.notes.extend(notes);
    }

    fn heat(&self, values: &Values) -> Vec<Condition> {
        let mut rises: BTreeMap<usize, Vec<f64>> = BTreeMap::new();
        for (target, &rise) in values.range(Target::Heat(0, 0)..) {
            if let Target::Heat(law, node) = *target {
                rises.entry(law).or_insert_with(|| vec![0.0; self.part.mesh.nodes.len()])[node] = rise;
            }
        }
        rises
            .into_iter()
            .map(|(law, rises)| Condition::Heat(self.heated_regions.get(law).cloned(), rises))
            .collect()
    }

    /// A reference point has a condition of its own.
    fn conditions(&mut self, gathering: Gathering) -> Vec<Condition> {
        let (mut conditions, count) = (Vec::new(), self.part.mesh.nodes.len());
        for mut gathered in gathering.sets {
            let keyword = match gathered.action {
                Action::Displacement { .. } => "boundary",
                Action::Force { .. } => "cload",
                _ => "dload",
            };
            let name = |deck: &mut Deck| {
                let set = format!("{} ({keyword} {})", gathered.label, deck.labels.len() + 1);
                deck.labels.insert(set.clone(), gathered.label.clone());
                set
            };
            for point in gathered.nodes.extract_if(.., |node| *node >= count) {
                let set = name(self.deck);
                self.joining.joints.points[point - count].names.push(set.clone());
                conditions.push(self.condition(set, gathered.action));
            }

            let mut nodes = std::mem::take(&mut gathered.nodes);
            nodes.extend(gathered.faces.iter().flat_map(|&face| self.part.mesh.face_nodes(face)));
            if nodes.is_empty() && gathered.cells.is_empty() {
                continue;
            }
            let (set, mesh) = (name(self.deck), &mut self.part.mesh);
            if gathered.cells.is_empty() {
                nodes.sort_unstable();
                nodes.dedup();
                mesh.sets.insert(set.clone(), nodes);
            } else {
                gathered.cells.sort_unstable();
                mesh.regions.insert(set.clone(), gathered.cells);
            }
            if !gathered.faces.is_empty() {
                mesh.surfaces.insert(set.clone(), gathered.faces);
            }
            conditions.push(self.condition(set, gathered.action));
        }
        conditions
    }

    fn condition(&self, set: String, action: Action) -> Condition {
        let along = |axis: usize, value: u64| DVec3::AXES[axis] * f64::from_bits(value);
        match action {
            Action::Displacement { axis, frame, value } => {
                let frame = frame.map(|own| self.joining.frames[own]);
                Condition::Displacement { set, motion: axis, frame, value: f64::from_bits(value) }
            }
            Action::Force { axis, value } => Condition::NodalForce(set, axis, f64::from_bits(value)),
            Action::Pressure { value } => Condition::Pressure(set, f64::from_bits(value)),
            Action::Traction { axis, value } => Condition::Traction(set, along(axis, value)),
            Action::Gravity { axis, value } => {
                Condition::Gravity(set, self.load_axes[axis][1] * f64::from_bits(value))
            }
            Action::Spin { axis, value } => {
                Condition::Spin { region: set, squared: f64::from_bits(value), axis: self.load_axes[axis] }
            }
        }
    }
}

/// The constants of [`Surroundings::elastic`].
fn elastic(deck: &Deck) -> Option<[f64; 2]> {
    let [young, poisson] = deck.materials.first()?.elastic.filter(|[_, poisson]| poisson.abs() < 1.0)?;
    let stiffness = young * deck.thickness.unwrap_or(1.0);
    match deck.plane {
        Some(Plane::Axisymmetric) => None,
        Some(Plane::Strain) => Some([stiffness / (1.0 - poisson * poisson), poisson / (1.0 - poisson)]),
        _ => Some([stiffness, poisson]),
    }
}
