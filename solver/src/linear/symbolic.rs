//! The assembly tree of a multifrontal factorisation.

use crate::graph::Graph;
use std::ops::Range;

/// Moving one entry through memory takes as long as this many multiplications.
const ENTRY_COST: f64 = 40.0;
/// So does setting up a front, however small.
const FRONT_COST: f64 = 20_000.0;

/// The unknowns of a front.
#[derive(Clone, Copy, Debug)]
pub(super) struct FrontSize {
    /// Those that it eliminates.
    pub pivots: usize,
    /// Those that it passes on to its parent.
    pub boundary: usize,
}

impl FrontSize {
    pub fn rows(self) -> usize {
        self.pivots + self.boundary
    }

    /// The multiplications that eliminate the pivots.
    pub fn multiplications(self) -> f64 {
        let (pivots, boundary) = (self.pivots as f64, self.boundary as f64);
        pivots * (pivots * pivots / 6.0 + 0.5 * boundary * (pivots + boundary))
    }

    /// The time of the front in multiplications, with that of moving its update and its factor through memory.
    fn cost(self) -> f64 {
        let (pivots, boundary) = (self.pivots as f64, self.boundary as f64);
        self.multiplications()
            + ENTRY_COST * boundary * boundary
            + ENTRY_COST * pivots * (0.5 * pivots + boundary)
            + FRONT_COST
    }
}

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
    /// The size of its front, with `block` unknowns to a node.
    pub fn size(&self, block: usize) -> FrontSize {
        FrontSize { pivots: self.pivots.len() * block, boundary: self.boundary.len() * block }
    }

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
        let (own, child_size) = (self.size(block), child.size(block));
        let joined = FrontSize { pivots: child_size.pivots + own.pivots, boundary: own.boundary };

        let worthwhile = joined.cost() <= child_size.cost() + own.cost();
        if worthwhile {
            self.pivots.start = child.pivots.start;
        }
        worthwhile
    }
}

/// The supernodes of a matrix, children before parents. A node for which `ends_group` is false is kept
/// with the next one.
pub(super) fn analyse(couplings: &Graph, block: usize, ends_group: impl Fn(usize) -> bool) -> Vec<Supernode> {
    let count = couplings.len();
    let mut supernodes: Vec<Supernode> = Vec::new();
    // For each node, the supernodes whose boundary starts with it.
    let mut waiting = vec![Vec::new(); count];
    // For each node, the end of the last group that had it on its boundary.
    let mut seen = vec![0; count];

    let mut start = 0;
    for end in (1..=count).filter(|&end| end == count || ends_group(end - 1)) {
        let mut children: Vec<usize> = Vec::new();
        for list in &mut waiting[start..end] {
            children.append(&mut std::mem::take(list));
        }

        // The boundary holds the later nodes of the children's boundaries and of the group's own couplings.
        let mut boundary = Vec::new();
        let mut extend_boundary = |nodes: &[u32]| {
            for &node in nodes {
                if node as usize >= end && seen[node as usize] != end {
                    seen[node as usize] = end;
                    boundary.push(node);
                }
            }
        };
        for &child in &children {
            extend_boundary(&supernodes[child].boundary);
        }
        extend_boundary(&couplings.items[couplings.starts[start]..couplings.starts[end]]);
        // The stable sort merges the runs that are in order already.
        boundary.sort();

        let mut supernode = Supernode { pivots: start..end, boundary, children };
        while let Some(place) = supernode.children.iter().position(|&child| child + 1 == supernodes.len())
            && let Some(absorbed) = supernodes.pop_if(|last| supernode.absorb(last, block))
        {
            supernode.children.remove(place);
            supernode.children.extend(absorbed.children);
        }

        if let Some(&first) = supernode.boundary.first() {
            waiting[first as usize].push(supernodes.len());
        }
        supernodes.push(supernode);
        start = end;
    }
    supernodes
}
