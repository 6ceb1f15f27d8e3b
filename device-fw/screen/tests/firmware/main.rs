//! What the conformance suite cannot reach from outside: faults in the hardware, a full queue, a second
//! port, the moments between two bus cycles, and hostile input.

mod board;
mod flicker;
mod hardware;
mod hostile;
mod i2c;
mod idle;
mod loading;
mod modbus;
mod queue;
mod saved;
mod support;
mod torture;
mod widgets;
