//! The `wfm` program.

fn main() -> std::process::ExitCode {
    wfm::main()
}
