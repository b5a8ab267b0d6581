//! `wfm explain`

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::json;

use crate::actor::{Host, block_on};
use crate::args::MachineArgs;
use crate::context::Context;
use crate::desk::Terms;
use crate::failure::{Failure, Result};
use crate::progress::{INTERRUPT, Progress};
use crate::report::machine;
use crate::report::text::{Table, counted};
use crate::session::{Command, Console, Engine};
use crate::status::Status;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[arg(help = crate::args::PROBLEM)]
    problem: PathBuf,
    /// The wiring so far, in place of the problem's own
    #[arg(long, value_name = "SOLUTION")]
    solution: Option<PathBuf>,
    /// The net to explain
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    net: String,
    /// Draw the regions, separators and blamed wires here, as SVG or PNG
    #[arg(long, short, value_name = "PICTURE")]
    output: Option<PathBuf>,
    /// Find separators and scores only, and search for no plan
    #[arg(long)]
    no_plans: bool,
    #[command(flatten)]
    machine: MachineArgs,
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    let (terms, wiring) = Terms::read(cx, &args.problem, args.solution.as_deref())?;
    terms.find(&args.net)?;
    let engine = Engine::new(&args.machine.read(cx)?);
    let output = args.output.as_deref().map(|path| cx.picture(path)).transpose()?;
    let console = Console::open(cx, terms, &wiring, engine, None)?;
    let progress = Progress::start(cx, None);

    let explain = move |console: &mut Console| {
        let loaded = console.report()?;
        let walls = console.execute(&Command::Walls { net: args.net.clone() }, &progress);
        let mut reply = walls
            .map_err(|refusal| if refusal.unmet { Failure::stopped() } else { refusal.failure })?;
        let analysed = console.report()?;
        if let Some(((output, format), walls)) = output.zip(console.session.explanation().cloned())
        {
            let terms = Arc::clone(&console.session.terms);
            output.write(console.inspect(|desk| walls.picture(desk, &terms))?.encode(format))?;
        }
        let mut stopped = false;
        match (!args.no_plans)
            .then(|| console.execute(&Command::Explain { net: args.net }, &progress))
        {
            None => {}
            Some(Ok(planned)) => reply = planned,
            Some(Err(refusal)) if !refusal.unmet => return Err(refusal.failure),
            Some(Err(_)) => {
                stopped = true;
                reply.text += "\n\nThe search for plans was stopped.";
                reply.facts["search"] = "stopped".into();
            }
        }
        reply.text += "\n";
        if let (Some(loaded), Some(analysed), Some(report)) = (loaded, analysed, console.report()?)
        {
            let (time, generations) =
                (analysed.time - loaded.time, analysed.generations - loaded.generations);
            let mut table = Table::fields();
            machine::add_to(&mut table, &report);
            table.field(
                "Separators",
                format_args!("{time} of that time, in {}", counted(generations, "generation")),
            );
            reply.text += &format!("\n{table}");
            reply.facts["machine"] = json!(machine::listed(&report, false));
            reply.facts["analysis"] = json!({ "time_s": time, "generations": generations });
        }
        Ok((reply, stopped))
    };
    let (mut reply, stopped) = block_on(async { Host::spawn(console).ask(explain).await })?;
    reply.facts["stopped"] = stopped.then_some(INTERRUPT).into();
    cx.result(&reply.facts, || reply.text)?;
    Ok(Status::done_if(!stopped))
}
