//! Reads SPIR-V words into facts about each entry point.
