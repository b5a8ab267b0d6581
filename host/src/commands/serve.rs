//! `wfm serve`

use std::path::PathBuf;

use super::session::Files;
use crate::actor::block_on;
use crate::args::MachineArgs;
use crate::context::Context;
use crate::failure::Result;
use crate::serve;
use crate::session::Engine;
use crate::status::Status;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[arg(help = format!("{}; without one the page offers examples", crate::args::PROBLEM))]
    problem: Option<PathBuf>,
    /// The port on 127.0.0.1; 0 picks a free one [default: 1986, or a free one if that is taken]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    machine: MachineArgs,
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    let hardware = args.machine.read(cx)?;
    let opened = args
        .problem
        .map(|problem| args.files.open(cx, &problem, Engine::new(&hardware)))
        .transpose()?;
    let (console, output) = opened.unzip();
    block_on(serve::run(cx, args.port, hardware, console, output.flatten()))?;
    Ok(Status::Done)
}
