name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  tool:
    strategy:
      matrix:
        include:
          # The oldest runner, so that the tool starts with older C libraries too.
          - { os: ubuntu-22.04, name: linux-x86_64 }
          - { os: macos-latest, name: macos-arm64 }
          - { os: windows-latest, name: windows-x86_64, suffix: .exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: cargo run --release --locked -- demo
      - run: >
          tar -czf uarttft-${{ matrix.name }}.tar.gz README.md LICENSE-MIT LICENSE-APACHE
          -C target/release uarttft${{ matrix.suffix }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: uarttft-*.tar.gz
          if-no-files-found: error

  firmware:
    uses: ./.github/workflows/firmware.yml

  publish:
    needs: [tool, firmware]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: files
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" files/* --draft --generate-notes --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
