//! The controller of a pretend car charger: it acts on what the user does, and shows its readings.
//!
//! With a limit of 30 A or more the plug overheats, which raises the alarm. The PIN is 1234.

#[path = "screen.rs"]
#[rustfmt::skip]
mod screen;

use std::time::Duration;

use screen::{
    CHARGE, ECO, ENERGY, Key, LIMIT, LOCKED, PAGE, PIN, POPUP, POWER, Page, Popup, Report, STATE,
    State, TARGET, TEMPERATURE, VOLTAGE,
};
use uarttft::{Error, Event, Notification, Screen};

const INSTALLER_PIN: &str = "1234";
const UPDATE_PERIOD: Duration = Duration::from_millis(500);

pub(crate) struct Charger {
    screen: Screen,
    car: Car,
}

impl Charger {
    /// The screen keeps the user's settings, so they are read from it.
    pub(crate) async fn start(screen: Screen) -> Result<Self, Error> {
        let car = Car {
            limit: screen.get(LIMIT).await?,
            target: screen.get(TARGET).await?,
            is_eco: screen.get(ECO).await?,
            ..Car::JUST_PLUGGED_IN
        };
        Ok(Self { screen, car })
    }

    /// Runs until the screen is unplugged.
    pub(crate) async fn run(mut self) -> Result<(), Error> {
        let mut events = self.screen.events();
        let mut timer = tokio::time::interval(UPDATE_PERIOD);
        loop {
            let result = tokio::select! {
                _ = timer.tick() => self.update().await,
                notification = events.next() => match notification {
                    Some(Notification::Event(event)) => self.react(&event).await,
                    Some(_) => Ok(()),
                    None => return Err(self.screen.disconnected()),
                },
            };
            // One lost update is no reason to stop charging.
            if let Err(error) = result {
                eprintln!("screen: {error}");
            }
        }
    }

    pub(crate) async fn react(&mut self, event: &Event) -> Result<(), Error> {
        for report in Report::all(event) {
            match report {
                Report::Pressed(Key::Start) if self.car.state != State::Fault => {
                    self.car.start();
                    self.screen.set(STATE, self.car.state).await?;
                }
                Report::Pressed(Key::Stop) => {
                    self.car.state = State::Idle;
                    self.screen.set(STATE, self.car.state).await?;
                }
                Report::Limit(amperes) => self.car.limit = amperes,
                Report::Target(percent) => self.car.target = percent,
                Report::Eco(is_on) => self.car.is_eco = is_on,
                Report::Pin(pin) => self.check_pin(&pin).await?,
                _ => {}
            }
        }
        Ok(())
    }

    /// Every reading is sent every time, so a screen that has restarted is soon right again.
    pub(crate) async fn update(&mut self) -> Result<(), Error> {
        let was_overheated = self.car.state == State::Fault;
        self.car.step();
        let (screen, car) = (&self.screen, &self.car);
        screen.set(STATE, car.state).await?;
        screen.set(POWER, car.kilowatts()).await?;
        screen.set(ENERGY, car.energy).await?;
        screen.set(CHARGE, car.charge as i16).await?;
        screen.set(VOLTAGE, car.volts() as i16).await?;
        screen.set(TEMPERATURE, car.plug_celsius as i16).await?;
        match (was_overheated, car.state == State::Fault) {
            (false, true) => screen.set(POPUP, Popup::Alarm).await,
            (true, false) if screen.get(PAGE).await? == Page::AlarmPopup => {
                screen.set(POPUP, Popup::Close).await
            }
            _ => Ok(()),
        }
    }

    async fn check_pin(&self, pin: &str) -> Result<(), Error> {
        self.screen.set(PIN, "").await?;
        if pin == INSTALLER_PIN {
            self.screen.set(LOCKED, false).await?;
            self.screen.set(PAGE, Page::Settings).await?;
        }
        Ok(())
    }
}

/// Stands in for the real car and the charger's sensors.
struct Car {
    state: State,
    /// The user's settings: amperes, per cent, and whether only solar power may be used.
    limit: i16,
    target: i16,
    is_eco: bool,
    amperes: f32,
    /// In per cent.
    charge: f32,
    /// In kilowatt hours.
    energy: f32,
    plug_celsius: f32,
    steps: u16,
}

impl Car {
    const JUST_PLUGGED_IN: Self = Self {
        state: State::Idle,
        limit: 0,
        target: 0,
        is_eco: false,
        amperes: 0.0,
        charge: 42.0,
        energy: 0.0,
        plug_celsius: 24.0,
        steps: 0,
    };
    const BATTERY_KWH: f32 = 60.0;
    /// Time runs fast, so that there is something to see.
    const HOURS_A_STEP: f32 = 0.01;

    /// After a full charge, the next car comes.
    fn start(&mut self) {
        if self.charge >= f32::from(self.target) {
            (self.charge, self.energy) = (20.0, 0.0);
        }
        self.state = State::Charging;
    }

    fn volts(&self) -> f32 {
        232.0 - self.amperes / 8.0
    }

    /// On three phases.
    fn kilowatts(&self) -> f32 {
        3.0 * self.volts() * self.amperes / 1000.0
    }

    fn step(&mut self) {
        self.steps = self.steps.wrapping_add(1);
        let from_the_sun = 10.0 + 3.0 * (f32::from(self.steps) / 8.0).sin();
        let wanted = match self.state {
            State::Charging if self.is_eco => from_the_sun.min(self.limit.into()),
            State::Charging => self.limit.into(),
            _ => 0.0,
        };
        self.amperes = wanted.min(self.amperes + 4.0);

        let energy = self.kilowatts() * Self::HOURS_A_STEP;
        self.energy += energy;
        self.charge = (self.charge + 100.0 * energy / Self::BATTERY_KWH).min(100.0);
        let settles_at = 24.0 + self.amperes.powi(2) / 17.0;
        self.plug_celsius += (settles_at - self.plug_celsius) / 12.0;

        self.state = match self.state {
            State::Charging if self.plug_celsius > 71.0 => State::Fault,
            State::Charging if self.charge >= f32::from(self.target) => State::Done,
            State::Fault if self.plug_celsius < 35.0 => State::Charging,
            same => same,
        };
    }
}
