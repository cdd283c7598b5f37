//! Work that was stored with an earlier release.

mod api;
mod api_fields;
