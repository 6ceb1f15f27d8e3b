//! The rig under the conformance suite.

use std::io;
use std::time::Duration;

use uarttft_conformance::{Picture, Point, Target};

use crate::Rig;

/// Longer than any command takes.
const SETTLE: Duration = Duration::from_secs(5);
/// With less patience than this, the suite only checks that nothing more comes. The firmware is idle by
/// then, and letting time pass would carry animations past the picture that the case wants.
const LISTENING: Duration = Duration::from_millis(100);
const ONE_CYCLE: Duration = Duration::from_nanos(7);

impl Target for Rig {
    fn power_on(&mut self) -> io::Result<()> {
        self.setup_mut().ideal_time = true;
        self.power_cycle()
            .and_then(|()| self.run_until(SETTLE, Rig::has_started))
            .map(drop)
            .map_err(io::Error::other)
    }

    fn load(&mut self, image: &[u8]) -> io::Result<bool> {
        image.clone_into(&mut self.setup_mut().flash);
        Ok(true)
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        Rig::send(self, bytes);
        self.run_until(SETTLE, Rig::is_idle)
            .map(drop)
            .map_err(io::Error::other)
    }

    fn receive(&mut self, patience: Duration) -> io::Result<Vec<u8>> {
        let patience = if patience < LISTENING {
            Duration::ZERO
        } else {
            patience
        };
        // A case looks at the panel next, so the firmware must have finished with what it answers.
        self.run_until(patience, Rig::has_answered)
            .map_err(io::Error::other)?;
        Ok(self.take_output())
    }

    fn wait(&mut self, time: Duration) -> io::Result<()> {
        let end = self.firmware_time() + time;
        // The firmware's clock stands still while it works, so one run is not enough.
        while self.firmware_time() < end && !self.in_bootloader() {
            let rest = (end - self.firmware_time()).max(ONE_CYCLE);
            self.run(rest).map_err(io::Error::other)?;
            if !self
                .run_until(SETTLE, Rig::is_idle)
                .map_err(io::Error::other)?
            {
                return Err(io::Error::other("the firmware never comes to rest"));
            }
        }
        Ok(())
    }

    fn has_finger(&self) -> bool {
        true
    }

    fn touch(&mut self, at: Option<Point>) -> io::Result<()> {
        self.set_finger(at.map(|Point { x, y }| (x, y)));
        Ok(())
    }

    fn picture(&mut self) -> Option<Picture> {
        Some(self.controller().picture().into())
    }

    fn backlight(&mut self) -> Option<f32> {
        Some(self.controller().backlight())
    }

    fn sounded(&mut self) -> Option<bool> {
        Some(self.take_audio().iter().any(|&sample| sample != 0))
    }

    fn faults(&mut self) -> Vec<String> {
        Rig::faults(self)
    }

    fn bus_bytes(&mut self) -> Option<u64> {
        Some(self.controller().bus_bytes())
    }
}
