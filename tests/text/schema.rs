//! JSON under a schema.
