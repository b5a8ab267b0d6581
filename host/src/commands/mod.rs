//! The command line. Each command has a module here and a line in [`Command`].

mod check;
mod draw;
mod emulate;
mod examples;
mod explain;
mod generate;
mod mapping;
mod route;
mod serve;
mod session;
mod shell;
mod study;
mod wave;

use clap::{Parser, Subcommand};

use crate::context::Context;
use crate::failure::Result;
use crate::status::Status;

const AFTER_HELP: &str = "\
Start with:   wfm emulate example:layout-a
Exit status:  0 done; 1 nets are unrouted or a check failed; 2 bad input or usage";

/// An emulator of the 1986 Waseda wavefront machine, and a router that says why a net fails.
#[derive(Debug, Parser)]
#[command(name = "wfm", bin_name = "wfm", version, after_help = AFTER_HELP, max_term_width = 100)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Print the result as one JSON document
    #[arg(long, global = true, help_heading = "Output")]
    pub(crate) json: bool,
    /// Print no progress and no warnings
    #[arg(long, short, global = true, help_heading = "Output")]
    pub(crate) quiet: bool,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Route a problem on the emulated machine, and report its load
    Emulate(emulate::Args),
    /// Follow one wave through the machine, generation by generation
    Wave(wave::Args),
    /// Route a problem as fast as this computer can
    Route(route::Args),
    /// Say why a net cannot be routed, and which wires to move
    Explain(explain::Args),
    /// Finish a board by interactive rip-up, in the terminal
    Session(session::Args),
    /// The same session in a browser, with a view of the machine at work
    Serve(serve::Args),
    /// Verify any solution: shorts, opens and broken rules
    Check(check::Args),
    /// Draw a problem with its wiring, as SVG or PNG
    Draw(draw::Args),
    /// Make a seeded problem
    Generate(generate::Args),
    /// Describe and compare cell-to-PE mappings
    #[command(subcommand)]
    Mapping(mapping::Command),
    /// Reproduce the papers, or run a sweep from a file
    Study(study::Args),
    /// List the bundled examples, or copy them out
    Examples(examples::Args),
    /// Print a completion script for a shell
    Completions(shell::CompletionsArgs),
    /// Print the man page
    Man,
}

impl Command {
    pub(crate) fn run(self, cx: &Context) -> Result<Status> {
        match self {
            Self::Emulate(args) => emulate::run(cx, args),
            Self::Wave(args) => wave::run(cx, args),
            Self::Route(args) => route::run(cx, args),
            Self::Explain(args) => explain::run(cx, args),
            Self::Session(args) => session::run(cx, args),
            Self::Serve(args) => serve::run(cx, args),
            Self::Check(args) => check::run(cx, args),
            Self::Draw(args) => draw::run(cx, args),
            Self::Generate(args) => generate::run(cx, args),
            Self::Mapping(command) => command.run(cx),
            Self::Study(args) => study::run(cx, args),
            Self::Examples(args) => examples::run(cx, args),
            Self::Completions(args) => shell::completions(cx, args),
            Self::Man => shell::man_page(cx),
        }
    }
}
