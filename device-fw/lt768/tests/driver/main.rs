//! The driver on the model, which stays busy after every operation so that a missing wait is a fault.

mod buses;
mod cost;
mod display;
mod drawing;
mod flash;
mod graphics;
mod peripherals;
mod power_on;
mod profiles;
mod time;
mod transfers;

use embedded_hal::delay::DelayNs;
use lt768::{Bus, Chip, Color, Config, Depth, Lt768, Panel, Point, Size, Spot, Surface, bus};
use lt768_model::{Controller, NorFlash, Part, Picture, Shared};

const SIZE: Size = Size::new(64, 48);
const RED: Color = Color::rgb(255, 0, 0);
const GREEN: Color = Color::rgb(0, 255, 0);
const BLUE: Color = Color::rgb(0, 0, 255);

struct NoDelay;

impl DelayNs for NoDelay {
    fn delay_ns(&mut self, _: u32) {}
}

type Model = Shared<Controller>;

/// A running driver with a small panel. The test fails if the model has a fault when it is dropped.
struct Fixture<B = bus::Spi<Model>> {
    lcd: Lt768<B>,
    model: Model,
    page: Surface,
}

fn controller(chip: Chip) -> Controller {
    let mut controller =
        Controller::new(Part::from_name(chip.name()).unwrap()).with_crystal(10_000);
    controller.set_busy_polls(2);
    controller
}

fn config(depth: Depth) -> Config {
    let mut config = Config::new(10_000, Panel::new(SIZE));
    config.depth = depth;
    config
}

impl Fixture {
    fn new() -> Self {
        Self::with(Chip::Lt7689, &config(Depth::Bpp16))
    }

    fn with(chip: Chip, config: &Config) -> Self {
        let model = Shared::new(
            controller(chip)
                .with_crystal(config.crystal_khz)
                .with_flash(NorFlash::new(32 << 20)),
        );
        Self::on(
            bus::Spi::with_clock(model.clone(), 100),
            model,
            chip,
            config,
        )
    }
}

impl<B: Bus> Fixture<B> {
    fn on(bus: B, model: Model, chip: Chip, config: &Config) -> Self {
        let mut lcd = Lt768::new(bus, chip);
        lcd.init(config, &mut NoDelay).unwrap();
        lcd.set_display(true).unwrap();
        Self {
            lcd,
            model,
            page: config.first_page(),
        }
    }

    fn at(&self, x: u16, y: u16) -> Spot {
        self.page.at(Point::new(x, y))
    }

    /// A place on the page after the visible one.
    fn spare(&self, x: u16, y: u16) -> Spot {
        self.page.below(SIZE.height).at(Point::new(x, y))
    }

    fn picture(&self) -> Picture {
        self.model.lock().picture()
    }

    /// The top left of the panel, a letter to a pixel and a space between rows.
    fn sketch(&self, width: u32, height: u32) -> String {
        let picture = self.picture();
        let letter = |[r, g, b]: [u8; 3]| match (r, g, b) {
            (0 | 255, 0 | 255, 0 | 255) => b".BGCRMYW"[usize::from(r & 4 | g & 2 | b & 1)] as char,
            _ => '?',
        };
        let row = |y| {
            (0..width)
                .map(|x| letter(picture.pixel(x, y)))
                .collect::<String>()
        };
        (0..height).map(row).collect::<Vec<_>>().join(" ")
    }
}

impl<B> Drop for Fixture<B> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            assert_eq!(self.model.lock().faults().messages(), [""; 0]);
        }
    }
}

/// RGB565 bytes for letters as in [`Fixture::sketch`].
fn pixels(letters: &str) -> Vec<u8> {
    let values = [0u16, 0x001F, 0x07E0, 0x07FF, 0xF800, 0xF81F, 0xFFE0, 0xFFFF];
    letters
        .chars()
        .filter_map(|letter| ".BGCRMYW".find(letter))
        .flat_map(|index| values[index].to_le_bytes())
        .collect()
}
