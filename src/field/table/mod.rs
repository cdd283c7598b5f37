//! Fields in tables: along one coordinate, on a grid, or at scattered points.

mod columns;
mod gradient;
mod grid;
mod heading;
mod points;
mod profile;
mod radius;
mod read;
mod scattered;
mod span;

pub(super) use read::read;
