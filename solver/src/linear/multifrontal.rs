//! Multifrontal Cholesky that works on subtrees side by side, and redoes only what has changed.
//!
//! A front's factor depends on its own subtree alone. Where nothing yields, the subtree keeps its factor, and
//! hands its parent the update that it stored: the elastic bulk is condensed onto the plastic zone without
//! anyone having to say where that zone is.

use super::panel::{Panel, Precision};
use super::symbolic::{self, Stretch, Supernode};
use super::{BlockMatrix, NotPositive, add_scaled, dense};
use crate::graph::Graph;
use crate::instructions::Instructions;
use rayon::prelude::*;
use std::sync::{Mutex, PoisonError};

/// A subtree with fewer factor entries than this is not worth a task of its own.
const TASK: usize = 60_000;
const MOST_SPARES: usize = 16;

struct Front {
    node: Supernode,
    children: Vec<Front>,
    /// Where the boundary lies in the parent's front.
    stretches: Vec<Stretch>,
    /// The counts of pivots and of boundary unknowns.
    size: [usize; 2],
    /// The factor entries of the subtree.
    entries: usize,
    panel: Panel,
    /// The Schur complement on the boundary, while the parent needs it or may need it again.
    update: Option<Vec<f64>>,
    changed: bool,
    /// The front's share of the vector being solved.
    vector: Vec<f64>,
}

/// The factor of a matrix that is already in order of elimination.
pub(crate) struct Multifrontal {
    roots: Vec<Front>,
    block: usize,
    precision: Precision,
    simd: Instructions,
}

/// Buffers that held a front and can hold another, which saves clearing fresh memory.
#[derive(Default)]
struct Spares(Mutex<Vec<Vec<f64>>>);

impl Spares {
    /// A buffer of at least this length, with any content.
    fn take(&self, length: usize) -> Vec<f64> {
        let mut spares = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let fitting = (0..spares.len()).filter(|&index| (length..=2 * length).contains(&spares[index].len()));
        let spare = fitting.min_by_key(|&index| spares[index].len()).map(|index| spares.remove(index));
        drop(spares);
        spare.unwrap_or_else(|| vec![0.0; length])
    }

    fn give(&self, buffer: Option<Vec<f64>>) {
        let mut spares = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        spares.extend(buffer);
        if spares.len() > MOST_SPARES {
            spares.remove(0);
        }
    }
}

fn each<E: Send>(
    fronts: &mut [Front],
    work: impl Fn(&mut Front) -> Result<(), E> + Sync + Send,
) -> Result<(), E> {
    if fronts.len() > 1 && fronts.iter().map(|front| front.entries).sum::<usize>() > 2 * TASK {
        return fronts.par_iter_mut().try_for_each(work);
    }
    fronts.iter_mut().try_for_each(work)
}

fn for_each(fronts: &mut [Front], work: impl Fn(&mut Front) + Sync + Send) {
    let Ok(()) = each::<std::convert::Infallible>(fronts, |front| {
        work(front);
        Ok(())
    });
}

impl Multifrontal {
    /// Analyses a pattern. A node for which `ends_group` is false is eliminated with the next one.
    pub fn analyse(
        couplings: &Graph,
        block: usize,
        ends_group: impl Fn(usize) -> bool,
        precision: Precision,
        simd: Instructions,
    ) -> Self {
        let mut fronts: Vec<Option<Front>> = Vec::new();
        for node in symbolic::analyse(couplings, block, ends_group) {
            let mut children: Vec<_> =
                node.children.iter().filter_map(|&child| fronts[child].take()).collect();
            children.iter_mut().for_each(|child| child.stretches = node.stretches(&child.node, block));
            let size = [node.pivots.len() * block, node.boundary.len() * block];
            let entries =
                Panel::length(size, block) + children.iter().map(|child| child.entries).sum::<usize>();
            fronts.push(Some(Front {
                node,
                children,
                stretches: Vec::new(),
                size,
                entries,
                panel: Panel::empty(precision),
                update: None,
                changed: true,
                vector: Vec::new(),
            }));
        }
        Self { roots: fronts.into_iter().flatten().collect(), block, precision, simd }
    }

    /// The bytes of the factor, and of the updates that are alive at one time on two branches.
    pub fn memory(&self) -> u64 {
        fn stack(front: &Front) -> usize {
            let held: usize = front.children.iter().map(|child| child.size[1].pow(2)).sum();
            let [pivots, boundary] = front.size;
            let own = boundary.pow(2) + pivots * (pivots + boundary);
            held + front.children.iter().map(stack).fold(own, usize::max)
        }
        let entry = if self.precision == Precision::Single { 4 } else { 8 };
        self.roots.iter().map(|root| (entry * root.entries + 8 * stack(root)) as u64).sum()
    }

    /// The multiplications of one whole factorisation.
    pub fn work(&self) -> f64 {
        fn work(front: &Front) -> f64 {
            let [k, m] = front.size.map(|size| size as f64);
            symbolic::multiplications(k, m) + front.children.iter().map(work).sum::<f64>()
        }
        self.roots.iter().map(work).sum()
    }

    /// Factorises a matrix that differs from the last one only in the columns of the nodes marked stale.
    pub fn factorise(&mut self, matrix: &BlockMatrix, stale: &[bool]) -> Result<(), NotPositive> {
        let (simd, spares) = (self.simd, &Spares::default());
        each(
            &mut self.roots,
            |root| if root.mark(stale) { root.factorise(matrix, spares, simd) } else { Ok(()) },
        )
    }

