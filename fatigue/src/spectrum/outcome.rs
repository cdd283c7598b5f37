//! What growth cycle by cycle gives.

/// A point of the growth curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The crack length.
    pub length: f64,
    /// The cycles so far.
    pub cycles: f64,
    /// The blocks so far.
    pub blocks: f64,
    /// The opening load factor in the last cycle.
    pub opening: f64,
}

/// How growth ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// At the last length.
    Reached,
    /// In a cycle whose rate is infinite.
    Fracture,
    /// In a block that did nothing.
    Arrest,
}
