name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: cargo test --workspace --locked
      - run: cargo run --release --locked -- demo

  oldest-rust:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup default 1.95
      - run: rustup component add clippy rustfmt
      - run: rustup target add thumbv7em-none-eabihf
      - run: .ci/steps/lint
      - run: .ci/steps/no-std

  promises:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          # The comparison needs the released commit.
          fetch-depth: 0
      - run: rustup default 1.95
      - run: .ci/steps/semver
      - run: .ci/steps/licences
