//! Parts with faces of known forms.

use crate::common::Scratch;

/// A stepped shaft along x with a sharp shoulder: radius 15 up to x = 30, then 10 up to x = 70.
pub const SHAFT: &str = "SetFactory(\"OpenCASCADE\");
Cylinder(1) = {0, 0, 0, 30, 0, 0, 15};
Cylinder(2) = {30, 0, 0, 40, 0, 0, 10};
BooleanUnion{ Volume{1}; Delete; }{ Volume{2}; Delete; }
";

/// A pin along z, with a face of every form: a ball's end of radius 4, a shank, a fillet of radius 2, a shoulder, a
/// head of radius 9, a chamfer of 45° and a flat end of radius 7.
pub const PIN: &str = "SetFactory(\"OpenCASCADE\");
Cylinder(1) = {0, 0, 0, 0, 0, 12, 4};
Sphere(2) = {0, 0, 0, 4, -Pi/2, 0};
Cylinder(3) = {0, 0, 12, 0, 0, 2, 6};
Torus(4) = {0, 0, 12, 6, 2};
BooleanDifference(5) = { Volume{3}; Delete; }{ Volume{4}; Delete; };
Cylinder(6) = {0, 0, 14, 0, 0, 4, 9};
Cone(7) = {0, 0, 18, 0, 0, 2, 9, 7};
BooleanUnion{ Volume{1}; Delete; }{ Volume{2, 5, 6, 7}; Delete; }
";

/// A plate of 40 × 20 × 4 with two holes of diameter 6, extruded.
pub const LINK: &str = "material = { young = 200000, poisson = 0.3 }
analysis = { space = '3d', refinement = 0.7 }
[specimen]
kind = 'outline'
thickness = 4
points = [[0, 0], [40, 0], [40, 20], [0, 20]]
holes = [{ centre = [30, 5], diameter = 6 }, { centre = [30, 15], diameter = 6 }]
";

/// The stepped shaft, with further keys of its specimen and further tables.
pub fn shaft(keys: &str, tables: &str) -> Scratch {
    let scratch = Scratch::new(format!(
        "material = {{ young = 210000, poisson = 0.3 }}\n{tables}\n[specimen]\nkind = 'file'\nfile = 'shaft.geo'\n{keys}"
    ));
    scratch.write("shaft.geo", SHAFT);
    scratch
}

/// What the lines of the faces say.
pub fn faces(said: &str) -> Vec<&str> {
    said.lines().filter_map(|line| line.strip_prefix("  face ")).map(str::trim).collect()
}
