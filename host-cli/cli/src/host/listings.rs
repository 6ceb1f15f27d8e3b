//! `ports`, `commands` and `completions`.

use serde_json::json;

use crate::{
    failure::{Failure, Result},
    options::Options,
    output,
};

pub(super) fn ports(options: &Options) -> Result {
    let ports = uarttft::ports()
        .map_err(|error| Failure::link(format_args!("cannot list the ports: {error}")))?;
    if ports.is_empty() {
        output::note("There are no serial ports. `--port emulator` needs none.");
    }
    ports.iter().try_for_each(|port| {
        let usb = port.usb.as_ref().map(ToString::to_string);
        let details = [usb.as_deref(), port.description.as_deref(), port.is_screen().then_some("(a screen)")];
        let text = format!("{:<16} {}", port.name, details.into_iter().flatten().collect::<Vec<_>>().join("  "));
        let object = json!({ "port": port.name, "usb": usb, "description": port.description, "screen": port.is_screen() });
        options.print(text.trim_end(), object)
    })
}

pub(super) fn commands(options: &Options) -> Result {
    uarttft::text::verbs().try_for_each(|verb| {
        let opcode = verb.opcode.map(|opcode| format!("{:02X}", opcode.0));
        let usage = format!("{} {}", verb.name, verb.parameters);
        options.print(
            format_args!("{:2}  {usage:<33} {}", opcode.as_deref().unwrap_or_default(), verb.help),
            json!({ "name": verb.name, "opcode": opcode, "parameters": verb.parameters, "help": verb.help, "example": verb.example }),
        )
    })
}

pub(super) fn completions(shell: clap_complete::Shell) -> Result {
    // The generator panics if it cannot write, as to a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(
        shell,
        &mut crate::arguments::grammar(true),
        "uarttft",
        &mut script,
    );
    output::line(String::from_utf8_lossy(&script).trim_end())
}
