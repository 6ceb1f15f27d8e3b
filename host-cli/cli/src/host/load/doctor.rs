//! `doctor`.

use indicatif::HumanBytes;
use serde_json::{Map, Value, json};
use uarttft::{
    Firmware,
    bootloader::{ChipId, Greeting, Packets},
    doctor::{self, Contents, Finding, Running},
    flash::Kind,
};

use super::open_line;
use crate::{
    failure::{Failure, Result},
    options::Options,
    output,
};

/// The findings, both as lines for people and as an object for scripts and hardware reports.
struct Report {
    /// How a command for this screen begins.
    tool: String,
    lines: Vec<String>,
    object: Map<String, Value>,
    /// Commands that would load the screen, each with its purpose.
    next: Vec<(String, &'static str)>,
}

pub(crate) async fn run(options: &Options) -> Result {
    let (port, settings) = (options.port_name()?, options.settings_in_force(None).await?);
    let line = open_line(options, &settings).await?;
    let (first, mut tried) = (settings.link.baud, Vec::new());
    let trying = |baud| {
        if !tried.contains(&baud) {
            tried.push(baud);
            if baud != first {
                output::note(format_args!("trying {baud} baud"));
            }
        }
    };
    let finding = doctor::examine(line, settings, trying).await?;

    let mut report = Report::new(&port);
    let failure = match finding {
        Finding::Firmware(baud, running) => {
            report.firmware(baud, &running);
            None
        }
        Finding::Bootloader(baud, greeting) => {
            report.bootloader(baud, greeting);
            None
        }
        Finding::Echo => {
            report.add("found", "an echo of what is sent", "echo");
            let advice = "check for a loop from TX to RX; on RS-485, add --echo";
            Some(Failure::link("only our own bytes come back").advise(advice))
        }
        _ => {
            report.add("found", "nothing", "nothing");
            report.add("tried", format!("{tried:?} baud"), tried);
            Some(Failure::link("nothing answers").advise(
                "check the power, the parity, and that TX and RX are crossed; \
                 `uarttft install` and `uarttft flash --bootloader` can wait for the bootloader",
            ))
        }
    };
    report.print(failure.is_none(), options)?;
    failure.map_or(Ok(()), Err)
}

impl Report {
    fn new(port: &str) -> Self {
        let mut report = Self {
            tool: format!("uarttft --port {port}"),
            lines: Vec::new(),
            object: Map::new(),
            next: Vec::new(),
        };
        let (version, system) = (env!("CARGO_PKG_VERSION"), std::env::consts::OS);
        let tool = json!({ "version": version, "system": system });
        report.add("tool", format!("uarttft {version} on {system}"), tool);
        report.add("port", port, port);
        report
    }

    fn add(&mut self, key: &str, text: impl AsRef<str>, value: impl Into<Value>) {
        self.lines.push(format!("{key:10} {}", text.as_ref()));
        self.object.insert(key.into(), value.into());
    }

    fn suggest(&mut self, arguments: &str, purpose: &'static str) {
        let command = format!("{} {arguments}", self.tool);
        self.next.push((command, purpose));
    }

    fn bootloader(&mut self, baud: u32, greeting: Greeting) {
        let Greeting { chip, version, .. } = greeting;
        self.add("baud", baud.to_string(), baud);
        self.add("found", "the vendor's bootloader", "bootloader");
        self.add(
            "bootloader",
            format!("{chip}, version {version:08X}"),
            json!({
                "chip": chip.name(), "chip_id": format!("{:08X}", chip.0),
                "version": format!("{version:08X}"),
                "split_packets": greeting.packets == Packets::Split,
            }),
        );
        if chip == ChipId::LT7689 {
            self.suggest("install MCU_Code.bin", "loads firmware");
            self.suggest("flash IMAGE --bootloader", "loads an image");
        } else {
            let remark = "Only an LT7689 can be loaded. For this chip, use your supplier's tool.";
            self.lines.push(remark.into());
        }
    }

