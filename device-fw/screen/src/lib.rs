//! Portable drop-in firmware for Levetop serial screens.
