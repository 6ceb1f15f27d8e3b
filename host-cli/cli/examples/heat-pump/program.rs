//! The controller of a pretend heat pump: it reacts to touches, and keeps the readings up to date.

use std::{collections::HashMap, time::Duration};

use uarttft::{Command, Error, Event, Notification, Screen, text::Encoding, variable::Channels};

/// The project's entries. For your own project, `uarttft pack` can write such a module.
pub(crate) mod entry {
    pub(crate) const COOLER: u8 = 0;
    pub(crate) const WARMER: u8 = 1;
    pub(crate) const CHIME: u8 = 0;
}

/// The project's variables. Whichever page is open shows its own. Temperatures are in tenths of a degree.
pub(crate) mod variable {
    pub(crate) const FLOW: u16 = 3000;
    pub(crate) const PRESSURE: u16 = 3001;
    pub(crate) const PUMP: u16 = 3002;
    pub(crate) const FLAGS: u16 = 3003;
    pub(crate) const STATUS: u16 = 3004;
    pub(crate) const SETPOINT: u16 = 3100;
    pub(crate) const COMPRESSOR: u16 = 3101;
    /// In whole degrees.
    pub(crate) const TANK: u16 = 3102;
    pub(crate) const ROOM_TEXT: u16 = 3103;
    pub(crate) const VENTILATION_TEXT: u16 = 3119;
    pub(crate) const TANK_TEXT: u16 = 3127;
    pub(crate) const BOOST_TEXT: u16 = 3135;
    pub(crate) const VENTILATION: u16 = 3175;
    pub(crate) const BOOST: u16 = 3176;
}

/// The flow and return temperatures.
const CURVES: Channels = Channels::from_mask(0b11).unwrap();
const CURVE_LENGTH: usize = 111;

pub(crate) struct HeatPump {
    screen: Screen,
    plant: Plant,
    /// The readings that the screen has, by their address.
    sent: HashMap<u16, String>,
}

impl HeatPump {
    pub(crate) fn new(screen: Screen) -> Self {
        let plant = Plant {
            setpoint: 21.5,
            room: 20.8,
            flow: 38.0,
            tank: 54,
            tank_target: 54,
            pump: 65,
            steps: 0,
        };
        Self {
            screen,
            plant,
            sent: HashMap::new(),
        }
    }

    /// Runs until the screen is unplugged.
    pub(crate) async fn run(mut self) -> Result<(), Error> {
        let mut events = self.screen.events();
        let mut timer = tokio::time::interval(Duration::from_secs(2));
        self.introduce().await?;
        loop {
            let result = tokio::select! {
                _ = timer.tick() => self.update().await,
                notification = events.next() => match notification {
                    Some(Notification::Event(event)) => self.react(event).await,
                    Some(Notification::Reconnected) => self.introduce().await,
                    Some(_) => Ok(()),
                    None => return Err(self.screen.disconnected()),
                },
            };
            // One lost update is no reason to stop heating.
            if let Err(error) = result {
                eprintln!("screen: {error}");
                self.sent.clear();
            }
        }
    }

    pub(crate) async fn react(&mut self, event: Event) -> Result<(), Error> {
        let (screen, plant) = (&self.screen, &mut self.plant);
        match event {
            Event::Restarted { .. } => self.introduce().await,
            Event::Button {
                entry: button @ (entry::COOLER | entry::WARMER),
                pressed: false,
            } => {
                let step = if button == entry::WARMER { 0.5 } else { -0.5 };
                plant.setpoint = (plant.setpoint + step).clamp(15.0, 27.0);
                screen.set(variable::SETPOINT, tenths(plant.setpoint)).await
            }
            Event::Variable {
                address: variable::VENTILATION,
                ..
            } => {
                let percent: u16 = screen.get(variable::VENTILATION).await?;
                let text = format!("{percent} %");
                self.show(variable::VENTILATION_TEXT, &text).await
            }
            Event::Variable {
                address: variable::BOOST,
                ..
            } => {
                let text = match screen.get::<u16>(variable::BOOST).await? {
                    0 => "Off".into(),
                    minutes => format!("{minutes} min"),
                };
                self.show(variable::BOOST_TEXT, &text).await
            }
            Event::Keypad { text, .. } => match String::from_utf8_lossy(&text).parse() {
                Ok(degrees @ 20..=80) => {
                    plant.tank_target = degrees;
                    self.confirm(&format!("Hot water to {degrees} °C")).await
                }
                _ => self.show(variable::STATUS, "Choose 20 to 80 °C").await,
            },
            Event::Keyboard { text, .. } => self.confirm(&String::from_utf8_lossy(&text)).await,
            Event::Variable {
                address: variable::PUMP,
                ..
            } => {
                plant.pump = screen.get(variable::PUMP).await?;
                screen.set(variable::FLAGS, u16::from(plant.pump > 0)).await
            }
            _ => Ok(()),
        }
    }

