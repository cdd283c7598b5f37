//! What a user must know before comparing karb's results with another solver's on the same file.

use super::cells::Cells;
use super::kind::Kind;

const SOLIDS: [(Kind, &str); 3] =
    [(Kind::Hexahedron, "hexahedra"), (Kind::Wedge, "wedges"), (Kind::Pyramid, "pyramids")];

/// The note on how a mesh was changed, if it was.
pub(super) fn describe(cut: &Cells) -> Option<String> {
    let counts = |kind: Kind| cut.split.iter().filter(move |own| own.0 == kind).map(|own| own.1);

    let mut changes = Vec::new();
    if cut.raised > 0 {
        changes.push(format!("its linear elements ({}) are raised to quadratic", cut.raised));
    }
    let halved = counts(Kind::Quadrilateral).count();
    if halved > 0 {
        let count = if counts(Kind::Quadrilateral).all(|cells| cells == 2) { "two" } else { "up to four" };
        changes.push(format!("its quadrilaterals ({halved}) are each split into {count} triangles"));
    }
    for (kind, name) in SOLIDS {
        let (Some(fewest), Some(most)) = (counts(kind).min(), counts(kind).max()) else { continue };
        let cells = if fewest == most { most.to_string() } else { format!("{fewest} to {most}") };
        changes.push(format!("its {name} ({}) are each split into {cells} tetrahedra", counts(kind).count()));
    }

    let effect = match (cut.raised, cut.split.len()) {
        (0, 0) => return None,
        (0, _) if halved > 0 => "so results differ slightly from those of the file's own elements",
        (0, _) => {
            "so results differ from those of the file's own elements, by several per cent where the mesh is coarse"
        }
        _ => {
            "so results can differ by tens of per cent from those of the file's own elements, which are too stiff"
        }
    };
    Some(format!("the mesh was changed: {}, {effect}", changes.join(", and ")))
}

/// A warning, if the split solids of a thin wall are too stiff.
pub(super) fn warn(cut: &Cells) -> Option<String> {
    (cut.too_thin > 0).then(|| {
        format!(
            "{} hexahedra or wedges are several times as long as their wall is thick; if it bends, their tetrahedra are \
             too stiff, and stiffer than elements with reduced integration or incompatible modes; use shorter elements",
            cut.too_thin
        )
    })
}
