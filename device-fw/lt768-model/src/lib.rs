//! Strict register-level model of the Levetop LT768x graphics controllers.
