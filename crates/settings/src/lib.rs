//! The layer settings: their definition, sources and parser.
