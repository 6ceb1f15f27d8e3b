//! Pure computation, which knows nothing of the board or of the layers above.

pub(crate) mod angle;
pub(crate) mod calendar;
pub(crate) mod fault;
pub(crate) mod geometry;
pub(crate) mod jpeg;
pub(crate) mod qr;
pub(crate) mod table;
