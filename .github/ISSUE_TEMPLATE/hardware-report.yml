name: Hardware report
description: You tried uarttft on a real screen. Tell us what happened, also if all went well.
title: "Hardware report: "
body:
  - type: markdown
    attributes:
      value: >
        The firmware and the bootloader's protocol have been checked only against models, so every
        report from a real module helps. `docs/lt7689.md` lists what is unconfirmed.
  - type: input
    id: module
    attributes:
      label: Module
      description: Its name, who sold it, and the marking on its largest chip.
    validations:
      required: true
  - type: textarea
    id: doctor
    attributes:
      label: Output of doctor
      description: >
        Run `uarttft --port PORT --json doctor`, which changes nothing. If you installed firmware,
        paste its output from before and from after, if you have both.
      render: json
    validations:
      required: true
  - type: dropdown
    id: connection
    attributes:
      label: Connection
      options:
        - A USB serial adapter on the UART
        - The screen's own USB port
        - RS-485
        - A serial bridge over TCP
        - Something else
    validations:
      required: true
  - type: textarea
    id: steps
    attributes:
      label: What you ran, and what it printed
      render: text
    validations:
      required: true
  - type: checkboxes
    id: works
    attributes:
      label: What works
      options:
        - label: The screen enters its bootloader
        - label: "`uarttft install`"
        - label: "`uarttft flash`"
        - label: "`uarttft flash --bootloader`"
        - label: The picture is right
        - label: Touches land where the finger is
        - label: Sound or the buzzer
        - label: USB
        - label: Going back to the supplier's firmware
  - type: textarea
    id: notes
    attributes:
      label: Anything else
      description: >
        A photograph of the panel and of the board helps. Please do not attach your supplier's
        firmware, unless its licence allows that.
