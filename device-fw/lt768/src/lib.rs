//! Driver for the Levetop LT768x, LT7381 and LT758x graphics controllers.
