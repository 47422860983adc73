//! Links `cordon` so that a node keeps little of it in memory.
//!
//! Linux maps a program 64 KiB at a time, and the functions that a node runs would otherwise lie all over it.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

const LAYOUT: &str = "src/layout.ld";

fn main() {
    println!("cargo::rerun-if-changed={LAYOUT}");
    let is_native_linux = cfg!(target_os = "linux") && variable("HOST") == variable("TARGET");
    if !cfg!(feature = "ros") || !is_native_linux {
        return;
    }
    let layout = format!("-T{}/{LAYOUT}", variable("CARGO_MANIFEST_DIR"));
    // gold and mold refuse the layout, and glibc before 2.36 cannot load packed relocations.
    for argument in [&layout, "-Wl,-z,pack-relative-relocs"] {
        if works(argument) {
            println!("cargo::rustc-link-arg-bins={argument}");
        }
    }
}

/// Whether an empty program links with this argument, and then runs.
fn works(argument: &str) -> bool {
    let program = Path::new(&variable("OUT_DIR")).join("probe");
    let source = program.with_extension("rs");
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.arg(&source).arg("-o").arg(&program).arg(format!("-Clink-arg={argument}"));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.args(variable("CARGO_ENCODED_RUSTFLAGS").split_terminator('\x1f'));
    fs::write(&source, "fn main() {}").is_ok() && succeeds(&mut rustc) && succeeds(&mut Command::new(program))
}

fn succeeds(command: &mut Command) -> bool {
    command.output().is_ok_and(|output| output.status.success())
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}
