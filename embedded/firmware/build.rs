//! Gives the linker the memory of the board that stands for each target.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    let (flash, ram, ram_size) = match &*env::var("TARGET").unwrap_or_default() {
        "thumbv6m-none-eabi" => (0, 0x2000_0000, "16K"),
        "thumbv7m-none-eabi" => (0, 0x2000_0000, "64K"),
        "thumbv7em-none-eabihf" => (0, 0x2000_0000, "1024K"),
        "riscv32imac-unknown-none-elf" => (0x8000_0000_u32, 0x8004_0000_u32, "64K"),
        _ => return Ok(()),
    };
    let mut script = format!(
        "MEMORY {{\nFLASH : ORIGIN = {flash}, LENGTH = 256K\nRAM : ORIGIN = {ram}, LENGTH = {ram_size}\n}}\n"
    );
    let folder = env::var("OUT_DIR").unwrap_or_default();
    // `cortex-m-rt` includes the file itself. `riscv-rt` wants it first, with a region for each section.
    if flash != 0 {
        for (section, region) in [
            ("TEXT", "FLASH"),
            ("RODATA", "FLASH"),
            ("DATA", "RAM"),
            ("BSS", "RAM"),
            ("HEAP", "RAM"),
            ("STACK", "RAM"),
        ] {
            script += &format!("REGION_ALIAS(\"REGION_{section}\", {region});\n");
        }
        println!("cargo::rustc-link-arg-bins=-Tmemory.x");
    }
    println!("cargo::rustc-link-search={folder}\ncargo::rustc-link-arg-bins=-Tlink.x");
    fs::write(Path::new(&folder).join("memory.x"), script)
}
