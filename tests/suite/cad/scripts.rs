//! A script can draw and mesh, and nothing else. A plate of section 10 under 1000 N has 100 MPa.

use super::parts::{BREP, PLATE, assert_refused, assert_says, checked, peak_stress, pulled, pulled_solid};
use crate::common::{Scratch, assert_close};
use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

/// The plate with more lines, in which `HERE` stands for the test's own folder.
fn plate_with(lines: &str) -> Scratch {
    let scratch = pulled("part.geo", "", "right");
    let lines = lines.replace("HERE/", &scratch.path("").to_string_lossy());
    scratch.write("part.geo", format!("{PLATE}{lines}"));
    scratch
}

/// The line of `karb check` that gives the part's size and its counts of elements and nodes.
fn described(scratch: &Scratch, arguments: &str) -> String {
    let said = scratch.ok(&format!("check model.toml{arguments}"));
    said.lines().find(|line| line.contains("quadratic elements")).unwrap().to_owned()
}

#[test]
fn a_script_cannot_start_a_program() {
    let command = "\"touch HERE/marker\"";
    for lines in [
        format!("SystemCall {command};"),
        format!("NonBlockingSystemCall {command};"),
        format!("Macro Long\n{}SystemCall {command};\nReturn\nCall Long;", " ".repeat(9000)),
        format!("Field[1] = ExternalProcess; Field[1].CommandLine = {command}; Background Field = 1;"),
    ] {
        let scratch = plate_with(&lines);
        assert_refused(&scratch, "tries to start a program");
        assert_eq!(scratch.karb("check model.toml --trust").status, Some(2));
        assert!(!scratch.path("marker").exists());
    }
}

#[test]
fn a_script_changes_no_file() {
    for lines in [
        "Mesh 2; Save \"HERE/marker.msh\"; Save \"HERE/kept.msh\";",
        "Printf(\"x\") > \"HERE/marker.msh\"; Printf(\"x\") >> \"HERE/kept.msh\";",
        "DeleteFile \"HERE/kept.msh\"; CreateDir \"HERE/marker.msh\";",
    ] {
        let scratch = plate_with(lines);
        scratch.write("kept.msh", "kept");
        assert_says(&scratch, "passed over");
        assert!(!scratch.path("marker.msh").exists() && scratch.read("kept.msh") == "kept", "{lines}");
    }

    // karb does not know that this plugin writes, so only the kernel stands in its way.
    for name in ["marker.msh", "kept.msh"] {
        let plugin = format!("Mesh 2; Plugin(Bubbles).OutputFile = \"HERE/{name}\"; Plugin(Bubbles).Run;");
        let scratch = plate_with(&plugin);
        scratch.write("kept.msh", "kept");
        assert_refused(&scratch, name);
        assert!(!scratch.path("marker.msh").exists() && scratch.read("kept.msh") == "kept");
    }
}

#[test]
fn a_script_reads_only_geometry_and_what_lies_beside_it() {
    for name in ["../numbers.txt", ".hidden/numbers.txt", "link.geo"] {
        let scratch = pulled("cad/part.geo", format!("{PLATE}a() = ListFromFile(\"{name}\");"), "right");
        scratch.write("numbers.txt", "1 2 3");
        scratch.write("cad/.hidden/numbers.txt", "1 2 3");
        std::os::unix::fs::symlink(scratch.path("numbers.txt"), scratch.path("cad/link.geo")).unwrap();
        assert_refused(&scratch, &format!("may not read {name}"));
    }
    assert_says(&plate_with("s = GetEnv(\"PATH\"); If(StrLen(s)) Error(s); EndIf"), "uses GetEnv");
}

#[test]
fn harmless_commands_and_options_leave_the_answer_alone() {
    for (lines, remark) in [
        ("General.Terminal = 1; General.Verbosity = 99; General.NumThreads = 2; Printf(\"%g\", 1);", ""),
        ("// Don't SystemCall \"x\"; or Include \"y\";\nView = 1; Solver.AutoMesh = 0;", ""),
        ("Mesh 2; Save \"out/part.msh\"; Exit;\nthis is never read", "passed over: Save"),
        ("Mesh.ElementOrder = 3; Mesh 2;", "Mesh.ElementOrder is set aside"),
        ("Mesh.ElementOrder = 1;", "Mesh.ElementOrder is set aside"),
        ("Mesh.MshFileVersion = 2.2; Mesh.Binary = 1; Mesh.SaveParametric = 1; Mesh.NbPartitions = 2;", ""),
        ("Recombine Surface{1};", ""),
        ("Save = 2; Macro Print\nx = Save;\nReturn\nCall Print; Print.Width = 100;", ""),
        ("Warning(\"a thin wall\");", "Gmsh says: a thin wall"),
    ] {
        let scratch = plate_with(lines);
        assert_close(peak_stress(&scratch), 100.0, 1e-6);
        let said = checked(&scratch);
        assert!(said.contains(remark) && !said.contains("warning"), "{said}");
        assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 2);
    }
}

