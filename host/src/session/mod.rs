//! A rip-up session: a board, the commands that change it, their history and their journal.
//!
//! The terminal, scripts and the workbench are all clients of a host actor that owns a
//! [`Console`]. A command first finds its change without touching the board, then the journal
//! takes it, and only then is it made. So it happens whole or not at all.

mod auto;
mod command;
mod console;
mod history;
mod journal;
pub(crate) mod script;
mod show;
pub(crate) mod terminal;
#[cfg(test)]
mod tests;
mod turn;

use std::path::Path;
use std::sync::Arc;

use serde_json::Value;
use wfm_router::engine::{EngineError, WaveEngine};
use wfm_router::ripup::{Editor, Parked};
use wfm_router::{Solution, Watch, check};

pub(crate) use command::{Command, Point, as_word};
pub(crate) use console::{Console, Engine};
use history::History;
use journal::Journal;
use turn::Turn;

use crate::context::Context;
use crate::explain::{Explanation, Terms};
use crate::failure::{Failure, Result};

/// The answer to a command that was carried out.
#[derive(Debug)]
pub(crate) struct Reply {
    /// For a person. It may have ANSI colours.
    pub(crate) text: String,
    /// An object, for a program.
    pub(crate) facts: Value,
}

impl Reply {
    fn says(text: impl Into<String>) -> Self {
        Self { text: text.into(), facts: Value::Object(Default::default()) }
    }

    /// Its facts, and its text without colours.
    pub(crate) fn into_json(mut self) -> Value {
        self.facts["text"] = anstream::adapter::strip_str(&self.text).to_string().into();
        self.facts
    }
}

/// Why a command changed nothing.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub(crate) failure: Failure,
    /// Whether the command was sound, but found no route or was stopped.
    pub(crate) unmet: bool,
}

impl Refusal {
    fn unmet(message: impl std::fmt::Display) -> Self {
        Self { failure: Failure::new(message), unmet: true }
    }

    fn stopped() -> Self {
        Self::unmet("stopped; the board is unchanged")
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        Self { failure, unmet: false }
    }
}

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Failure::new(message).into()
    }
}

impl From<EngineError> for Refusal {
    fn from(error: EngineError) -> Self {
        Failure::from(error).into()
    }
}

pub(crate) type Answer = std::result::Result<Reply, Refusal>;

/// A board and its past. Every call takes the engine that it was started on.
pub(crate) struct Session {
    pub(crate) terms: Arc<Terms>,
    /// Absent only during a call.
    parked: Option<Parked>,
    memory: Memory,
}

#[derive(Default)]
struct Memory {
    history: History,
    journal: Option<Journal>,
    /// Counts changes, undoing and redoing among them.
    revision: u64,
    /// The latest one, while the board is as it was then: `fix` applies the very plan shown.
    explanation: Option<Explanation>,
}

impl Session {
    pub(crate) fn start(
        terms: Arc<Terms>,
        wiring: &Solution,
        engine: &mut dyn WaveEngine,
    ) -> Result<Self> {
        let parked = Some(Editor::load(&terms.problem, wiring, engine)?.park());
        Ok(Self { terms, parked, memory: Memory::default() })
    }

    /// Starts a journal from `wiring`, or resumes one that exists.
    fn journalled(
        cx: &Context,
        terms: Arc<Terms>,
        wiring: &Solution,
        path: &Path,
        engine: &mut dyn WaveEngine,
    ) -> Result<Self> {
        let (problem, name) = (&terms.problem, path.display());
        let (mut journal, past) = Journal::open(path, problem)?;
        let mut session;
        if let Some(past) = past {
            let legal = |wiring: &Solution| match check(problem, wiring).violations.first() {
                None => Ok(()),
                Some(fault) => Err(Failure::new(format_args!(
                    "{name} does not fit the problem's rules: {}; give the problem that it was made for",
                    fault.describe(problem)
                ))),
            };
            legal(&past.start)?;
            session = Self::start(Arc::clone(&terms), &past.start, engine)?;
            let resumed = session.edit(engine, |editor, memory| {
                past.steps.into_iter().try_for_each(|step| memory.history.take(step, editor))?;
                Ok::<_, Failure>(editor.solution().clone())
            })?;
            legal(&resumed)?;
            journal.resume()?;
            if let Some(line) = past.torn {
                cx.warn(format_args!(
                    "{name}, line {line}: the last record was cut short, and is dropped"
                ));
            }
            if ![&past.start, &resumed, &Solution::existing(problem)].contains(&wiring) {
                cx.warn(format_args!("{name} is resumed, so the wiring of --solution is not used"));
            }
        } else {
            session = Self::start(Arc::clone(&terms), wiring, engine)?;
            journal.begin(problem, wiring)?;
        }
        cx.inputs.lock().expect("nothing panics while it is held").extend(path.canonicalize());
        session.memory.journal = Some(journal);
        Ok(session)
    }

    /// Carries out a command. `load` and `save` are for a [`Console`], and do nothing here.
    pub(crate) fn execute(
        &mut self,
        engine: &mut dyn WaveEngine,
        command: &Command,
        watch: &dyn Watch,
    ) -> Answer {
        let terms = Arc::clone(&self.terms);
        self.edit(engine, |editor, memory| {
            Turn { terms: &terms, editor, memory, watch }.take(command)
        })
    }

    fn edit<T>(
        &mut self,
        engine: &mut dyn WaveEngine,
        work: impl FnOnce(&mut Editor, &mut Memory) -> T,
    ) -> T {
        let parked = self.parked.take().expect("every call parks the editor again");
        let mut editor = parked.resume(&self.terms.problem, engine);
        let result = work(&mut editor, &mut self.memory);
        self.parked = Some(editor.park());
        result
    }

    pub(crate) fn revision(&self) -> u64 {
        self.memory.revision
    }

    /// The commands that `undo` would take back, and `redo` make again.
    pub(crate) fn undo_and_redo(&self) -> [Option<&str>; 2] {
        [self.memory.history.undoable(), self.memory.history.redoable()]
    }

    /// The answer to the latest `walls` or `explain`, if the board has not changed since.
    pub(crate) fn explanation(&self) -> Option<&Explanation> {
        self.memory.explanation.as_ref()
    }
}
