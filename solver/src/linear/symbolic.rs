//! The assembly tree of a multifrontal factorisation.

use crate::graph::Graph;
use std::ops::Range;

/// A stretch of a child's boundary that is also consecutive in its parent's front, in unknowns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub child: usize,
    pub parent: usize,
    pub length: usize,
}

/// Consecutive nodes that are eliminated together.
#[derive(Debug)]
pub(super) struct Supernode {
    pub pivots: Range<usize>,
    /// The later nodes that the pivots are coupled to after fill, rising.
    pub boundary: Vec<u32>,
    /// Indices of earlier supernodes.
    pub children: Vec<usize>,
}

impl Supernode {
    /// The position of a node in the front: the pivots, then the boundary.
    #[inline(always)]
    pub fn position(&self, node: usize) -> usize {
        if node < self.pivots.end {
            return node - self.pivots.start;
        }
        self.pivots.len() + self.boundary.partition_point(|&other| (other as usize) < node)
    }

    /// Where a child's boundary lies in this front.
    pub fn stretches(&self, child: &Self, block: usize) -> Vec<Stretch> {
        let mut stretches: Vec<Stretch> = Vec::new();
        for (index, &node) in child.boundary.iter().enumerate() {
            let parent = self.position(node as usize) * block;
            match stretches.last_mut() {
                Some(last) if last.parent + last.length == parent => last.length += block,
                _ => stretches.push(Stretch { child: index * block, parent, length: block }),
            }
        }
        stretches
    }

    /// Takes in the child just before it, if the zeros that this adds cost less than a front of its own.
    fn absorb(&mut self, child: &Self, block: usize) -> bool {
        let cost =
            |pivots: usize, boundary: &[u32]| cost((pivots * block) as f64, (boundary.len() * block) as f64);
        let apart = cost(child.pivots.len(), &child.boundary) + cost(self.pivots.len(), &self.boundary);
        let worthwhile = cost(child.pivots.len() + self.pivots.len(), &self.boundary) <= apart;
        if worthwhile {
            self.pivots.start = child.pivots.start;
        }
        worthwhile
    }
}

/// The multiplications that eliminate the pivots of a front.
pub(super) fn multiplications(pivots: f64, boundary: f64) -> f64 {
    pivots * (pivots * pivots / 6.0 + 0.5 * boundary * (pivots + boundary))
}

/// The time of a front in multiplications, with that of moving its update and its factor through memory.
fn cost(pivots: f64, boundary: f64) -> f64 {
    multiplications(pivots, boundary)
        + 40.0 * boundary * boundary
        + 40.0 * pivots * (0.5 * pivots + boundary)
        + 20_000.0
}

/// The supernodes of a matrix, children before parents. A node for which `ends_group` is false is kept
/// with the next one.
pub(super) fn analyse(couplings: &Graph, block: usize, ends_group: impl Fn(usize) -> bool) -> Vec<Supernode> {
    let count = couplings.len();
    let mut supernodes: Vec<Supernode> = Vec::new();
    // For each node, the supernodes whose boundary starts with it.
    let mut waiting = vec![Vec::new(); count];
    let mut seen = vec![0; count];
    let mut start = 0;
    for end in (1..=count).filter(|&end| end == count || ends_group(end - 1)) {
        let children: Vec<usize> = waiting[start..end].iter_mut().flat_map(std::mem::take).collect();
        let inherited = children.iter().flat_map(|&child| &supernodes[child].boundary);
        let own = &couplings.items[couplings.starts[start]..couplings.starts[end]];
        let is_new =
            |node: &u32| *node as usize >= end && std::mem::replace(&mut seen[*node as usize], end) != end;
        let mut boundary: Vec<_> = inherited.chain(own).copied().filter(is_new).collect();
        // The stable sort merges the runs that are in order already.
        boundary.sort();
        let mut supernode = Supernode { pivots: start..end, boundary, children };
        while let Some(place) = supernode.children.iter().position(|&child| child + 1 == supernodes.len())
            && supernode.absorb(&supernodes[supernodes.len() - 1], block)
        {
            supernode.children.remove(place);
            supernode.children.extend(supernodes.pop().into_iter().flat_map(|child| child.children));
        }
        if let Some(&first) = supernode.boundary.first() {
            waiting[first as usize].push(supernodes.len());
        }
        supernodes.push(supernode);
        start = end;
    }
    supernodes
}
