//! Links `cordon` so that a node keeps little of it in memory.
//!
//! Linux maps a program 64 KiB at a time, and the functions that a node runs would otherwise lie all over it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let is_native_linux = cfg!(target_os = "linux") && variable("HOST") == variable("TARGET");
    if !cfg!(feature = "ros") || !is_native_linux {
        return Ok(());
    }
    // When a project is moved, cargo corrects only the paths that are inside this folder.
    let folder = PathBuf::from(variable("OUT_DIR"));
    let (layout, probe) = (folder.join("layout.ld"), folder.join("probe.rs"));
    fs::write(&layout, include_str!("src/layout.ld"))?;
    fs::write(&probe, "fn main() {}")?;

    // gold and mold refuse the layout, and glibc before 2.36 cannot load packed relocations.
    for argument in [&format!("-T{}", layout.display()), "-Wl,-z,pack-relative-relocs"] {
        if links_and_runs(&probe, argument) {
            println!("cargo::rustc-link-arg-bins={argument}");
        }
    }
    Ok(())
}

fn links_and_runs(source: &Path, argument: &str) -> bool {
    let program = source.with_extension("");
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.arg(source).arg("-o").arg(&program).arg(format!("-Clink-arg={argument}"));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.args(variable("CARGO_ENCODED_RUSTFLAGS").split_terminator('\x1f'));
    let succeeds = |mut command: Command| command.output().is_ok_and(|output| output.status.success());
    succeeds(rustc) && succeeds(Command::new(program))
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}
