//! Writes the linker's memory map for the bootloader that `LT7689_ORIGIN` names.

use std::{env, fs, path::PathBuf};

/// The longest file that the vendor's updater takes for an LT7689.
const LONGEST_IMAGE: u32 = 0x7_5800;
/// The vendor's routines keep the MCU flash's last pages for themselves.
const FLASH_END: u32 = 0x0807_EE00;

fn main() {
    let origin: u32 = match env::var("LT7689_ORIGIN").as_deref() {
        Ok("8000") => 0x0800_8000,
        Ok("a000") | Err(_) => 0x0800_A000,
        Ok(other) => {
            panic!("LT7689_ORIGIN is {other:?}, but the known bootloaders want 8000 or a000")
        }
    };
    let length = LONGEST_IMAGE.min(FLASH_END - origin);
    let memory = format!(
        r#"MEMORY {{
  FLASH : ORIGIN = {origin:#x}, LENGTH = {length:#x}
  /* It stops short of the bootloader's mailbox. */
  RAM : ORIGIN = 0x20000000, LENGTH = 0x37000
}}
ASSERT(ABSOLUTE(Reset) - ORIGIN(FLASH) < 0x1000,
  "the reset handler must lie in the first 4 KiB: the updater takes the load address from it");
"#
    );
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("memory.x"), memory).expect("OUT_DIR is writable");
    // `hal::interrupts` fills the whole table, so no handler needs a default here.
    fs::write(out.join("device.x"), "").expect("OUT_DIR is writable");
    println!("cargo::rustc-link-search={}", out.display());
    println!("cargo::rustc-link-arg=-Tlink.x");
    // Otherwise the linker pads the segment down to a 64 KiB boundary, over the bootloader.
    println!("cargo::rustc-link-arg=--nmagic");
    println!("cargo::rustc-link-arg=--icf=all");
    println!("cargo::rustc-check-cfg=cfg(linked_at_a000)");
    if origin == 0x0800_A000 {
        println!("cargo::rustc-cfg=linked_at_a000");
    }
    println!("cargo::rerun-if-env-changed=LT7689_ORIGIN");
}
