//! `wfm explain`

use std::path::PathBuf;

use serde_json::json;
use wfm_figures::Format;
use wfm_router::ripup::{Editor, Ending};

use super::Status;
use crate::actor::{Host, block_on};
use crate::args::MachineArgs;
use crate::context::Context;
use crate::explain::{Explanation, Terms};
use crate::failure::Result;
use crate::progress::Progress;
use crate::report::machine;
use crate::report::text::{Table, counted};
use crate::session::Engine;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A problem file in any format, or example:NAME
    problem: PathBuf,
    /// The wiring so far, in place of the problem's own
    #[arg(long, value_name = "S")]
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
    let net = terms.find(&args.net)?;
    let engine =
        Engine::new(&args.machine, args.machine.mapping(cx)?, args.machine.description(cx)?);
    let format = args.output.as_deref().map(|path| {
        Format::of(path).ok_or_else(|| {
            format!(
                "cannot tell what kind of picture {} is; end its name with .svg or .png",
                path.display()
            )
        })
    });
    let format = format.transpose()?;
    let output = cx.output_if(args.output.as_deref())?.zip(format);
    let progress = Progress::start(cx, None);

    let explain = move |engine: &mut Engine| {
        let parked = Editor::load(&terms.problem, &wiring, engine.waves())?.park();
        let loaded = engine.report()?;
        let mut editor = parked.resume(&terms.problem, engine.waves());
        let mut explanation = Explanation::of(&mut editor, net)?;
        let parked = editor.park();
        let analysed = engine.report()?;
        let mut editor = parked.resume(&terms.problem, engine.waves());
        let stopped =
            !args.no_plans && explanation.plan(&mut editor, &progress)?.ending == Ending::Stopped;
        if let Some((output, format)) = output {
            output.write(explanation.picture(&editor, &terms).encode(format))?;
        }

        let (mut document, mut text) = (explanation.json(&terms), explanation.text(&terms) + "\n");
        if let (Some(loaded), Some(analysed), Some(report)) = (loaded, analysed, engine.report()?) {
            let (time, generations) =
                (analysed.time - loaded.time, analysed.generations - loaded.generations);
            let mut table = Table::fields();
            machine::add_to(&mut table, &report);
            table.field(
                "Separators",
                format_args!("{time} of that time, in {}", counted(generations, "generation")),
            );
            text += &format!("\n{table}");
            document["machine"] = json!(report);
            document["analysis"] = json!({ "time_s": time, "generations": generations });
        }
        Ok((document, text, stopped))
    };
    let (document, text, stopped) = block_on(async { Host::spawn(engine).ask(explain).await })?;
    cx.result(&document, || text)?;
    Ok(Status::done_if(!stopped))
}
