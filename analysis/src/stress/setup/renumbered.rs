//! The joints of a part's first mesh, on a mesh that was made anew round its cracks.
//!
//! A new node between bound ones moves as the first mesh would there. A bound node that the new mesh lacks stays an unknown,
//! as a reference point does. So each new node has one equation, and every motion that the joints allowed is still allowed.

use super::fault::{Fault, Subject};
use crate::figures::place;
use glam::DVec3;
use karb_mesh::files::HeldSet;
use karb_mesh::flaw::Origin;
use karb_mesh::joints::{BETWEEN, Equation, Freedom, Joints};
use karb_mesh::{Face, Mesh};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

/// In a plane, a node lies on an edge if it is this close to it, as a share of that edge's length.
const ON_EDGE: f64 = 1e-3;
/// It is a node of that edge if it has this share in it.
const WHOLE: f64 = 1.0 - 1e-6;

/// A node depends on a parent in which it has more than this share.
const TRACE: f64 = 1e-3;

/// Where the nodes of a plane mesh lie on those sides and nodes of the first that are bound.
pub(super) fn plane_origins(mesh: &Mesh, first_mesh: &Mesh, joints: &Joints) -> Vec<Origin> {
    let kept = joints
        .bound
        .iter()
        .map(|&old| Origin { node: mesh.nearest(first_mesh.nodes[old]), parents: vec![(old, 1.0)] });
    let mut origins: Vec<_> = kept.collect();
    let sides: Vec<Face> = first_mesh.surface(|node| joints.bound.binary_search(&node).is_ok());
    let nodes: Vec<_> = mesh.surface(|_| true).into_iter().flat_map(|face| mesh.face_nodes(face)).collect();
    let places: Vec<_> = nodes.iter().map(|&node| mesh.nodes[node]).collect();
    for (&node, foot) in nodes.iter().zip(first_mesh.feet(&sides, &places)) {
        let is_new = foot.parents.iter().all(|parent| parent.1 < WHOLE);
        if is_new && foot.at.distance(mesh.nodes[node]) <= ON_EDGE * foot.size {
            origins.push(Origin { node, parents: foot.parents });
        }
    }
    origins
}

/// The nodes of bound faces that are in no equation of the user's. A new face needs no holding at such a node that it lacks,
/// which may lie just under it.
fn only_held_on_faces(first_mesh: &Mesh, joints: &Joints) -> BTreeSet<usize> {
    let faces = first_mesh.surface(|node| joints.bound.binary_search(&node).is_ok());
    let mut nodes: BTreeSet<_> = faces.into_iter().flat_map(|face| first_mesh.face_nodes(face)).collect();
    for equation in joints.equations.iter().filter(|own| &*own.source != BETWEEN) {
        for term in &equation.terms {
            if let Freedom::Node(node, _) = term.0 {
                nodes.remove(&node);
            }
        }
    }
    nodes
}

/// What the bound nodes of the first mesh have become.
pub(super) struct Renumbered<'a> {
    pub first_mesh: &'a Mesh,
    joints: &'a Joints,
    /// The new node of each old one that is still there.
    kept: HashMap<usize, usize>,
    /// The parents of each new node that lies between bound ones.
    followers: BTreeMap<usize, Vec<(usize, f64)>>,
    /// The old nodes that stay unknowns of their own: those that the followers depend on, and the others of their faces.
    leaders: BTreeSet<usize>,
}

impl<'a> Renumbered<'a> {
    pub fn new(first_mesh: &'a Mesh, origins: &[Origin], joints: &'a Joints) -> Self {
        let is_bound = |parent: &(usize, f64)| joints.bound.binary_search(&parent.0).is_ok();
        let mut among_bound: Vec<_> = origins.iter().filter(|own| own.parents.iter().all(is_bound)).collect();
        // A node on a border has several origins, which agree only roughly. That on the edge itself counts.
        among_bound.sort_by_key(|origin| (origin.node, origin.parents.len()));
        among_bound.dedup_by_key(|origin| origin.node);

        let (mut kept, mut followers) = (HashMap::new(), BTreeMap::new());
        for Origin { node, parents } in among_bound {
            if let [(old, _)] = parents[..] {
                kept.entry(old).or_insert(*node);
            } else {
                followers.insert(*node, parents.clone());
            }
        }
        let parents = followers.values().flatten();
        let mut leaders: BTreeSet<_> =
            parents.filter(|parent| parent.1.abs() > TRACE).map(|parent| parent.0).collect();
        if !leaders.is_empty() {
            leaders.extend(only_held_on_faces(first_mesh, joints));
        }
        Self { first_mesh, joints, kept, followers, leaders }
    }

