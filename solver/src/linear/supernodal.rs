//! faer's supernodal Cholesky, with the symbolic analysis kept: the plain path that the others are tested
//! against.

use super::error::NotPositive;
use super::matrix::BlockMatrix;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::SupernodalThreshold;
use faer::sparse::linalg::cholesky::{
    CholeskySymbolicParams, LltRef, SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par, Side};

/// The factor of a matrix that is already in order of elimination.
pub(crate) struct Supernodal {
    /// The matrix's pattern, and the place of each entry among its values.
    structure: SymbolicSparseColMat<u32>,
    places: Vec<usize>,
    symbolic: SymbolicCholesky<u32>,
    values: Vec<f64>,
}

impl Supernodal {
    /// Analyses the pattern of a lower triangle. `None` if the factor is too large to index.
    pub fn analyse(matrix: &BlockMatrix) -> Option<Self> {
        let size = matrix.couplings.len() * matrix.block;
        let (mut starts, mut rows, mut places) = (vec![0; size + 1], Vec::new(), Vec::new());
        for [row, column, place] in matrix.pattern() {
            rows.push(row as u32);
            places.push(place);
            starts[column + 1] = u32::try_from(rows.len()).ok()?;
        }
        let structure = SymbolicSparseColMat::new_checked(size, size, starts, None, rows);

        let params = CholeskySymbolicParams {
            supernodal_flop_ratio_threshold: SupernodalThreshold::FORCE_SUPERNODAL,
            ..Default::default()
        };
        // Not `SymmetricOrdering::Identity`, which in faer 0.24 misreads a lower triangle.
        let order: Vec<_> = (0..size as u32).collect();
        let ordering = SymmetricOrdering::Custom(PermRef::new_checked(&order, &order, order.len()));
        let symbolic = factorize_symbolic_cholesky(structure.as_ref(), Side::Lower, ordering, params);
        Some(Self { symbolic: symbolic.ok()?, structure, places, values: Vec::new() })
    }

    /// The entries of the factor.
    fn size(&self) -> usize {
        self.symbolic.len_val()
    }

    pub fn factorise(&mut self, matrix: &BlockMatrix) -> Result<(), NotPositive> {
        self.values.resize(self.size(), 0.0);
        let mut scratch =
            MemBuffer::new(self.symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default()));
        let entries: Vec<_> = self.places.iter().map(|&place| matrix.values()[place]).collect();
        let matrix = SparseColMatRef::new(self.structure.as_ref(), &entries);
        let stack = MemStack::new(&mut scratch);

        let outcome = self.symbolic.factorize_numeric_llt(
            &mut self.values,
            matrix,
            Side::Lower,
            Default::default(),
            Par::Seq,
            stack,
            Default::default(),
        );
        if outcome.is_ok() { Ok(()) } else { Err(NotPositive) }
    }

    pub fn solve(&self, vector: &mut [f64]) {
        let mut scratch = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let column = MatMut::from_column_major_slice_mut(vector, self.symbolic.nrows(), 1);
        LltRef::new(&self.symbolic, &self.values).solve_in_place_with_conj(
            Conj::No,
            column,
            Par::Seq,
            MemStack::new(&mut scratch),
        );
    }
}
