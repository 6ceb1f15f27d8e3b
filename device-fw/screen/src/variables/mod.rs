//! The variable protocol: a memory of 16-bit words, of which some are system registers, and the three ways
//! in which a host reaches it. What the words mean on the panel is the tenant's business.

mod access;
mod i2c;
pub(crate) mod modbus;
mod registers;

pub(crate) use access::{fetch, send_words, store};
pub(crate) use i2c::I2cTarget;
pub(crate) use registers::{Action, Actions, Dimmer, commit_clock, copy_clock, reset};
