//! Files as test machines and spreadsheets write them.
//!
//! Each file is made here from one of three sets of numbers, and must read as their plain table does.

mod histories;
mod lives;
mod records;
mod shared;
