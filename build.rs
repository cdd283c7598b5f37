//! Names this build by its sources.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rustc-env=KARB_BUILD={:016x}", digest_of_sources()?);
    Ok(())
}

/// A number that changes with whatever can change the layout of a checkpoint or the values in it.
///
/// The hash need not be the same under another compiler: a build with another name only computes again.
fn digest_of_sources() -> io::Result<u64> {
    let mut sources = ["Cargo.toml", "Cargo.lock", "src"].map(PathBuf::from).to_vec();
    for folder in sorted_entries(Path::new("."))? {
        // The Python package computes nothing, and a change to it need not rebuild the library.
        if folder.join("Cargo.toml").is_file() && !folder.ends_with("python") {
            sources.extend(["Cargo.toml", "build.rs", "src"].map(|name| folder.join(name)));
        }
    }

    let mut hasher = DefaultHasher::new();
    for path in sources.iter().filter(|path| path.exists()) {
        println!("cargo::rerun-if-changed={}", path.display());
        hash_files(path, &mut hasher)?;
    }
    Ok(hasher.finish())
}

/// Hashes a file, or all the files under a folder.
fn hash_files(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_dir() {
        for entry in sorted_entries(path)? {
            hash_files(&entry, hasher)?;
        }
    } else if path.is_file() {
        path.hash(hasher);
        fs::read(path)?.hash(hasher);
    }
    Ok(())
}

fn sorted_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        paths.push(entry?.path());
    }
    paths.sort();
    Ok(paths)
}
