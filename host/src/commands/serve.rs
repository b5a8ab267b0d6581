//! `wfm serve`

use std::path::PathBuf;

use super::Status;
use super::session::Files;
use crate::actor::block_on;
use crate::args::MachineArgs;
use crate::context::Context;
use crate::failure::Result;
use crate::serve::{self, Hardware};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A problem file in any format, or example:NAME; without one the page offers examples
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
    let (mapping, description) = (args.machine.mapping(cx)?, args.machine.description(cx)?);
    let hardware = Hardware { args: args.machine, mapping, description };
    let opened =
        args.problem.map(|problem| args.files.open(cx, &problem, hardware.engine())).transpose()?;
    let (console, output) = opened.unzip();
    block_on(serve::run(cx, args.port, hardware, console, output.flatten()))?;
    Ok(Status::Done)
}
