//! Past each stated limit the refusal is clear, and needs little memory and time.

use crate::common::{HEADLINE, Scratch};

/// Runs karb with 2 GB of address space and 20 s of processor time, and expects a refusal that holds some words.
#[track_caller]
fn assert_refused(scratch: &Scratch, arguments: &str, status: i32, words: &str) {
    let outcome = scratch.in_shell("ulimit -v 2000000; ulimit -t 20", arguments);
    assert!(
        outcome.status == Some(status) && outcome.stderr.contains(words),
        "{:?}: {:.600}",
        outcome.status,
        outcome.stderr
    );
}

#[test]
fn a_huge_file_is_refused_unread() {
    let scratch = Scratch::new(HEADLINE);
    for name in ["huge.toml", "huge.msh", "huge.inp", "huge.csv"] {
        std::fs::File::create(scratch.path(name)).unwrap().set_len(50 << 30).unwrap();
    }
    assert_refused(&scratch, "run huge.toml", 2, "limit of 4 MB");
    assert_refused(&scratch, "run /dev/zero", 2, "limit of 4 MB");
    assert_refused(&scratch, "run huge.msh", 2, "limit of 1024 MB");
    assert_refused(&scratch, "run huge.inp", 2, "limit of 1024 MB");
    assert_refused(&scratch, "fit huge.csv --law paris", 2, "limit of 256 MB");
    scratch.write("deck.inp", "*INCLUDE, INPUT=huge.inp\n");
    assert_refused(&scratch, "run deck.inp", 2, "past 1 GB");
}

#[test]
fn deep_nesting_is_refused() {
    for depth in [40, 500_000] {
        for model in [
            format!("title = {}{}", "[".repeat(depth), "]".repeat(depth)),
            format!("title = {}1{}", "{a=".repeat(depth), "}".repeat(depth)),
            format!("{}a = 1", "a.".repeat(depth)),
            format!("[{}a]", "a.".repeat(depth)),
        ] {
            assert_refused(&Scratch::new(model), "run model.toml", 2, "limit of 32 levels");
        }
    }
    let setting = format!("run model.toml --set {}a=1", "a.".repeat(40));
    assert_refused(&Scratch::new(HEADLINE), &setting, 2, "limit of 32 levels");
}

#[test]
fn too_many_increments_are_refused() {
    assert_refused(&Scratch::new(HEADLINE), "run model.toml --set crack.increment=1e-9", 2, "out of range");
    let plate = Scratch::new(include_str!("../../models/holed-plate.toml"));
    assert_refused(&plate, "run model.toml --set crack.steps=5001", 2, "to 5000");
}

#[test]
fn a_solid_beyond_the_memory_is_refused_before_it_is_factorised() {
    for refinement in [4, 16] {
        let arguments = format!(
            "run model.toml --threads 2 --set analysis.space=3d --set analysis.refinement={refinement}"
        );
        assert_refused(&Scratch::new(HEADLINE), &arguments, 1, "GB of memory");
    }
}

#[test]
fn a_geometry_that_asks_for_too_many_elements_is_refused_unmeshed() {
    for size in [0.01, 1e-7] {
        let scratch = Scratch::new("");
        scratch.write("plate.geo", format!("SetFactory(\"OpenCASCADE\");\nRectangle(1) = {{0, 0, 0, 100, 50}};\nMesh.MeshSizeMax = {size:e};\n"));
        assert_refused(&scratch, "run plate.geo", 2, "limit of 10000000 elements");
    }
}

#[test]
fn a_huge_study_is_refused() {
    let values = format!("{:?}", (1..=2000).collect::<Vec<_>>());
    let sweeps: String = (0..30).map(|key| format!("'crack.key{key}' = {values}\n")).collect();
    for study in [sweeps, format!("case = [{}]", "{ load.ratio = 0 },".repeat(10_001))] {
        assert_refused(
            &Scratch::new(format!("{HEADLINE}[study]\n{study}")),
            "study model.toml",
            2,
            "10000 cases",
        );
    }
}
