//! `wfm emulate`

mod aap1;

use std::path::PathBuf;

use serde::Serialize;
use wfm_emulator::{Aap1, Machine};
use wfm_router::methods::Method;

use crate::actor::{Host, block_on};
use crate::args::machine_help;
use crate::args::{MachineArgs, MethodArgs, TimeLimit};
use crate::context::Context;
use crate::design::Gridded;
use crate::failure::Result;
use crate::files::Output;
use crate::load::LoadArgs;
use crate::progress::Progress;
use crate::report::machine;
use crate::report::routing::RoutingReport;
use crate::report::text::Table;
use crate::status::Status;

#[derive(Debug, clap::Args)]
#[command(mut_arg("machine", |arg| arg.help(format!("{}; or {}, the SIMD array", machine_help(), Aap1::NAME))))]
pub(crate) struct Args {
    #[arg(help = crate::args::PROBLEM)]
    problem: PathBuf,
    /// Write the solution here
    #[arg(long, short, value_name = "SOLUTION")]
    output: Option<PathBuf>,
    /// The routing method
    #[arg(long, default_value = "lee", value_parser = crate::args::method())]
    method: Method,
    #[command(flatten)]
    limit: TimeLimit,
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
    let options = args.routing.for_machine(method)?;
    let gridded = Gridded::new(cx, cx.read_design(&args.problem)?)?;
    if args.machine.machine.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(Aap1::NAME)) {
        return aap1::run(cx, args, gridded, options);
    }
    let hardware = args.machine.read(cx)?;
    let observer = args.load.observer(cx, gridded.problem(), &args.trace_net, hardware.setup())?;
    let output = cx.output_if(args.output.as_deref())?;
    Output::differ(observer.trace(), output.as_ref())?;
    let progress = Progress::start(cx, args.limit.time_limit);

    let route = move |machine: &mut Machine| {
        let route = |machine: &mut Machine| {
            Ok(method.route(gridded.problem(), machine, &options, &progress)?)
        };
        let outcome = observer.follow(machine, None, route)?;
        Ok((gridded.conclude(method, &outcome, progress.cause(), output)?, machine.report()?))
    };
    let (routing, load) = block_on(async { Host::spawn(hardware.machine()).ask(route).await })?;

    machine::warn_of_limits(cx, &load);
    let listed = machine::listed(&load, args.load.per_pe);
    cx.result(&Document { routing: &routing, machine: &listed }, || {
        let mut table = Table::fields();
        routing.add_to(&mut table);
        machine::add_to(table.field("", ""), &load);
        match args.load.per_pe {
            true => format!("{table}\n{}", machine::per_pe(&load)),
            false => table.to_string(),
        }
    })?;
    Ok(routing.status())
}
