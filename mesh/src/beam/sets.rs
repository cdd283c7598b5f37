//! Names of the node sets of a beam's mesh.

/// The end at positive x.
pub const LOADED_END: &str = "loaded-end";
/// The end at negative x; empty in a half.
pub const CLAMPED_END: &str = "clamped-end";
/// The uncracked part of the plane x = 0.
pub const LIGAMENT: &str = "ligament";
/// Both crack faces, without the front.
pub const CRACK_FACES: &str = "crack-faces";
/// The line x = 0 at the bottom of the notch, or on top of a plain beam.
pub const ROOT: &str = "root";
/// The surface of the pin hole.
pub const PIN: &str = "pin";
/// The plane z = 0 of a quarter.
pub const MID_THICKNESS: &str = "mid-thickness";
