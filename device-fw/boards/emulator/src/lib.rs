//! Emulator that runs the uarttft firmware on a model of the graphics controller.
