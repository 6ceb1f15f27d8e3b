//! The `uarttft` command.

fn main() {}
