//! A rip-up session: a board, the commands that change it, their history and their journal.
//!
//! The terminal, scripts and the workbench are all clients of a host actor that owns a
//! [`Console`]. A command first finds its change without touching the board, then the journal
//! takes it, and only then is it made. So it happens whole or not at all.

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
use wfm_router::engine::WaveEngine;
use wfm_router::{Watch, check};

pub(crate) use command::{Command, as_word};
pub(crate) use console::{Console, Engine};
use history::History;
use journal::Journal;
use turn::Turn;

use crate::context::Context;
use crate::desk::{Desk, Stored, Terms, Wiring};
use crate::explain::Explanation;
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

pub(crate) type Answer = std::result::Result<Reply, Refusal>;

/// A board and its past. Every call takes the engine that it was started on.
pub(crate) struct Session {
    pub(crate) terms: Arc<Terms>,
    desk: Stored,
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
        wiring: &Wiring,
        engine: &mut dyn WaveEngine,
    ) -> Result<Self> {
        Ok(Self { desk: Stored::new(&terms, wiring, engine)?, terms, memory: Memory::default() })
    }

    /// Starts a journal from `wiring`, or resumes one that exists.
    pub(crate) fn journalled(
        cx: &Context,
        terms: Arc<Terms>,
        wiring: &Wiring,
        path: &Path,
        engine: &mut dyn WaveEngine,
    ) -> Result<Self> {
        let (mut journal, past) = Journal::open(path, &terms)?;
        let mut session;
        if let Some(past) = past {
            let name = path.display();
            // A real board may come with faults of its own, which are no reason to refuse it.
            let legal = |wiring: &Wiring| {
                let (Some(problem), Wiring::Grid(wiring)) = (terms.grid(), wiring) else {
                    return Ok(());
                };
                check(problem, wiring).violations.first().map_or(Ok(()), |fault| {
                    let fault = fault.describe(problem);
                    Err(format!("{name} does not fit the problem's rules: {fault}; give the problem that it was made for"))
                })
            };
            legal(&past.start)?;
            session = Self::start(Arc::clone(&terms), &past.start, engine)?;
            let resumed = session.edit(engine, |desk, memory| {
                past.steps
                    .into_iter()
                    .try_for_each(|step| memory.history.take(step, desk))
                    .map(|()| desk.wiring())
            })?;
            legal(&resumed)?;
            journal.resume()?;
            if let Some(line) = past.torn {
                cx.warn(format_args!(
                    "{name}, line {line}: the last record was cut short, and is dropped"
                ));
            }
            if ![&past.start, &resumed, &terms.own_wiring()].contains(&wiring) {
                cx.warn(format_args!("{name} is resumed, so the wiring of --solution is not used"));
            }
        } else {
            session = Self::start(Arc::clone(&terms), wiring, engine)?;
            journal.begin(&terms, wiring)?;
        }
        cx.protect(path);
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
        let Self { terms, desk, memory } = self;
        desk.with(terms, engine, |desk| Turn { terms, desk, memory, watch }.take(command))
    }

    fn edit<T>(
        &mut self,
        engine: &mut dyn WaveEngine,
        work: impl FnOnce(&mut dyn Desk, &mut Memory) -> T,
    ) -> T {
        self.desk.with(&self.terms, engine, |desk| work(desk, &mut self.memory))
    }

    pub(crate) fn wiring(&mut self, engine: &mut dyn WaveEngine) -> Wiring {
        self.edit(engine, |desk, _| desk.wiring())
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
