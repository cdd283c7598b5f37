//! The readers give back what was written, and survive any damage to it.

use karb_mesh::Mesh;
use karb_mesh::files::{read_casca, read_deck, read_msh, write_inp, write_msh};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// A square of side 2: one eight-node quadrilateral, and a triangle on top.
const CASCA: &str = "plate\n11 2 1 0\n1 70000 0.3 1\n1 1 1 2 3 4 5 6 7 8\n2 1 7 6 5 9 10 11 0 0\n\
    1 0 0\n2 1 0\n3 2 0\n4 2 1\n5 2 2\n6 1 2\n7 0 2\n8 0 1\n9 1.5 2.5\n10 1 3\n11 0.5 2.5\n";

/// Linear elements under every kind of support and load, in two steps.
const LOADED: &str = "*NODE,NSET=A\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,2,0\n*ELEMENT,TYPE=CPS4,ELSET=E\n1,1,2,3,4
*ELEMENT,TYPE=CPS3,ELSET=E\n2,2,5,3\n*SURFACE,NAME=S\nE,S1\n*MATERIAL,NAME=M\n*ELASTIC\n9,.3\n*PLASTIC\n1,0
*SOLID SECTION,ELSET=E,MATERIAL=M\n2\n*AMPLITUDE,NAME=R\n0,0,1,1\n*STEP\n*STATIC\n1,1\n*BOUNDARY\n1,1,2\n4,1,1,.1
*CLOAD,AMPLITUDE=R\nA,1,5\n3,2,1\n*DSLOAD\nS,P,3\n*END STEP\n*STEP\n*STATIC\n*CLOAD,OP=NEW\n*END STEP\n";

/// Linear triangles on a grid. Those marked run clockwise.
fn grid(width: usize, shift: f64, clockwise: &[bool]) -> String {
    let node = |index: usize| {
        let (column, row) = (index / 2, index % 2);
        format!("{} {} {row} 0\n", index + 1, column as f64 + shift * row as f64)
    };
    let triangle = |index: usize| {
        let first = index + 1;
        let mut nodes = if index.is_multiple_of(2) {
            [first, first + 2, first + 1]
        } else {
            [first, first + 1, first + 2]
        };
        if clockwise[index] {
            nodes.reverse();
        }
        format!("{first} 2 2 1 1 {} {} {}\n", nodes[0], nodes[1], nodes[2])
    };
    let (nodes, cells) = (2 * width + 2, 2 * width);
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{nodes}\n{}$EndNodes\n$Elements\n{cells}\n{}$EndElements\n",
        (0..nodes).map(node).collect::<String>(),
        (0..cells).map(triangle).collect::<String>()
    )
}

/// One triangle in binary MSH 4.1.
fn binary() -> Vec<u8> {
    let sizes = |values: &[u64]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>();
    let ints = |values: &[i32]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>();
    let points = sizes(&[0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 0.0, 3.0, 0.0].map(f64::to_bits));
    [
        b"$MeshFormat\n4.1 1 8\n".to_vec(),
        ints(&[1]),
        b"\n$EndMeshFormat\n$Nodes\n".to_vec(),
        sizes(&[1, 3, 1, 3]),
        ints(&[2, 1, 0]),
        sizes(&[3, 1, 2, 3]),
        points,
        b"\n$EndNodes\n$Elements\n".to_vec(),
        sizes(&[1, 1, 1, 1]),
        ints(&[2, 1, 2]),
        sizes(&[1, 1, 1, 2, 3]),
        b"\n$EndElements\n".to_vec(),
    ]
    .concat()
}

fn area(mesh: &Mesh) -> f64 {
    let side = |cell: &[usize], corner: usize| mesh.nodes[cell[corner]] - mesh.nodes[cell[0]];
    mesh.cells().map(|cell| 0.5 * side(cell, 1).cross(side(cell, 2)).z).sum()
}

fn as_msh(mesh: &Mesh) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_msh(&mut bytes, mesh).unwrap();
    bytes
}

fn as_deck(mesh: &Mesh) -> String {
    let mut bytes = Vec::new();
    write_inp(&mut bytes, mesh, "CPS6").unwrap();
    String::from_utf8(bytes).unwrap()
}

fn from_deck(text: &str) -> Option<Mesh> {
    Some(read_deck(text, &mut |_| Err("no such file".into())).ok()?.0)
}

#[test]
fn casca_and_binary_meshes_have_their_areas() {
    assert_eq!(area(&read_casca(CASCA).unwrap().0), 5.0);
    assert_eq!(area(&read_msh(&binary()).unwrap()), 3.0);
}

#[test]
fn a_mesh_that_is_changed_says_how() {
    let note = |mesh: Mesh| mesh.notes.join("\n");
    assert!(note(read_msh(&binary()).unwrap()).contains("linear elements (1) are raised"));
    assert!(note(read_casca(CASCA).unwrap().0).contains("quadrilaterals (1) are each split"));
    assert!(note(from_deck(LOADED).unwrap()).contains("linear elements (2) are raised"));
}

#[test]
fn a_fold_is_refused_with_its_element() {
    let folded = grid(4, 0.0, &[false; 8]).replace("\n9 4 0 0", "\n9 2.5 0 0");
    assert_eq!(read_msh(folded.as_bytes()).err().unwrap().problem, "element 7 is folded, flat or inside out");
}

#[test]
fn a_cut_file_is_refused_or_whole() {
    for bytes in [binary(), grid(3, 0.0, &[false; 6]).into_bytes()] {
        let whole = area(&read_msh(&bytes).unwrap());
        assert!(
            (0..bytes.len()).filter_map(|end| read_msh(&bytes[..end]).ok()).all(|mesh| area(&mesh) == whole)
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn what_is_written_is_read_back(width in 1..6_usize, shift in -0.9..0.9, clockwise: [bool; 10]) {
        let mesh = read_msh(grid(width, shift, &clockwise).as_bytes()).unwrap();
        for copy in [read_msh(&as_msh(&mesh)).unwrap(), from_deck(&as_deck(&mesh)).unwrap()] {
            prop_assert_eq!(&copy.connectivity, &mesh.connectivity);
            prop_assert!((area(&copy) - width as f64).abs() < 1e-9);
        }
    }

    /// `PROPTEST_CASES=1000000` makes a fuzzing run of this.
    #[test]
    fn damage_gives_an_error_or_a_sound_mesh(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..12_usize, 0..4_usize), 1..4),
    ) {
        const WORDS: [&[u8]; 12] =
            [b"", b"0", b"1", b"9", b"-", b" ", b"\n", b",", b"*", b"nan", b"99999999999999999", &[255; 8]];
        let mesh = read_casca(CASCA).unwrap().0;
        let deck = as_deck(&mesh) + "*NSET,NSET=A,GENERATE\n1,3,1\n*STEP\n*STATIC\n*BOUNDARY\nA,1,2\n*CLOAD\n2,1,5.\n*END STEP\n";
        for mut bytes in [as_msh(&mesh), binary(), grid(2, 0.0, &[false; 4]).into(), deck.into(), LOADED.into(), CASCA.into()] {
            for (at, word, cut) in &edits {
                let at = at.index(bytes.len());
                bytes.splice(at..(at + cut).min(bytes.len()), WORDS[*word].iter().copied());
            }
            let text = String::from_utf8_lossy(&bytes);
            for mesh in [read_msh(&bytes).ok(), from_deck(&text), read_casca(&text).ok().map(|read| read.0)].iter().flatten() {
                prop_assert!(mesh.check().is_ok() && mesh.nodes.iter().all(|node| node.is_finite()));
            }
        }
    }
}