    fn firmware(&mut self, baud: u32, running: &Running) {
        if baud != 115_200 {
            self.tool += &format!(" --baud {baud}");
        }
        self.add("baud", baud.to_string(), baud);
        self.add("found", "running firmware", "firmware");
        let (name, words) = match running.target.firmware {
            Firmware::StockCommands => ("stock-first", "stock, first generation (commands)"),
            Firmware::StockVariables => ("stock-second", "stock, second generation (pages)"),
            _ => ("uarttft", "uarttft"),
        };
        self.add("firmware", words, name);
        if let Some((year, month, day)) = running.version.as_ref().map(|it| it.built) {
            let date = format!("{year:04}-{month:02}-{day:02}");
            self.add("built", &date, date.as_str());
        }
        match running.target.panel {
            Some(size) => self.add(
                "panel",
                format!("{} x {}", size.width, size.height),
                json!({ "width": size.width, "height": size.height }),
            ),
            None => self.add("panel", "unknown, since no image runs", Value::Null),
        }
        match running.flash {
            Some(contents) => self.flash(contents),
            None => {
                self.add("flash", "this firmware cannot be asked", Value::Null);
                self.object.insert("image".into(), Value::Null);
            }
        }
        if running.target.firmware == Firmware::Uarttft {
            self.our_firmware(running);
        }
        self.suggest_for(running);
    }

    fn flash(&mut self, contents: Contents) {
        let size = |bytes| HumanBytes(bytes as u64);
        let room = match contents.room {
            None => "of unknown size".into(),
            Some(0) => "no chip answers".into(),
            Some(room) => format!("room for {}", size(room)),
        };
        self.add("flash", room, json!({ "room": contents.room }));
        let (kind, words) = match contents.kind {
            Kind::First => ("first", "first generation, in the vendor's format"),
            Kind::Extended => ("first-extended", "first generation, with uarttft's block"),
            Kind::Second => ("second", "second generation"),
            Kind::Blank | Kind::HalfWritten => ("blank", "none, or an upload did not finish"),
            _ => ("unknown", "none; the flash holds something else"),
        };
        let mut text = words.to_owned();
        text.extend(contents.length.map(|length| format!(", {}", size(length))));
        if contents.kind.is_image() && !contents.is_running {
            text += ", not running";
        }
        let image =
            json!({ "kind": kind, "bytes": contents.length, "running": contents.is_running });
        self.add("image", text, image);
    }

    fn our_firmware(&mut self, running: &Running) {
        let offer = running.offer.unwrap_or_default();
        let mut text = if offer.chunk > 0 {
            "compressed"
        } else {
            "plain"
        }
        .to_owned();
        if offer.fastest_baud > 0 {
            text += &format!(", at up to {} baud", offer.fastest_baud);
        }
        let object = json!({ "compressed": offer.chunk > 0, "fastest_baud": offer.fastest_baud });
        self.add("transfers", text, object);

        let mut found = Map::new();
        for (index, (key, value)) in running.report.iter().enumerate() {
            let title = if index == 0 { "start-up" } else { "" };
            self.lines.push(format!("{title:10} {key}: {value}"));
            found.insert(key.clone(), value.as_str().into());
        }
        self.object.insert("startup".into(), found.into());
    }

    fn suggest_for(&mut self, running: &Running) {
        match running.target.firmware {
            Firmware::StockCommands => {
                let pack = "uarttft pack PROJECT --stock -o IMAGE".into();
                self.next.push((pack, "packs a project from `uarttft new`"));
                self.suggest("flash IMAGE --bootloader", "loads that image");
            }
            firmware => {
                if running.flash.is_some_and(|it| it.kind.is_image()) {
                    self.suggest("dump -o backup.bin", "saves the present image");
                }
                let purpose = match (firmware, running.target.runs_pages) {
                    (Firmware::StockVariables, _) => "loads a project from `uarttft new --pages`",
                    (_, true) => "loads a project or an image of either generation",
                    (_, false) => "loads a project from `uarttft new`",
                };
                self.suggest("flash PROJECT", purpose);
            }
        }
        let purpose = "replaces an LT7689's firmware; this was never tried on a chip";
        self.suggest("install MCU_Code.bin --like SUPPLIER.bin", purpose);
    }

    fn print(mut self, ok: bool, options: &Options) -> Result {
        if !self.next.is_empty() {
            self.lines.push("\nWhat you can do next:".into());
        }
        let mut commands = Vec::new();
        for (command, purpose) in self.next {
            self.lines.push(format!("  {command}\n      {purpose}"));
            commands.push(command);
        }
        self.object.insert("next".into(), commands.into());
        self.object.insert("ok".into(), ok.into());
        options.print(self.lines.join("\n"), self.object.into())
    }
}
