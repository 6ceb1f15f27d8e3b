//! Our firmware on the model, as a target.

use std::{io, time::Duration};

use uarttft_emulator::Machine;
use uarttft_image::Point;

use crate::{Picture, Target};

/// The emulator on virtual time, where everything can be observed and commands take no time.
pub struct Emulated {
    image: Vec<u8>,
    machine: Machine,
}

impl Emulated {
    /// Each power-on starts from a fresh flash with this image, on the chip that it names.
    pub fn new(image: Vec<u8>) -> Self {
        Self {
            image,
            machine: Machine::new(&[]),
        }
    }
}

impl Target for Emulated {
    fn power_on(&mut self) -> io::Result<()> {
        self.machine = Machine::new(&self.image);
        Ok(())
    }

    fn load(&mut self, image: &[u8]) -> io::Result<bool> {
        image.clone_into(&mut self.image);
        Ok(true)
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        // All at once, as they would pile up behind a slow command.
        self.machine.receive(bytes);
        self.machine.run();
        Ok(())
    }

    fn receive(&mut self, _patience: Duration) -> io::Result<Vec<u8>> {
        Ok(self.machine.take_output())
    }

    fn wait(&mut self, time: Duration) -> io::Result<()> {
        self.machine.advance(time);
        Ok(())
    }

    fn has_finger(&self) -> bool {
        true
    }

    fn touch(&mut self, at: Option<Point>) -> io::Result<()> {
        match at {
            Some(Point { x, y }) => self.machine.touch(x, y),
            None => self.machine.release(),
        }
        Ok(())
    }

    fn picture(&mut self) -> Option<Picture> {
        Some(self.machine.picture().into())
    }

    fn backlight(&mut self) -> Option<f32> {
        Some(self.machine.controller().backlight())
    }

    fn sounded(&mut self) -> Option<bool> {
        Some(self.machine.take_audio().iter().any(|&sample| sample != 0))
    }

    fn faults(&mut self) -> Vec<String> {
        self.machine.faults().1
    }

    fn bus_bytes(&mut self) -> Option<u64> {
        Some(self.machine.bus_bytes())
    }
}
