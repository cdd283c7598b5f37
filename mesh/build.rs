//! Finds the Gmsh library and its version, on which two C signatures depend.

use std::path::{Path, PathBuf};
use std::{env, fs};

const CURE: &str = "On Debian or Ubuntu run `make setup`, or `sudo apt-get install libgmsh-dev`. \
    Elsewhere run `pip install gmsh`, and set GMSH_LIB_DIR to the folder that holds libgmsh.so.4.x.";

fn main() {
    println!("cargo::rerun-if-env-changed=GMSH_LIB_DIR");
    println!("cargo::rustc-check-cfg=cfg(gmsh_4_8)");
    let Some((library, minor)) = folders().iter().find_map(|folder| library_in(folder)) else {
        println!("cargo::error=karb needs the Gmsh library, 4.8 or later, and did not find it. {CURE}");
        return;
    };
    println!("cargo::rerun-if-changed={}", library.display());
    println!("cargo::rustc-env=KARB_GMSH_PATH={}", library.display());
    println!("cargo::rustc-env=KARB_GMSH_NAME=libgmsh.so.4.{minor}");
    if minor == 8 {
        println!("cargo::rustc-cfg=gmsh_4_8");
    }
    // The Python wheel has no unversioned name to link against, which gmsh-sys asks the linker for.
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let link = out.join(format!("libgmsh{}", env::consts::DLL_SUFFIX));
    fs::remove_file(&link).ok();
    std::os::unix::fs::symlink(&library, &link).expect("OUT_DIR is writable");
    println!("cargo::rustc-link-search={}", out.display());
}

fn folders() -> Vec<PathBuf> {
    if let Some(folder) = env::var_os("GMSH_LIB_DIR") {
        return vec![folder.into()];
    }
    let multiarch = format!("/usr/lib/{}-linux-gnu", env::consts::ARCH);
    [&multiarch, "/usr/local/lib", "/usr/lib64", "/usr/lib"].map(PathBuf::from).into()
}

/// The newest usable library in a folder, and the x of its version 4.x.
fn library_in(folder: &Path) -> Option<(PathBuf, u32)> {
    let versioned = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let minor = name.strip_prefix("libgmsh.so.4.")?.split('.').next()?.parse().ok()?;
        Some((entry.path().canonicalize().ok()?, minor))
    };
    let found = fs::read_dir(folder).ok()?.flatten().filter_map(versioned);
    found.filter(|&(_, minor)| minor >= 8).max_by_key(|&(_, minor)| minor)
}
