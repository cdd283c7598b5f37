//! Work that was stored with an earlier release.
