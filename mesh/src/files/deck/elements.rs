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
            "CPS3" | "CPE3" | "CAX3" => (Kind::Triangle, 3),
            "CPS6" | "CPE6" | "CAX6" => (Kind::Triangle, 6),
            "CPS4" | "CPE4" | "CAX4" => (Kind::Quadrilateral, 4),
            "CPS8" | "CPE8" | "CAX8" => (Kind::Quadrilateral, 8),
            // Gmsh writes the faces of 27-node bricks so.
            "M3D9" => (Kind::Quadrilateral, 9),
            "C3D4" => (Kind::Tetrahedron, 4),
            "C3D10" => (Kind::Tetrahedron, 10),
            "C3D5" => (Kind::Pyramid, 5),
            "C3D13" => (Kind::Pyramid, 13),
            "C3D6" => (Kind::Wedge, 6),
            "C3D15" => (Kind::Wedge, 15),
            "C3D8" => (Kind::Hexahedron, 8),
            "C3D20" => (Kind::Hexahedron, 20),
            "C3D27" => (Kind::Hexahedron, 27),
            _ => {
                return Err(card.error(
                    &format!("of TYPE={name:.20} is not supported"),
                    "use plane or axisymmetric elements (CPS, CPE, CAX), or solids (C3D)",
                ));
            }
        };
        Ok(Self { name, kind, nodes })
    }

    pub fn is_plane_strain(&self) -> bool {
        self.name.starts_with("CPE")
    }

    pub fn is_axisymmetric(&self) -> bool {
        self.name.starts_with("CAX")
    }
}

/// The corners of the face that a label such as S2 or P2 names.
pub(super) fn face_corners(kind: Kind, label: &str) -> Option<&'static [usize]> {
    let number: usize = label.strip_prefix(['S', 'P', 's', 'p'])?.parse().ok()?;
    kind.sides().get(number.checked_sub(1)?).copied()
}
