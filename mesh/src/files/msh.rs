//! Gmsh's types of element, and writing its MSH 2.2 text format.

use super::raw::Kind;
use crate::{Mesh, Shape};
use std::io::{self, Write};

/// Gmsh's type number, and the order of our nodes in its cell.
pub(super) fn element_type(shape: Shape) -> (u8, &'static [usize]) {
    match shape {
        Shape::Line3 => (8, &[0, 1, 2]),
        Shape::Triangle6 => (9, &[0, 1, 2, 3, 4, 5]),
        Shape::Tetrahedron10 => (11, &[0, 1, 2, 3, 4, 5, 6, 7, 9, 8]),
    }
}

/// The kind of one of Gmsh's types of element and the count of its nodes, or what it is if it is not read.
pub(super) fn element_kind(code: i64) -> Result<(Kind, u64), &'static str> {
    match code {
        15 => Ok((Kind::Point, 1)),
        1 => Ok((Kind::Line, 2)),
        8 => Ok((Kind::Line, 3)),
        2 => Ok((Kind::Triangle, 3)),
        9 => Ok((Kind::Triangle, 6)),
        3 => Ok((Kind::Quadrilateral, 4)),
        16 => Ok((Kind::Quadrilateral, 8)),
        10 => Ok((Kind::Quadrilateral, 9)),
        4 => Ok((Kind::Tetrahedron, 4)),
        11 => Ok((Kind::Tetrahedron, 10)),
        7 => Ok((Kind::Pyramid, 5)),
        19 => Ok((Kind::Pyramid, 13)),
        14 => Ok((Kind::Pyramid, 14)),
        6 => Ok((Kind::Wedge, 6)),
        18 => Ok((Kind::Wedge, 15)),
        13 => Ok((Kind::Wedge, 18)),
        5 => Ok((Kind::Hexahedron, 8)),
        17 => Ok((Kind::Hexahedron, 20)),
        12 => Ok((Kind::Hexahedron, 27)),
        34 | 35 => Err("a polygon or a polyhedron"),
        20..=33 | 36..=66 | 71..=75 | 79..=83 | 90..=131 | 137 => Err("of an order above two"),
        _ => Err("of a type that karb does not know"),
    }
}

/// Where Gmsh lists each node of a complete quadratic solid. Those of a lower order have the first of them.
pub(super) fn node_order(kind: Kind) -> Option<&'static [usize]> {
    match kind {
        Kind::Tetrahedron => Some(element_type(Shape::Tetrahedron10).1),
        Kind::Pyramid => Some(&[0, 1, 2, 3, 4, 5, 8, 10, 6, 7, 9, 11, 12, 13]),
        Kind::Wedge => Some(&[0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11, 15, 17, 16]),
        Kind::Hexahedron => Some(&[
            0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15, 26, 20, 25, 21, 23, 24, 22,
        ]),
        Kind::Point | Kind::Line | Kind::Triangle | Kind::Quadrilateral => None,
    }
}

/// Writes the cells as the physical group "body", and each set that covers faces as a group of those.
pub fn write_msh(out: &mut impl Write, mesh: &Mesh) -> io::Result<()> {
    let mut groups = vec![("body", mesh.shape, mesh.cells().map(<[usize]>::to_vec).collect::<Vec<_>>())];
    for name in mesh.sets.keys() {
        let faces = mesh.faces(name);
        if !faces.is_empty() {
            groups.push((
                name,
                mesh.shape.face_shape(),
                faces.iter().map(|&face| mesh.face_nodes(face)).collect(),
            ));
        }
    }
    writeln!(out, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{}", groups.len())?;
    for (index, (name, shape, _)) in groups.iter().enumerate() {
        writeln!(out, "{} {} \"{}\"", shape.dimension(), index + 1, name.replace(['"', '\n'], "_"))?;
    }
    writeln!(out, "$EndPhysicalNames\n$Nodes\n{}", mesh.nodes.len())?;
    for (index, node) in mesh.nodes.iter().enumerate() {
        writeln!(out, "{} {:e} {:e} {:e}", index + 1, node.x, node.y, node.z)?;
    }
    writeln!(out, "$EndNodes\n$Elements\n{}", groups.iter().map(|group| group.2.len()).sum::<usize>())?;
    let mut number = 0;
    for (index, (_, shape, cells)) in groups.iter().enumerate() {
        let (kind, order) = element_type(*shape);
        for cell in cells {
            number += 1;
            write!(out, "{number} {kind} 2 {0} {0}", index + 1)?;
            order.iter().try_for_each(|&local| write!(out, " {}", cell[local] + 1))?;
            writeln!(out)?;
        }
    }
    writeln!(out, "$EndElements")
}
