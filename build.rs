//! Lets the binary find a Gmsh library that lies outside the system's folders.

fn main() {
    println!("cargo::rerun-if-env-changed=GMSH_LIB_DIR");
    if let Some(folder) = std::env::var_os("GMSH_LIB_DIR").and_then(|path| std::fs::canonicalize(path).ok()) {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{}", folder.display());
    }
}
