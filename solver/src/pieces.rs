//! The pieces of a mesh, and the assemblies that ties and constraints make of them.

use crate::problem::Problem;
use glam::DVec3;
use karb_mesh::DisjointSets;

/// A mesh of more pieces than this is broken, and the nodes that they share do not count as joints.
const MOST_PINNED: usize = 100;

/// A weighted sum of displacements that something keeps from changing freely.
pub(crate) type Restraint = Vec<(usize, DVec3)>;

/// Pieces that restraints or shared nodes join.
#[derive(Default)]
pub(crate) struct Assembly {
    pub pieces: Vec<Vec<usize>>,
    /// Those on its nodes, but for the fixed ones.
    pub restraints: Vec<Restraint>,
}

impl Problem {
    /// Its two-way ties and its constraints.
    pub fn restraints(&self) -> impl Iterator<Item = Restraint> {
        let ties = self.ties.iter().filter(|tie| !tie.one_way).map(|tie| tie.terms.clone());
        ties.chain(self.constraints.iter().map(|constraint| self.gap_of(constraint)))
    }

    pub(crate) fn assemblies(&self) -> Vec<Assembly> {
        let pieces = self.mesh.pieces();
        let (mut piece_of, mut joined) =
            (vec![usize::MAX; self.mesh.nodes.len()], DisjointSets::new(pieces.len()));
        for (number, nodes) in pieces.iter().enumerate() {
            for &node in nodes {
                if piece_of[node] < number && pieces.len() <= MOST_PINNED {
                    joined.join(piece_of[node], number);
                }
                piece_of[node] = number;
            }
        }
        let restraints: Vec<_> = self.restraints().filter(|terms| !terms.is_empty()).collect();
        for terms in &restraints {
            terms.iter().for_each(|term| joined.join(piece_of[terms[0].0], piece_of[term.0]));
        }

        let mut assemblies: Vec<_> = pieces.iter().map(|_| Assembly::default()).collect();
        for (number, nodes) in pieces.into_iter().enumerate() {
            assemblies[joined.lowest(number)].pieces.push(nodes);
        }
        for terms in restraints {
            assemblies[joined.lowest(piece_of[terms[0].0])].restraints.push(terms);
        }
        assemblies.retain(|assembly| !assembly.pieces.is_empty());
        assemblies
    }
}
