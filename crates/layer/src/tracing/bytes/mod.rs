//! Buffers and their memory, and what is known of the bytes in them.

mod addresses;
mod buffer;
mod contents;
mod memory;
mod ranges;
mod reader;

pub use addresses::Addresses;
pub use buffer::{Buffer, Purpose, Span};
pub use contents::{Content, Store};
pub use memory::{Map, Mapper, Memory, Unmap};
pub use reader::Reader;
