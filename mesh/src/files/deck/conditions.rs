//! From a step's supports and loads to conditions on sets of the mesh, with the nodes that karb added.

use super::contents::{Condition, Deck, HeldSet};
use super::forces::{self, Surroundings};
use super::loading::{Dof, Loading, Target};
use crate::Face;
use crate::files::raw::Converted;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A condition before it has a set. The values are bits, so that equal ones are found.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Action {
    Support { axis: usize },
    Displacement { axis: usize, value: u64 },
    Force { axis: usize, value: u64 },
    Pressure { value: u64 },
}

/// What one action acts on, under one of the deck's names.
struct Gathered {
    label: String,
    action: Action,
    nodes: Vec<usize>,
    faces: Vec<Face>,
}

/// Gathers nodes and faces of one action and name into one set, in the order of their first mention.
#[derive(Default)]
struct Gathering {
    sets: Vec<Gathered>,
    places: HashMap<(String, Action), usize>,
}

impl Gathering {
    fn set(&mut self, label: &str, action: Action) -> &mut Gathered {
        let place = *self.places.entry((label.to_owned(), action)).or_insert(self.sets.len());
        if place == self.sets.len() {
            self.sets.push(Gathered {
                label: label.to_owned(),
                action,
                nodes: Vec::new(),
                faces: Vec::new(),
            });
        }
        &mut self.sets[place]
    }
}

/// Gives a deck its conditions, and the mesh their sets. `material_of` numbers the material of each cell.
pub(super) fn place(loading: &Loading, part: &mut Converted, material_of: &[usize], deck: &mut Deck) {
    let mut gathering = Gathering::default();
    let held = gather_supports(loading, part, &mut gathering);
    deck.held_sets = held_sets(loading, part);

    let mut forces = BTreeMap::new();
    let mut labels = HashMap::new();
    let mut pressures: BTreeMap<Face, f64> = BTreeMap::new();
    for (target, load) in loading.loads.iter().filter(|(_, load)| load.value != 0.0) {
        match *target {
            Target::Node(dof) => {
                forces.insert(dof, load.value);
                labels.insert(dof.node, load.label.as_str());
            }
            Target::ElementFace(face) | Target::SurfaceFace(face) => {
                *pressures.entry(face).or_default() += load.value * deck.thickness.unwrap_or(1.0);
                gathering.set(&load.label, Action::Pressure { value: load.value.to_bits() }).faces.push(face);
            }
        }
    }

    let surroundings = Surroundings {
        part,
        held: &held,
        displacements: &loading.displacements,
        elastic: elastic(deck),
        pressures: &pressures,
        material_of,
    };
    for (Dof { node, axis }, value) in forces::raise(&forces, &surroundings, &mut deck.notes) {
        let parents = part.as_added(node).into_iter().flat_map(|added| &added.parents);
        let label =
            labels.get(&node).or_else(|| parents.into_iter().find_map(|(parent, _)| labels.get(parent)));
        let action = Action::Force { axis, value: value.to_bits() };
        gathering.set(label.unwrap_or(&"nodes"), action).nodes.push(node);
    }

    for (index, gathered) in gathering.sets.into_iter().enumerate() {
        add_condition(index + 1, gathered, part, deck);
    }
}

/// The constants of [`Surroundings::elastic`].
fn elastic(deck: &Deck) -> Option<[f64; 2]> {
    let [young, poisson] = deck.materials.first()?.elastic.filter(|[_, poisson]| poisson.abs() < 1.0)?;
    let stiffness = young * deck.thickness.unwrap_or(1.0);
    Some(match deck.plane_strain {
        Some(true) => [stiffness / (1.0 - poisson * poisson), poisson / (1.0 - poisson)],
        _ => [stiffness, poisson],
    })
}

