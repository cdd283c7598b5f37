//! Gmsh scripts, CAD files and Gmsh meshes.