    /// Tells a screen that has just started all that it cannot know.
    async fn introduce(&mut self) -> Result<(), Error> {
        self.sent.clear();
        let screen = &self.screen;
        screen.set_clock(uarttft::local_time()).await?;
        screen.set_brightness(63).await?;
        screen
            .set(variable::SETPOINT, tenths(self.plant.setpoint))
            .await?;
        screen.set(variable::PUMP, self.plant.pump).await?;
        // A real controller would have a log to fill the curves from.
        let mut past = self.plant;
        let history: Vec<u16> = (0..CURVE_LENGTH).flat_map(|_| past.step()).collect();
        (self.plant.flow, self.plant.steps) = (past.flow, past.steps);
        screen.clear_curve(CURVES).await?;
        screen.append_curve(CURVES, &history).await
    }

    async fn update(&mut self) -> Result<(), Error> {
        let samples = self.plant.step();
        let plant = self.plant;
        self.screen.append_curve(CURVES, &samples).await?;
        for (address, value) in [
            (variable::FLOW, tenths(plant.flow) as i16),
            (variable::PRESSURE, 10 + plant.pump / 8),
            (variable::COMPRESSOR, (plant.load() * 100.0) as i16),
            (variable::TANK, plant.tank),
        ] {
            if self.is_news(address, &value) {
                self.screen.set(address, value).await?;
            }
        }
        for (address, text) in [
            (variable::TANK_TEXT, format!("{} °C", plant.tank)),
            (variable::ROOM_TEXT, format!("Now {:.1} °C", plant.room)),
        ] {
            if self.is_news(address, &text) {
                self.show(address, &text).await?;
            }
        }
        Ok(())
    }

    /// Keeps the line free of values that the screen already has.
    fn is_news(&mut self, address: u16, value: &impl ToString) -> bool {
        self.sent.insert(address, value.to_string()) != Some(value.to_string())
    }

    async fn confirm(&self, message: &str) -> Result<(), Error> {
        self.screen
            .send(Command::Sound {
                sound: entry::CHIME,
            })
            .await?;
        self.show(variable::STATUS, message).await
    }

    async fn show(&self, address: u16, text: &str) -> Result<(), Error> {
        self.screen.set_text(address, text, Encoding::Utf8).await
    }
}

fn tenths(degrees: f32) -> u16 {
    (degrees * 10.0).round() as u16
}

/// Stands in for sensors. Temperatures are in °C.
#[derive(Clone, Copy)]
struct Plant {
    setpoint: f32,
    room: f32,
    flow: f32,
    tank: i16,
    tank_target: i16,
    /// In per cent.
    pump: i16,
    steps: u16,
}

impl Plant {
    /// How hard the compressor works, from 0 to 1.
    fn load(&self) -> f32 {
        let ripple = 0.16 * (f32::from(self.steps) / 6.0).sin();
        (0.5 + 0.2 * (self.setpoint - self.room) + ripple).clamp(0.0, 1.0)
    }

    /// Moves on by one update, and returns a sample for each curve.
    fn step(&mut self) -> [u16; 2] {
        self.steps = self.steps.wrapping_add(1);
        self.room += 0.01 * (self.setpoint - self.room);
        self.flow += 0.25 * (26.0 + 30.0 * self.load() - self.flow);
        self.tank += (self.tank_target - self.tank).signum();
        let returning = 20.0 + (self.flow - 20.0) * (0.3 + f32::from(self.pump) / 200.0);
        [self.flow, returning].map(tenths)
    }
}
