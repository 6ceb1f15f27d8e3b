//! Bindings, which tie the variables of the variable protocol to the widgets of a first-generation image.

mod display;
mod inputs;
mod numbers;
mod pages;
mod stack;

pub(super) use pages::Bindings;
