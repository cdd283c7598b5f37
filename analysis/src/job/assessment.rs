//! What a damage-tolerance assessment asks.

/// The load that a cracked part must survive, and how it is inspected.
#[derive(Clone, Copy, Debug)]
pub struct Assessment {
    /// The load, as a multiple of the maximum.
    pub limit_load: f64,
    /// How fracture and collapse interact.
    pub diagram: DiagramKind,
    /// The K_c of the growth law, for a metal that has no toughness of its own.
    pub k_c: Option<f64>,
    /// The length from which a crack is found; that of the first crack if `None`.
    pub detectable: Option<f64>,
    /// The inspections between that length and the critical one.
    pub inspections: f64,
}

/// The line of a failure assessment diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiagramKind {
    /// Option 1 of BS 7910.
    Bs7910,
    /// Level 2 of API 579.
    Api579,
    /// From the solver's own plastic J.
    Solved,
    /// None: toughness and collapse are judged apart.
    None,
}
