//! The rule tables, findings, their rendering and their destinations.
