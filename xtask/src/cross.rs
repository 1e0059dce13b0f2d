//! `cargo xtask cross`: type-checks the workspace for macOS on Arm and for Windows.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::Result;

use crate::commands::{finish, workspace_root};

const TARGETS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-pc-windows-msvc"];

/// Check that the libraries and the program compile for macOS on Arm and for Windows
#[derive(clap::Args)]
pub struct Arguments {
    /// The version of conda-forge's Rust, which `micromamba` installs under target/
    #[arg(long, default_value = "1.96.0")]
    rust: String,
    /// Use the toolchain on the path, to which `rustup target add` has added both targets
    #[arg(long)]
    rustup: bool,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let root = workspace_root()?;
    let toolchain = if arguments.rustup { None } else { Some(install(&root, &arguments.rust)?) };
    for target in TARGETS {
        let tool = |name: &str| toolchain.as_ref().map_or(name.into(), |bin| bin.join(name));
        // Tests and benchmarks are left out: `criterion` needs a C compiler for the target.
        finish(
            Command::new(tool("cargo"))
                .args(["check", "--workspace", "--locked", "--target", target])
                .env("RUSTC", tool("rustc"))
                .env("CARGO_TARGET_DIR", root.join("target/cross"))
                .current_dir(&root),
        )?;
        println!("{target}: compiles");
    }
    Ok(ExitCode::SUCCESS)
}

/// The folder of the programs of a toolchain that has the standard library of every target.
fn install(root: &Path, version: &str) -> Result<PathBuf> {
    let prefix = root.join(format!("target/rust-{version}"));
    if !prefix.join("bin/cargo").exists() {
        let libraries = TARGETS.map(|target| format!("rust-std-{target}={version}"));
        finish(
            Command::new("micromamba")
                .args(["create", "--yes", "--quiet", "--channel", "conda-forge", "--prefix"])
                .arg(&prefix)
                .arg(format!("rust={version}"))
                .args(libraries),
        )?;
    }
    Ok(prefix.join("bin"))
}
