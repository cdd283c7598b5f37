//! Tests of the binary and the library, as their users meet them. One test program links faster than many.

mod bad_input;
mod beams;
mod commands;
mod common;
mod folders;
mod growth;
mod solids;
mod verification;
