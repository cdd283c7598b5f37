//! Loads, supports and sets on a part.
