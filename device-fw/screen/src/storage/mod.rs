//! The NOR flash, and the controller and board through which it is reached.

mod hardware;
pub(crate) mod nor;
pub(crate) mod settings;

pub(crate) use hardware::Hardware;
