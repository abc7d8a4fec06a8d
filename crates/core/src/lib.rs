//! Models of a device and its pipelines, and the rules that judge them.
