//! Tests of the binary and the library, as their users meet them. One test program links faster than many.

mod bad_input;
mod beams;
mod cad;
mod closure;
mod commands;
mod common;
mod decks;
mod faces;
mod fits;
mod flaws;
mod folders;
mod fronts;
mod growth;
mod initiation;
mod laboratory;
mod limits;
mod loads;
mod parts;
mod releases;
mod reports;
mod restarts;
mod service;
mod solids;
mod structure;
mod studies;
mod verification;