    /// A sum of motions of the first mesh, in those of the new one.
    pub fn terms(
        &self,
        mesh: &Mesh,
        old: impl IntoIterator<Item = (Freedom, f64)>,
    ) -> Result<Vec<(Freedom, f64)>, Fault> {
        let mut terms = Vec::new();
        for (freedom, weight) in old {
            match freedom {
                Freedom::Node(node, axis) if self.kept.contains_key(&node) => {
                    terms.push((Freedom::Node(self.kept[&node], axis), weight));
                }
                Freedom::Node(node, axis) if self.leaders.contains(&node) => {
                    terms.push((Freedom::Point(self.joints.points.len() + node, axis), weight));
                }
                Freedom::Node(node, axis) => {
                    let shares = self.within(mesh, node)?.into_iter();
                    terms.extend(shares.map(|(new, share)| (Freedom::Node(new, axis), weight * share)));
                }
                Freedom::Point(..) => terms.push((freedom, weight)),
            }
        }
        Ok(terms)
    }

    /// Whether an old node is bound, and is no node of the new mesh. To hold it takes an equation.
    pub fn is_lost(&self, old: usize) -> bool {
        self.joints.bound.binary_search(&old).is_ok() && !self.kept.contains_key(&old)
    }

    /// The new nodes round an old one that is bound by itself, with their shares in it.
    fn within(&self, mesh: &Mesh, old: usize) -> Result<Vec<(usize, f64)>, Fault> {
        let at = self.first_mesh.nodes[old];
        mesh.interpolation(at).ok_or_else(|| {
            let at = place(&at.to_array());
            let problem = format!("a crack comes too close to the node at {at}, which is in an equation");
            Fault::new(problem, "refine the mesh there, or join whole faces by a [[link]]")
                .of(Subject::Cracks)
        })
    }

    /// The part's equations, and those of the followers.
    pub fn equations(&self, mesh: &Mesh) -> Result<Vec<Equation>, Fault> {
        let mut equations = Vec::new();
        for equation in &self.joints.equations {
            equations.push(Equation {
                terms: self.terms(mesh, equation.terms.iter().copied())?,
                ..equation.clone()
            });
        }

        let source: Arc<str> = BETWEEN.into();
        for (&node, parents) in &self.followers {
            for axis in 0..mesh.shape.dimension() {
                let led = parents.iter().map(|&(parent, share)| (Freedom::Node(parent, axis), -share));
                let mut terms = self.terms(mesh, led)?;
                terms.push((Freedom::Node(node, axis), 1.0));
                equations.push(Equation { terms, stiffness: None, source: source.clone() });
            }
        }
        Ok(equations)
    }

    /// The shares of the new nodes in the reaction of a set whose nodes are bound.
    pub fn reaction_shares(&self, set: &HeldSet) -> HeldSet {
        let mut old: BTreeMap<usize, DVec3> = BTreeMap::new();
        set.shares.iter().for_each(|&(node, share)| *old.entry(node).or_default() += share);
        let kept = old.iter().filter_map(|(node, &share)| Some((*self.kept.get(node)?, share)));
        let of_follower = |(&node, parents): (&usize, &Vec<(usize, f64)>)| {
            (node, parents.iter().filter_map(|(parent, weight)| Some(weight * old.get(parent)?)).sum())
        };
        let mut carried = set.clone();
        carried.shares = kept.chain(self.followers.iter().map(of_follower)).collect();
        carried
    }
}