#[test]
fn a_script_that_meshes_itself_is_still_refined_and_keeps_its_own_changes() {
    let finer = " --set analysis.refinement=2";
    let (plain, meshing) = (plate_with(""), plate_with("Mesh 2;"));
    assert_eq!(described(&meshing, ""), described(&plain, ""));
    assert_eq!(described(&meshing, finer), described(&plain, finer));
    assert_ne!(described(&meshing, finer), described(&meshing, ""));

    let cube = "SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 1, 1}; MeshSize{:} = 2; Mesh 3;";
    let elements = |script: &str| -> usize {
        let line = described(&pulled_solid("part.geo", script, "mm"), "");
        line.split(" quadratic").next().unwrap().rsplit(' ').next().unwrap().parse().unwrap()
    };
    assert_eq!(elements(&format!("{cube} RefineMesh;")), 8 * elements(cube));
}

#[test]
fn files_are_found_however_a_script_names_them() {
    for script in [
        "Include \"lib/outer.geo\";",
        "Include \"lib\\outer.geo\";",
        "Include \"HERE/lib/outer.geo\";",
        "Include StrCat(CurrentDirectory, Sprintf(\"/lib/plate%g.geo\", 1));",
        "If(FileExists(\"lib/plate1.geo\")) Merge \"lib/../lib/plate1.geo\"; EndIf",
    ] {
        let scratch = pulled("part.geo", "", "right");
        scratch.write("part.geo", script.replace("HERE/", &scratch.path("").to_string_lossy()));
        scratch.write("lib/outer.geo", "Include \"plate1.geo\";");
        scratch.write("lib/plate1.geo", format!("\u{feff}{}", PLATE.replace('\n', "\r\n")));
        assert_close(peak_stress(&scratch), 100.0, 1e-6);
    }

    let script = "SetFactory(\"OpenCASCADE\"); v() = ShapeFromFile(StrCat(\"../block\", \".brep\"));";
    let scratch = pulled_solid("cad/part.geo", script, "mm");
    assert_refused(&scratch, "cannot read ../block.brep");
    scratch.write("block.brep", BREP);
    assert_close(peak_stress(&scratch), 100.0, 1e-6);
}

#[test]
fn an_included_file_is_one_of_the_models_inputs() {
    let scratch = pulled("part.geo", "Include \"plate.geo\";", "right");
    scratch.write("plate.geo", PLATE);
    scratch.ok("run model.toml -o out");
    scratch.ok("run model.toml -o out --resume");

    scratch.write("plate.geo", PLATE.replace("10", "20"));
    let outcome = scratch.karb("run model.toml -o out --resume");
    assert_eq!(outcome.status, Some(2), "{}", outcome.stdout);
}

#[test]
fn a_fault_is_named_with_its_file_and_line() {
    let scratch = plate_with("Save\n\"a.msh\";\nInclude \"more.geo\";\nLine(9) = ;");
    assert_refused(&scratch, "cannot read more.geo");
    scratch.write("more.geo", "\nPoint(9 = 1;");
    assert_refused(&scratch, "more.geo:2");
    scratch.write("more.geo", "Exit;");
    assert_refused(&scratch, "`Exit`");
    scratch.write("more.geo", "");
    assert_refused(&scratch, "part.geo:8");

    // Meshing makes Gmsh forget its errors.
    assert_refused(
        &plate_with("General.Verbosity = 0; Include \"more.geo\"; Mesh 2;"),
        "cannot read more.geo",
    );
}

#[test]
fn gmsh_dies_with_karb() {
    let scratch = plate_with("Sleep 200;");
    let mut command = Command::new(env!("CARGO_BIN_EXE_karb"));
    command.args(["check", "model.toml"]).current_dir(scratch.path("")).env("TMPDIR", scratch.path(""));
    let mut karb = command.stdout(Stdio::null()).spawn().unwrap();

    // A process's `stat` holds its number, its name in brackets, its state and its parent.
    let stat = |process: &str| {
        let text = fs::read_to_string(format!("/proc/{process}/stat")).unwrap_or_default();
        text.rsplit(") ").next().unwrap().split(' ').take(2).map(str::to_owned).collect::<Vec<_>>()
    };
    let mut child = None;
    let has_started = eventually(|| {
        let mut processes = fs::read_dir("/proc").unwrap().map(|entry| entry.unwrap().file_name());
        child = processes.find(|process| stat(&process.to_string_lossy()) == ["S", &karb.id().to_string()]);
        child.is_some()
    });
    karb.kill().unwrap();
    karb.wait().unwrap();

    assert!(has_started);
    let child = child.unwrap();
    assert!(eventually(|| ["", "Z"].contains(&stat(&child.to_string_lossy())[0].as_str())));
}

/// Whether something comes true long before the script wakes.
fn eventually(mut test: impl FnMut() -> bool) -> bool {
    (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(20));
        test()
    })
}
