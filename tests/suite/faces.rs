//! Getting at a solid part: extruded outlines, its faces, and its peak stresses.

mod extruded;
mod listing;
mod parts;
mod peaks;
mod picking;
