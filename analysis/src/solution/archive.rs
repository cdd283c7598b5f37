//! What the caller may keep of each solution.

use crate::CallerError;
use crate::stress::{Cycle, MeshedPart};
use karb_solver::State;
use std::sync::{Arc, OnceLock};

/// A place for solutions. Its methods are called on the threads that solve.
pub trait Archive: Sync {
    /// The bytes that were kept under a key, if they can be used.
    fn recall(&self, key: &str) -> Option<Vec<u8>>;

    /// Keeps a solution, so that a later run of the same job need not compute it.
    fn keep(&self, key: &str, solution: &[u8]) -> Result<(), CallerError>;

    /// Turns the fields of a solution into whatever the caller wants of them. The bytes come back with the step.
    fn encode(&self, fields: &Fields) -> Result<Vec<u8>, CallerError>;
}

/// What an archive makes of some fields, once it has got to them.
pub(crate) type Encoded = Arc<OnceLock<Vec<u8>>>;

/// The fields of one solution.
pub struct Fields<'a> {
    /// The mesh, with its supports and loads.
    pub part: &'a MeshedPart,
    /// The state at maximum load.
    pub peak: &'a State,
    /// The state at minimum load, unless the load is applied once.
    pub valley: Option<&'a State>,
    /// log10 of the cycles to a crack at each node, if they were asked for.
    pub log_lives: Option<Vec<f64>>,
}

impl<'a> Fields<'a> {
    pub(super) fn of(part: &'a MeshedPart, cycle: &'a Cycle) -> Self {
        Self {
            part,
            peak: &cycle.peak,
            valley: cycle.reversal.as_ref().map(|reversal| &reversal.valley),
            log_lives: None,
        }
    }
}
