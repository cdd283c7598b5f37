//! Mesh files, in and out.

mod casca;
mod deck;
mod geometry;
mod inp;
mod msh;
mod msh_reader;
mod raw;

pub use casca::{is_casca, read_casca};
pub use deck::*;
pub use geometry::{mesh_cad, mesh_script};
pub use inp::{write_inp, write_inp_list};
pub use msh::write_msh;
pub use msh_reader::read_msh;

/// Why a file cannot be read.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{problem}")]
#[non_exhaustive]
pub struct ReadError {
    /// What is wrong.
    pub problem: String,
    /// What to do about it.
    pub cure: String,
    /// The line, from 1.
    pub line: Option<usize>,
    /// The included file that holds the line, if it is not the main one.
    pub file: Option<String>,
}

impl ReadError {
    fn new(problem: impl Into<String>, cure: impl Into<String>) -> Self {
        Self { problem: problem.into(), cure: cure.into(), line: None, file: None }
    }

    fn at(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }
}
