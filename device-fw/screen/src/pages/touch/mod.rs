//! The widgets that take touches.

mod buttons;
mod controls;
mod dial;
mod knob;
mod menu;
mod resting;
mod slider;
mod swipe;

pub(super) use buttons::fire_hidden;
pub(super) use controls::Controls;
pub(super) use knob::Knob;