/// An added node is held where all its parents are, and moves as the deck's element would there. Returns all that
/// is held.
fn gather_supports(loading: &Loading, part: &Converted, gathering: &mut Gathering) -> BTreeSet<Dof> {
    let mut labels: BTreeMap<Dof, Vec<&str>> = BTreeMap::new();
    for (label, dofs) in &loading.held {
        for &dof in dofs {
            labels.entry(dof).or_default().push(label);
        }
    }
    let action = |axis: usize, value: f64, is_load: bool| {
        if is_load { Action::Displacement { axis, value: value.to_bits() } } else { Action::Support { axis } }
    };

    for (dof, &value) in &loading.displacements {
        for label in &labels[dof] {
            gathering.set(label, action(dof.axis, value, value != 0.0)).nodes.push(dof.node);
        }
    }

    let mut held: BTreeSet<_> = labels.keys().copied().collect();
    for added in &part.added {
        for axis in 0..part.mesh.shape.dimension() {
            let parents = || added.parents.iter().map(|&(node, weight)| (Dof { node, axis }, weight));
            if !parents().all(|(parent, _)| labels.contains_key(&parent)) {
                continue;
            }
            let Some((first, _)) = parents().next() else { continue };

            // Summed as differences, equal displacements stay equal to the last bit, and so in one set.
            let moved = |parent: Dof| loading.displacements[&parent];
            let change: f64 = parents().map(|(parent, weight)| weight * (moved(parent) - moved(first))).sum();
            let action =
                action(axis, moved(first) + change, parents().any(|(parent, _)| moved(parent) != 0.0));

            let mut shared = labels[&first].clone();
            shared.retain(|label| parents().all(|(parent, _)| labels[&parent].contains(label)));
            if shared.is_empty() {
                shared.push(labels[&first][0]);
            }
            for label in shared {
                gathering.set(label, action).nodes.push(added.node);
            }
            held.insert(Dof { node: added.node, axis });
        }
    }
    held
}

/// The reaction at a node of the deck is the work of all reactions on that node's shape function.
fn held_sets(loading: &Loading, part: &Converted) -> Vec<HeldSet> {
    let mut sets = Vec::new();
    for (name, dofs) in &loading.held {
        for axis in 0..part.mesh.shape.dimension() {
            let mut shares = Vec::new();
            for dof in dofs.iter().filter(|dof| dof.axis == axis) {
                shares.push((dof.node, 1.0));
                for added in part.added_beside(dof.node) {
                    let is_held =
                        |&(node, _): &(usize, f64)| loading.displacements.contains_key(&Dof { node, axis });
                    if added.parents.iter().all(is_held) {
                        let own = added.parents.iter().filter(|(parent, _)| *parent == dof.node);
                        shares.extend(own.map(|&(_, weight)| (added.node, weight)));
                    }
                }
            }
            if !shares.is_empty() {
                sets.push(HeldSet { name: name.clone(), axis, shares });
            }
        }
    }
    sets
}

fn add_condition(number: usize, gathered: Gathered, part: &mut Converted, deck: &mut Deck) {
    let Gathered { label, action, mut nodes, faces } = gathered;
    let keyword = match action {
        Action::Support { .. } | Action::Displacement { .. } => "boundary",
        Action::Force { .. } => "cload",
        Action::Pressure { .. } => "dload",
    };
    let set = format!("{label} ({keyword} {number})");

    nodes.extend(faces.iter().flat_map(|&face| part.mesh.face_nodes(face)));
    nodes.sort_unstable();
    nodes.dedup();
    part.mesh.sets.insert(set.clone(), nodes);
    if !faces.is_empty() {
        part.mesh.surfaces.insert(set.clone(), faces);
    }

    deck.labels.insert(set.clone(), label);
    deck.conditions.push(match action {
        Action::Support { axis } => Condition::Support(set, axis),
        Action::Displacement { axis, value } => Condition::Displacement(set, axis, f64::from_bits(value)),
        Action::Force { axis, value } => Condition::NodalForce(set, axis, f64::from_bits(value)),
        Action::Pressure { value } => Condition::Pressure(set, f64::from_bits(value)),
    });
}
