//! Gmsh in its child process: the caps, a kernel that cannot confine it, and a host with many threads.

use karb_mesh::files::{MeshedGeometry, Meshing, ReadError, mesh_geometry};
use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

const PLATE: &str = "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 2, 1}; Mesh.MeshSizeMin = 0.5;\n";

fn mesh(name: &str, content: &str, meshing: Meshing) -> Result<MeshedGeometry, ReadError> {
    mesh_geometry(Path::new(name), content.as_bytes(), &mut |_| Err("no such file".into()), &meshing)
}

#[track_caller]
fn assert_refused(script: &str, meshing: Meshing, words: &str) {
    let problem = mesh("part.geo", script, meshing).unwrap_err().problem;
    assert!(problem.contains(words), "{problem}");
}

#[test]
fn a_script_without_end_is_stopped() {
    let meshing = Meshing { time: Duration::from_millis(300), ..Meshing::default() };
    assert_refused("For i In {0:1e15}\nEndFor\n", meshing, "limit of time");
    assert_refused("Sleep 1e6;\n", meshing, "limit of time");
}

#[test]
fn a_script_that_eats_memory_is_stopped() {
    let meshing = Meshing { memory: 64 << 20, ..Meshing::default() };
    assert_refused("s = \"text\";\nFor i In {1:28}\ns = StrCat(s, s);\nEndFor\n", meshing, "out of memory");
    assert_refused("a() = {1:5e7};\n", meshing, "out of memory");
    assert!(mesh("part.geo", PLATE, meshing).is_ok());
}

#[test]
fn a_crash_is_an_error_and_the_next_file_is_meshed() {
    // Gmsh evaluates a field by recursion, so two that are made of each other overflow its stack.
    let fields = "Field[1] = Min; Field[1].FieldsList = {2}; Field[2] = Min; Field[2].FieldsList = {1};";
    assert_refused(&format!("{PLATE}{fields} Background Field = 1;"), Meshing::default(), "crashed");
    assert!(mesh("part.geo", PLATE, Meshing::default()).is_ok());
}

#[test]
fn without_landlock_or_seccomp_only_a_trusted_script_is_run() {
    for missing in [libc::SYS_landlock_create_ruleset, libc::SYS_seccomp] {
        // The filter makes this thread, and what it starts, see a kernel that lacks the call.
        let on_an_old_kernel = move || {
            let unknown = SeccompAction::Errno(libc::ENOSYS as u32);
            let processor = std::env::consts::ARCH.try_into().unwrap();
            let calls = [(missing, Vec::new())].into();
            let filter = SeccompFilter::new(calls, SeccompAction::Allow, unknown, processor).unwrap();
            seccompiler::apply_filter(&BpfProgram::try_from(filter).unwrap()).unwrap();

            let folder = tempfile::tempdir().unwrap();
            let marker = folder.path().join("marker");
            let script = format!("{PLATE}SystemCall \": > {}\";", marker.display());
            let refusal = mesh("part.geo", &script, Meshing::default()).unwrap_err();
            assert!(refusal.problem.contains("cannot confine") && refusal.cure.contains("--trust"));
            assert!(!marker.exists());

            assert!(mesh("part.geo", PLATE, Meshing { trusted: true, ..Meshing::default() }).is_ok());
            assert!(mesh("block.step", include_str!("data/block.step"), Meshing::default()).is_ok());
        };
        thread::spawn(on_an_old_kernel).join().unwrap();
    }
}

#[test]
fn busy_threads_get_the_same_mesh_whatever_other_scripts_set() {
    let first = mesh("part.geo", PLATE, Meshing::default()).unwrap().mesh;
    let is_done = AtomicBool::new(false);
    let mesh_in_turn = || {
        for _ in 0..5 {
            let other = format!("{PLATE}General.NumThreads = 2; Mesh.RecombineAll = 1; Mesh 2;");
            mesh("other.geo", &other, Meshing::default()).unwrap();
            assert_eq!(mesh("part.geo", PLATE, Meshing::default()).unwrap().mesh.nodes, first.nodes);
        }
    };

    thread::scope(|scope| {
        // This thread holds the locks of the allocator and of standard error as often as it can.
        scope.spawn(|| {
            while !is_done.load(Ordering::Relaxed) {
                let _held = std::io::stderr().lock();
                std::hint::black_box(vec![1_u8; 100_000]);
            }
        });
        let outcomes = [(); 3].map(|()| scope.spawn(mesh_in_turn)).map(|meshing| meshing.join());
        is_done.store(true, Ordering::Relaxed);
        assert!(outcomes.iter().all(Result::is_ok));
    });
}
