//! The built-in C.
