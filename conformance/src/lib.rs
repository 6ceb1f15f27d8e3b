//! Black-box conformance suite for Levetop serial screens.
