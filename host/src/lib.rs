//! The host of the wavefront machine: the command line, the host actor, sessions and studies.
//!
//! This crate is the program `wfm`. To use its parts from Rust, depend on `wfm-router`,
//! `wfm-emulator`, `wfm-mapping`, `wfm-board` or `wfm-figures`.
//!
//! ```no_run
//! fn main() -> std::process::ExitCode {
//!     wfm::main()
//! }
//! ```

mod actor;
mod args;
mod board;
mod commands;
mod context;
mod design;
mod desk;
mod explain;
mod failure;
mod files;
#[cfg(fuzzing)]
pub mod fuzzing;
mod lab;
mod load;
mod progress;
mod report;
mod serve;
mod session;
mod status;
mod study;
mod workload;

use std::process::ExitCode;

use clap::Parser;

use commands::Cli;
use context::Context;
use status::Status;

/// Runs the command line of this process. The exit status is 0 when done, 1 when nets are unrouted
/// or a check failed, and 2 for bad input or usage.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let cx = Context::new(cli.json, cli.quiet);
    match cli.command.run(&cx) {
        Ok(Status::Done) => ExitCode::SUCCESS,
        Ok(Status::Unfinished) => ExitCode::from(1),
        Err(failure) => {
            cx.error(&failure);
            ExitCode::from(2)
        }
    }
}
