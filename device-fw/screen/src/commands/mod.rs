//! The tenant that runs a first-generation image: a host sends opcodes, and each draws an entry.
//!
//! Each module uses only those before it: `registers` and `bindings` hold state, `execute` does one
//! command, `macros` runs stored lists of them, `touch` acts on what the user did, and `runner` is what
//! the rest of the firmware sees.

mod bindings;
mod execute;
mod lookahead;
mod macros;
mod registers;
mod runner;
mod touch;

pub(crate) use execute::parse;
pub(crate) use runner::Commands;
