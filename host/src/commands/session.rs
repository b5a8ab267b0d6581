//! `wfm session`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::json;

use crate::actor::{Host, block_on};
use crate::args::MachineArgs;
use crate::context::Context;
use crate::desk::Terms;
use crate::failure::{Failure, Result};
use crate::files::Output;
use crate::session::script::{self, Transcript};
use crate::session::{Console, Engine, terminal};
use crate::status::Status;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[arg(help = crate::args::PROBLEM)]
    problem: PathBuf,
    /// Run the commands in this file instead of prompting; a pipe does the same
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    machine: MachineArgs,
}

/// The files of a session, in the terminal or in a browser.
#[derive(Debug, clap::Args)]
pub(super) struct Files {
    /// Start from this wiring, in place of the problem's own
    #[arg(long, value_name = "SOLUTION", requires = "problem")]
    solution: Option<PathBuf>,
    /// Keep every change in this file before it is acknowledged, and resume it if it exists
    #[arg(long, value_name = "FILE", requires = "problem")]
    journal: Option<PathBuf>,
    /// Write the whole board here at the end
    #[arg(long, short, value_name = "SOLUTION", requires = "problem")]
    output: Option<PathBuf>,
}

impl Files {
    pub(super) fn open(
        &self,
        cx: &Context,
        problem: &Path,
        engine: Engine,
    ) -> Result<(Console, Option<Output>)> {
        let (terms, wiring) = Terms::read(cx, problem, self.solution.as_deref())?;
        // Saving over the solution that one started from is the usual way to go on with it.
        self.solution.iter().for_each(|path| cx.release(path));
        cx.output_if(self.output.as_deref())?;
        let console = Console::open(cx, terms, &wiring, engine, self.journal.as_deref())?;
        // Only now does a new journal exist, and count as an input.
        Ok((console, cx.output_if(self.output.as_deref())?))
    }
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    let engine = Engine::new(&args.machine.read(cx)?);
    let text = args.script.as_deref().map(|path| cx.read_text(path)).transpose()?;
    let (console, output) = args.files.open(cx, &args.problem, engine)?;
    let terms = Arc::clone(&console.session.terms);
    let prompts = text.is_none() && !cx.json && io::stdin().is_terminal();

    let (transcript, (mut document, unsaved)) = block_on(async {
        let host = Host::spawn(console);
        let transcript = match &text {
            Some(text) => {
                script::run(cx, &host, &terms, text.lines().map(|line| Ok(line.into()))).await
            }
            None if prompts => terminal::run(cx, &host, terms, output.is_some())
                .await
                .map(|()| Transcript::default()),
            None => script::run(cx, &host, &terms, script::piped()).await,
        };
        let finish = move |console: &mut Console| {
            output.iter().try_for_each(|output| console.save(output))?;
            Ok((console.totals()?, console.is_unsaved()))
        };
        let ending = host.ask(finish).await?;
        Ok((transcript?, ending))
    })?;

    if unsaved && !prompts {
        cx.warn("the board has changed and is not saved; give -o or --journal, or use save FILE");
    }
    let complete = document["routed"] == document["nets"];
    document["commands"] = transcript.commands.into();
    document["error"] =
        json!(transcript.error.as_ref().map(
            |(line, refusal)| json!({ "line": line, "message": refusal.failure.to_string() })
        ));
    cx.result(&document, String::new)?;
    let Some((line, refusal)) = transcript.error else { return Ok(Status::done_if(complete)) };
    let source = args.script.map_or("standard input".into(), |path| path.display().to_string());
    let failure = Failure::new(format_args!("{source}, line {line}: {}", refusal.failure));
    if !refusal.unmet {
        return Err(failure);
    }
    cx.error(&failure);
    Ok(Status::Unfinished)
}
