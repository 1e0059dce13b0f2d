//! The `tdie` program: scene files in, signals out.

fn main() -> std::process::ExitCode {
    tdie_cli::main()
}
