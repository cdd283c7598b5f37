//! The element types of a deck, and the numbering of their faces.

use super::cards::Card;
use crate::files::ReadError;
use crate::files::raw::Kind;

/// What the TYPE of an `*ELEMENT` card stands for.
#[derive(Clone, Debug)]
pub(super) struct ElementType {
    pub name: String,
    pub kind: Kind,
    pub nodes: usize,
}

impl ElementType {
    pub fn of(card: &Card) -> Result<Self, ReadError> {
        card.require("TYPE")?;
        let name = card.word("TYPE");

        // The last letters choose an integration rule or a formulation. Gmsh writes the edges of a part as trusses.
        let (kind, nodes) = match name.trim_end_matches(['R', 'H', 'I', 'M', 'S']) {
            "T3D2" | "T2D2" => (Kind::Line, 2),
            "T3D3" | "T2D3" => (Kind::Line, 3),
            "CPS3" | "CPE3" => (Kind::Triangle, 3),
            "CPS6" | "CPE6" => (Kind::Triangle, 6),
            "CPS4" | "CPE4" => (Kind::Quadrilateral, 4),
            "CPS8" | "CPE8" => (Kind::Quadrilateral, 8),
            "C3D4" => (Kind::Tetrahedron, 4),
            "C3D10" => (Kind::Tetrahedron, 10),
            other => {
                let what = if other.starts_with("CAX") { "is axisymmetric, which is" } else { "is" };
                return Err(card.error(
                    &format!("of TYPE={name:.20} {what} not supported"),
                    "use plane triangles or quadrilaterals (CPS, CPE), or tetrahedra (C3D4, C3D10)",
                ));
            }
        };
        Ok(Self { name, kind, nodes })
    }

    pub fn is_plane_strain(&self) -> bool {
        self.name.starts_with("CPE")
    }
}

/// The corners of the face that a label such as S2 or P2 names.
pub(super) fn face_corners(kind: Kind, label: &str) -> Option<&'static [usize]> {
    let faces: &[&[usize]] = match kind {
        Kind::Triangle => &[&[0, 1], &[1, 2], &[2, 0]],
        Kind::Quadrilateral => &[&[0, 1], &[1, 2], &[2, 3], &[3, 0]],
        Kind::Tetrahedron => &[&[0, 1, 2], &[0, 3, 1], &[1, 3, 2], &[2, 3, 0]],
        Kind::Point | Kind::Line => &[],
    };
    let number: usize = label.strip_prefix(['S', 'P', 's', 'p'])?.parse().ok()?;
    faces.get(number.checked_sub(1)?).copied()
}
