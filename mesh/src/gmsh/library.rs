//! Gmsh's library, loaded when it is first wanted.
//!
//! Linking it and the ninety that it needs takes a tenth of a second, which a deck or `--help` should not pay. So no
//! function of it is named to the linker: each is looked up, and takes only its type from its declaration.

use std::ffi::{CStr, c_void};
use std::sync::OnceLock;

/// The library that karb was built for: at the place where it was then, and by its name alone.
const PLACES: [&str; 2] = [concat!(env!("KARB_GMSH_PATH"), "\0"), concat!(env!("KARB_GMSH_NAME"), "\0")];

/// The address of its handle; 0 if it is not there.
static HANDLE: OnceLock<usize> = OnceLock::new();

/// Whether it could be loaded.
pub(super) fn load() -> bool {
    // SAFETY: each name ends in a zero, and Gmsh may be loaded from any thread.
    let open = |place: &str| unsafe { libc::dlopen(place.as_ptr().cast(), libc::RTLD_LAZY) } as usize;
    *HANDLE.get_or_init(|| PLACES.into_iter().map(open).find(|&handle| handle != 0).unwrap_or(0)) != 0
}

/// The function of the loaded library at the end of a `path` in Rust that ends in a zero. `_declared` is never called.
///
/// # Safety
/// `F` must be the pointer type of that function.
pub(super) unsafe fn find<F: Copy>(path: &str, _declared: impl FnOnce() -> F) -> Option<F> {
    let name = CStr::from_bytes_with_nul(path.rsplit([':', ' ']).next()?.as_bytes()).ok()?;
    let handle = *HANDLE.get().filter(|&&handle| handle != 0)?;
    // SAFETY: the handle is never closed, and the caller vouches for the type.
    unsafe {
        let address = libc::dlsym(handle as *mut c_void, name.as_ptr());
        (!address.is_null()).then(|| std::mem::transmute_copy(&address))
    }
}
