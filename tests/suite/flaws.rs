//! Flaws in solids. Their K and lives are compared with outside values by `karb verify --full`.

mod faults;
mod growth;
mod parts;
mod plate;
