//! Gmsh scripts, CAD files and Gmsh meshes.

mod groups;
mod parts;
mod scripts;
mod units;
