//! The nodes, elements and groups that a file lists.

use super::interpolation::MOST_NODES;
use super::kind::Kind;
use crate::files::ReadError;
use glam::DVec3;
use std::collections::BTreeMap;

/// A mesh as a file has it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Raw {
    pub nodes: Vec<DVec3>,
    pub elements: Vec<Element>,
    pub groups: BTreeMap<String, Group>,
    /// Whether it is the section of a ring, which a lopsided cut of its quadrilaterals would dish.
    pub is_revolved: bool,
}

impl Raw {
    /// The group of a name, which is made if need be.
    pub fn group(&mut self, name: &str) -> &mut Group {
        self.groups.entry(name.to_owned()).or_default()
    }

    /// The highest dimension of any element. Those of that dimension make up the part.
    pub fn dimension(&self) -> usize {
        self.elements.iter().map(|element| element.kind.dimension()).max().unwrap_or(0)
    }
}

/// What a file puts under one name. It becomes the set of its nodes and faces, or else of its elements' nodes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Group {
    pub nodes: Vec<usize>,
    pub elements: Vec<usize>,
    /// Faces, each as an element and its corners there.
    pub faces: Vec<(usize, Vec<usize>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Element {
    /// The number in the file.
    pub label: u64,
    pub kind: Kind,
    /// Corners, then any mid-side nodes in the order of [`Kind::edges`], then any of [`Kind::centres`].
    pub nodes: Vec<usize>,
    /// Elements of one block usually run the same way round, which tells the culprit of a fold.
    pub block: usize,
}

impl Element {
    pub(super) fn is_linear(&self) -> bool {
        self.nodes.len() == self.kind.corners()
    }

    pub fn corners(&self) -> &[usize] {
        &self.nodes[..self.kind.corners()]
    }

    /// The node in the middle of a nine-node quadrilateral or a 27-node hexahedron.
    pub(super) fn centre(&self) -> Option<usize> {
        let may_have = matches!(self.kind, Kind::Quadrilateral | Kind::Hexahedron);
        self.nodes.get(self.kind.corners_and_edges()).copied().filter(|_| may_have)
    }

    /// The positions of its nodes, padded with zeros.
    pub(super) fn positions(&self, all: &[DVec3]) -> [DVec3; MOST_NODES] {
        std::array::from_fn(|local| self.nodes.get(local).map_or(DVec3::ZERO, |&node| all[node]))
    }

    /// How many nodes a solid has on a side with four corners.
    pub(super) fn nodes_on_quadrilateral(&self) -> usize {
        if self.is_linear() { 4 } else { 8 + usize::from(self.nodes.len() > self.kind.corners_and_edges()) }
    }

    /// A side of a solid, as an element.
    pub fn side(&self, side: usize) -> Self {
        let corners = self.kind.sides()[side];
        let kind = if corners.len() == 4 { Kind::Quadrilateral } else { Kind::Triangle };
        let middles = kind.edges().iter().filter_map(|&[a, b]| self.kind.middle(corners[a], corners[b]));
        let centre = self.kind.centres().position(|own| own == corners);

        let mut locals = corners.to_vec();
        if !self.is_linear() {
            locals.extend(middles.chain(centre.map(|centre| self.kind.corners_and_edges() + centre)));
        }
        let nodes = locals.into_iter().filter_map(|local| self.nodes.get(local).copied()).collect();
        Self { kind, nodes, ..*self }
    }

    pub(super) fn folded(&self) -> ReadError {
        ReadError::new(format!("element {} is folded, flat or inside out", self.label), "mend or remesh it")
    }
}
