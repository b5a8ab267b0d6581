//! `wfm route`

use std::path::PathBuf;

use wfm_router::methods::Method;
use wfm_router::{NativeEngine, format};

use super::Status;
use crate::args::MethodArgs;
use crate::context::Context;
use crate::failure::Result;
use crate::progress::Progress;
use crate::report::routing::RoutingReport;
use crate::report::text::Table;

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
    #[command(flatten)]
    routing: MethodArgs,
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    let problem = cx.read_problem(&args.problem)?;
    let output = cx.output_if(args.output.as_deref())?;
    let progress = Progress::start(cx, args.routing.time_limit);
    let (engine, options) = (&mut NativeEngine::new(), args.routing.options());
    let outcome = args.method.route(&problem, engine, &options, &progress)?;
    let report = RoutingReport::new(&problem, args.method, &outcome, progress.cause());
    drop(progress);

    if let Some(output) = output {
        output.write(format::write_solution(&problem, &outcome.solution))?;
    }
    cx.result(&report, || {
        let mut table = Table::fields();
        report.add_to(&mut table);
        table.to_string()
    })?;
    Ok(report.status())
}
