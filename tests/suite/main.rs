//! Tests of the binary and the library, as their users meet them. One test program links faster than many.

mod bad_input;
mod beams;
mod closure;
mod commands;
mod common;
mod decks;
mod fits;
mod folders;
mod growth;
mod initiation;
mod limits;
mod parts;
mod reports;
mod restarts;
mod solids;
mod studies;
mod verification;
