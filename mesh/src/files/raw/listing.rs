//! The nodes, elements and groups that a file lists.

use crate::Shape;
use crate::files::ReadError;
use glam::DVec3;
use std::collections::BTreeMap;

/// A mesh as a file has it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Raw {
    pub nodes: Vec<DVec3>,
    pub elements: Vec<Element>,
    pub groups: BTreeMap<String, Group>,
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
    /// Corners, then any mid-side nodes in the order of [`Shape`], then any centre.
    pub nodes: Vec<usize>,
    /// Elements of one block usually run the same way round, which tells the culprit of a fold.
    pub block: usize,
}

impl Element {
    pub(super) fn is_linear(&self) -> bool {
        self.nodes.len() == self.kind.corners()
    }

    pub(super) fn folded(&self) -> ReadError {
        ReadError::new(format!("element {} is folded, flat or inside out", self.label), "mend or remesh it")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Point,
    Line,
    Triangle,
    Quadrilateral,
    Tetrahedron,
}

impl Kind {
    pub fn dimension(self) -> usize {
        match self {
            Self::Point => 0,
            Self::Line => 1,
            Self::Triangle | Self::Quadrilateral => 2,
            Self::Tetrahedron => 3,
        }
    }

    pub(super) fn corners(self) -> usize {
        match self {
            Self::Point => 1,
            Self::Line => 2,
            Self::Triangle => 3,
            Self::Quadrilateral | Self::Tetrahedron => 4,
        }
    }

    pub(super) fn edges(self) -> &'static [[usize; 2]] {
        match self {
            Self::Point => &[],
            Self::Line => Shape::Line3.edges(),
            Self::Triangle => Shape::Triangle6.edges(),
            Self::Quadrilateral => &[[0, 1], [1, 2], [2, 3], [3, 0]],
            Self::Tetrahedron => Shape::Tetrahedron10.edges(),
        }
    }
}
