//! What the conformance suite cannot reach from outside: faults in the hardware, a full queue, a second
//! port, the moments between two bus cycles, and hostile input.

mod board;
mod cache;
mod flicker;
mod hardware;
mod hostile;
mod i2c;
mod idle;
mod layers;
mod loading;
mod modbus;
mod numbers;
mod overlap;
mod queue;
mod saved;
mod support;
mod torture;
mod touch;
mod widgets;
