//! Grammars in ANTLR's notation.
