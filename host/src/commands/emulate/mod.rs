//! `wfm emulate`

mod aap1;

use std::path::PathBuf;

use serde::Serialize;
use wfm_emulator::{Aap1, Machine};
use wfm_router::methods::Method;

use super::Status;
use crate::actor::{Host, block_on};
use crate::args::{MachineArgs, MethodArgs};
use crate::board::Gridded;
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::load::LoadArgs;
use crate::progress::Progress;
use crate::report::machine;
use crate::report::routing::RoutingReport;
use crate::report::text::Table;

/// Beyond this many PEs, JSON lists them and their links only on request.
const LISTED_PES: usize = 4096;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A problem file in any format, or example:NAME
    problem: PathBuf,
    /// Write the solution here
    #[arg(long, short, value_name = "SOLUTION")]
    output: Option<PathBuf>,
    /// The routing method
    #[arg(long, default_value = "lee", value_parser = crate::args::method())]
    method: Method,
    /// List each PE's time computing, communicating and idle
    #[arg(long)]
    per_pe: bool,
    #[command(flatten)]
    routing: MethodArgs,
    #[command(flatten)]
    machine: MachineArgs,
    #[command(flatten)]
    load: LoadArgs,
    /// Trace only this net; may be repeated
    #[arg(long, value_name = "NAME", requires = "trace", help_heading = "Seeing the load")]
    trace_net: Vec<String>,
}

#[derive(Serialize)]
struct Document<'a, Load> {
    #[serde(flatten)]
    routing: &'a RoutingReport,
    machine: &'a Load,
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    let method = args.method;
    if !method.runs_on_engine() {
        return Err(Failure::new(format_args!(
            "{0} sends no waves, so it cannot run on a machine; use `wfm route --method {0}`",
            method.name()
        )));
    }
    let options = args.routing.options(method)?;
    if options.territory != Default::default() {
        return Err(Failure::new(
            "waves cannot weigh their steps, so --bend-penalty and --centroid-bias need `wfm route`",
        ));
    }
    let gridded = Gridded::new(cx, cx.read_design(&args.problem)?)?;
    if args.machine.machine.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(Aap1::NAME)) {
        return aap1::run(cx, args, gridded, options);
    }
    let (mapping, description) = (args.machine.mapping(cx)?, args.machine.description(cx)?);
    let machine = args.machine.build(mapping.clone(), description.clone());
    let observer =
        args.load.observer(cx, gridded.problem(), &args.trace_net, (mapping, description))?;
    let output = cx.output_if(args.output.as_deref())?;
    let progress = Progress::start(cx, args.routing.time_limit);

    let route = move |machine: &mut Machine| {
        let route = |machine: &mut Machine| {
            Ok(method.route(gridded.problem(), machine, &options, &progress)?)
        };
        let outcome = observer.follow(machine, None, route)?;
        Ok((gridded.conclude(method, &outcome, progress.cause(), output)?, machine.report()?))
    };
    let (routing, mut load) = block_on(async { Host::spawn(machine).ask(route).await })?;

    machine::warn_of_limits(cx, &load);
    if cx.json && load.pes > LISTED_PES && !args.per_pe {
        (load.per_pe, load.links) = (Vec::new(), Vec::new());
    }
    cx.result(&Document { routing: &routing, machine: &load }, || {
        let mut table = Table::fields();
        routing.add_to(&mut table);
        machine::add_to(table.field("", ""), &load);
        match args.per_pe {
            true => format!("{table}\n{}", machine::per_pe(&load)),
            false => table.to_string(),
        }
    })?;
    Ok(routing.status())
}
