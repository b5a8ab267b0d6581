//! The session at a prompt, with history and completion.

use std::io;
use std::sync::Arc;

use anstream::{AutoStream, ColorChoice};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{CompletionType, Config};

use super::command::{MANUAL, as_word};
use super::{Answer, Command, Console, Reply};
use crate::actor::Host;
use crate::context::Context;
use crate::desk::Terms;
use crate::failure::{Failure, Result};
use crate::progress::Progress;

const UNSAVED: &str =
    "The board has changes that are not saved. Type save FILE, or quit again to discard them.\n";

/// Has the host actor carry out a command, which Ctrl-C cancels.
pub(super) async fn execute(
    cx: &Context,
    host: &Host<Console>,
    command: Command,
) -> Result<Answer> {
    let progress = Progress::start(cx, None);
    host.ask(move |console| Ok(console.execute(&command, &progress))).await
}

/// In colour where the terminal has it, and `NO_COLOR` is not set.
pub(super) fn print(cx: &Context, reply: &Reply) -> Result<()> {
    match AutoStream::choice(&io::stdout()) {
        ColorChoice::Never => cx.print(format!("{}\n", anstream::adapter::strip_str(&reply.text))),
        _ => cx.print(format!("{}\n", reply.text)),
    }
}

/// Prompts until the user quits. `kept` says that the board is written when they do.
pub(crate) async fn run(
    cx: &Context,
    host: &Host<Console>,
    terms: Arc<Terms>,
    kept: bool,
) -> Result<()> {
    let broken =
        |error: ReadlineError| Failure::new(format_args!("cannot read the terminal: {error}"));
    let config =
        Config::builder().auto_add_history(true).completion_type(CompletionType::List).build();
    let mut prompt = rustyline::Editor::with_history(config, MemHistory::new()).map_err(broken)?;
    prompt.set_helper(Some(Words { terms: Arc::clone(&terms), files: FilenameCompleter::new() }));
    if let Ok(status) = execute(cx, host, Command::Status).await? {
        print(cx, &status)?;
    }
    cx.print("Type help for the commands. Tab completes them, and the names of nets.\n")?;

    let mut warned = false;
    loop {
        Progress::rest();
        let command = match prompt.readline("wfm> ") {
            Ok(line) => Command::parse(&line, &terms),
            Err(ReadlineError::Eof) => Ok(Some(Command::Quit)),
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Err("that is not UTF-8 text; check the terminal's encoding".into())
            }
            Err(error) => return Err(broken(error)),
        };
        match command {
            Ok(None) => {}
            Ok(Some(Command::Quit)) => {
                if kept || warned || !host.ask(|console| Ok(console.is_unsaved())).await? {
                    return Ok(());
                }
                warned = true;
                cx.print(UNSAVED)?;
            }
            Ok(Some(command)) => {
                warned = false;
                match execute(cx, host, command).await? {
                    Ok(reply) => print(cx, &reply)?,
                    Err(refusal) => cx.error(&refusal.failure),
                }
            }
            Err(message) => cx.error(&message.into()),
        }
    }
}

/// Completes the word before the cursor.
struct Words {
    terms: Arc<Terms>,
    files: FilenameCompleter,
}

impl Completer for Words {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        let start = match typed.matches('"').count() % 2 {
            1 => typed.rfind('"').unwrap_or(0),
            _ => typed.trim_end_matches(|c: char| !c.is_whitespace()).len(),
        };
        let earlier: Vec<String> =
            typed[..start].split_whitespace().map(str::to_lowercase).collect();
        let earlier: Vec<&str> = earlier.iter().map(String::as_str).collect();
        let choices: Vec<String> = match earlier[..] {
            [] => MANUAL.iter().map(|entry| entry[0].into()).collect(),
            ["save"] => return self.files.complete_path(line, cursor),
            ["route", _] => vec!["through".into()],
            ["fix", _] => vec!["moving".into()],
            ["show" | "explain" | "walls" | "route"]
            | ["fix" | "score" | "rip" | "lock" | "unlock", ..] => {
                self.terms.net_ids().map(|net| as_word(self.terms.name(net))).collect()
            }
            _ => Vec::new(),
        };
        let sought = typed[start..].trim_start_matches('"');
        let fitting =
            choices.into_iter().filter(|word| word.trim_start_matches('"').starts_with(sought));
        Ok((
            start,
            fitting.map(|word| Pair { replacement: format!("{word} "), display: word }).collect(),
        ))
    }
}

impl rustyline::hint::Hinter for Words {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Words {}
impl rustyline::validate::Validator for Words {}
impl rustyline::Helper for Words {}