    pub fn solve(&mut self, vector: &mut [f64]) {
        let (block, simd) = (self.block, self.simd);
        for_each(&mut self.roots, |root| {
            root.forward(vector, block, simd);
            root.backward(&[], block, simd);
        });
        self.roots.iter().for_each(|root| root.collect(vector, block));
    }
}

impl Front {
    /// Finds the subtrees that have changed. One whose factorisation failed stays changed.
    fn mark(&mut self, stale: &[bool]) -> bool {
        self.changed |= stale[self.node.pivots.clone()].contains(&true);
        self.children.iter_mut().for_each(|child| self.changed |= child.mark(stale));
        if self.changed {
            self.update = None;
        }
        self.changed
    }

    fn factorise(
        &mut self,
        matrix: &BlockMatrix,
        spares: &Spares,
        simd: Instructions,
    ) -> Result<(), NotPositive> {
        // An unchanged child of a changed front keeps its update: the next iteration will want it again.
        let reusable: Vec<_> = self.children.iter().map(|child| self.changed && !child.changed).collect();
        each(&mut self.children, |child| {
            if child.update.is_some() { Ok(()) } else { child.factorise(matrix, spares, simd) }
        })?;
        let [pivots, boundary] = self.size;
        let rows = pivots + boundary;
        let mut buffer = spares.take(rows * pivots);
        let panel = &mut buffer[..rows * pivots];
        let mut update = spares.take(boundary * boundary);
        let fill_panel = |(column, values): (usize, &mut [f64])| {
            values[column..].fill(0.0);
            let (unknowns, entries) = matrix.column(self.node.pivots.start * matrix.block + column);
            let mut position = (usize::MAX, 0);
            for (&unknown, &entry) in unknowns.iter().zip(entries) {
                let node = unknown as usize / matrix.block;
                if node != position.0 {
                    position = (node, self.node.position(node));
                }
                values[position.1 * matrix.block + unknown as usize - node * matrix.block] = entry;
            }
            self.add_children(column, 0, values, simd);
        };
        let fill_update = |(column, values): (usize, &mut [f64])| {
            values[column..].fill(0.0);
            self.add_children(pivots + column, pivots, values, simd);
        };
        let square = &mut update[..boundary * boundary];
        if rows * rows > 4 * TASK {
            panel.par_chunks_mut(rows).enumerate().with_min_len(32).for_each(fill_panel);
            square.par_chunks_mut(boundary.max(1)).enumerate().with_min_len(32).for_each(fill_update);
        } else {
            panel.chunks_mut(rows).enumerate().for_each(fill_panel);
            square.chunks_mut(boundary.max(1)).enumerate().for_each(fill_update);
        }
        self.children
            .iter_mut()
            .zip(reusable)
            .filter(|(_, reusable)| !reusable)
            .for_each(|(child, _)| spares.give(child.update.take()));
        dense::eliminate(panel, pivots, square)?;
        self.panel.store(panel, self.size, matrix.block);
        spares.give(Some(buffer));
        (self.update, self.changed) = (Some(update), false);
        Ok(())
    }

    /// Adds the children's updates to one column of the front, whose first `skipped` rows are not held.
    fn add_children(&self, column: usize, skipped: usize, values: &mut [f64], simd: Instructions) {
        simd.run(
            #[inline(always)]
            || {
                for child in &self.children {
                    let first =
                        child.stretches.partition_point(|stretch| stretch.parent + stretch.length <= column);
                    let (Some(stretch), Some(update)) = (child.stretches.get(first), &child.update) else {
                        continue;
                    };
                    let Some(mut above) = column.checked_sub(stretch.parent) else { continue };
                    let source = &update[(stretch.child + above) * child.size[1]..];
                    for stretch in &child.stretches[first..] {
                        let target =
                            &mut values[stretch.parent + above - skipped..][..stretch.length - above];
                        target
                            .iter_mut()
                            .zip(&source[stretch.child + above..])
                            .for_each(|(value, add)| *value += add);
                        above = 0;
                    }
                }
            },
        );
    }

    fn forward(&mut self, right_side: &[f64], block: usize, simd: Instructions) {
        for_each(&mut self.children, |child| child.forward(right_side, block, simd));
        let [pivots, boundary] = self.size;
        let vector = &mut self.vector;
        vector.clear();
        vector.extend_from_slice(&right_side[self.node.pivots.start * block..][..pivots]);
        vector.resize(pivots + boundary, 0.0);
        for child in &self.children {
            for stretch in &child.stretches {
                add_scaled(
                    &mut vector[stretch.parent..][..stretch.length],
                    1.0,
                    &child.vector[child.size[0] + stretch.child..],
                );
            }
        }
        self.panel.forward(vector, block, simd);
    }

    fn backward(&mut self, parent: &[f64], block: usize, simd: Instructions) {
        let pivots = self.size[0];
        let vector = &mut self.vector;
        for stretch in &self.stretches {
            vector[pivots + stretch.child..][..stretch.length]
                .copy_from_slice(&parent[stretch.parent..][..stretch.length]);
        }
        self.panel.backward(vector, pivots, block, simd);
        for_each(&mut self.children, |child| child.backward(&self.vector, block, simd));
    }

    fn collect(&self, solution: &mut [f64], block: usize) {
        solution[self.node.pivots.start * block..][..self.size[0]]
            .copy_from_slice(&self.vector[..self.size[0]]);
        self.children.iter().for_each(|child| child.collect(solution, block));
    }
}
