//! Commands from a file or a pipe. The first that fails ends the run.

use std::io::{self, BufRead, Read};

use serde_json::{Value, json};
use wfm_router::input::decode;
use wfm_router::limits;

use super::{Command, Console, Refusal, terminal};
use crate::actor::Host;
use crate::context::Context;
use crate::desk::Terms;
use crate::failure::Result;
use crate::progress::Progress;

/// What became of a script.
#[derive(Default)]
pub(crate) struct Transcript {
    /// Each command with its answer, if JSON was asked for.
    pub(crate) commands: Vec<Value>,
    /// The line that failed, and why.
    pub(crate) error: Option<(usize, Refusal)>,
}

/// Runs `lines` through the host actor, answering each command before the next is read.
pub(crate) async fn run(
    cx: &Context,
    host: &Host<Console>,
    terms: &Terms,
    lines: impl Iterator<Item = std::result::Result<String, String>>,
) -> Result<Transcript> {
    let mut transcript = Transcript::default();
    for (line, number) in lines.zip(1..) {
        let answer = match line.and_then(|line| Command::parse(&line, terms)) {
            Ok(None) => continue,
            Ok(Some(Command::Quit)) => break,
            Ok(Some(command)) => {
                terminal::execute(cx, host, command.clone()).await?.map(|reply| (command, reply))
            }
            Err(message) => Err(message.into()),
        };
        match answer {
            Ok((command, reply)) if cx.json => {
                let mut entry = json!({ "line": number });
                for part in [json!(command), reply.into_json()] {
                    part.as_object()
                        .into_iter()
                        .flatten()
                        .for_each(|(key, value)| entry[key] = value.clone());
                }
                transcript.commands.push(entry);
            }
            Ok((_, reply)) => terminal::print(cx, &reply)?,
            Err(refusal) => {
                transcript.error = Some((number, refusal));
                break;
            }
        }
    }
    Ok(transcript)
}

/// The lines of standard input, each as soon as it is complete.
pub(crate) fn piped() -> impl Iterator<Item = std::result::Result<String, String>> {
    let mut input = io::stdin().lock();
    let mut read = move || {
        Progress::rest();
        let cannot = |error: io::Error| format!("cannot read standard input: {error}");
        let mut bytes = Vec::new();
        let mut limited = input.by_ref().take(limits::FILE_BYTES + 1);
        limited.read_until(b'\n', &mut bytes).map_err(cannot)?;
        // UTF-16, as PowerShell writes it, cannot be cut at a byte.
        if bytes.contains(&0) || bytes.starts_with(b"\xff\xfe") {
            limited.read_to_end(&mut bytes).map_err(cannot)?;
        }
        if bytes.len() as u64 > limits::FILE_BYTES {
            return Err(format!(
                "the line is past the limit of {} MB; give one command a line",
                limits::FILE_BYTES >> 20
            ));
        }
        let decoded =
            decode(&bytes).map_err(|error| format!("{}; {}", error.message, error.remedy))?;
        Ok((!bytes.is_empty()).then_some(decoded.text))
    };
    std::iter::from_fn(move || read().transpose()).flat_map(|chunk| match chunk {
        Ok(text) => text.lines().map(|line| Ok(line.to_owned())).collect(),
        Err(message) => vec![Err(message)],
    })
}
