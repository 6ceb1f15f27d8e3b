name: firmware

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  lt7689:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable && rustup target add thumbv7em-none-eabihf
      - run: sudo apt-get update && sudo apt-get install -y binutils-arm-none-eabi
      - run: device-fw/boards/lt7689/build
      - name: Name each image after its folder
        run: |
          mkdir images
          for image in target/firmware/*/MCU_Code.bin; do
            cp "$image" "images/$(basename "$(dirname "$image")")-MCU_Code.bin"
          done
      - uses: actions/upload-artifact@v4
        with:
          name: lt7689
          path: images/*
          if-no-files-found: error
