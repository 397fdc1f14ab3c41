//! No code: this package names the crates that carry the C and C++ sources.
