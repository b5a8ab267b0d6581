//! The `wfm` program, built where the tests and benchmarks can find it.

fn main() -> std::process::ExitCode {
    wfm::main()
}
