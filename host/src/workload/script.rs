//! A session script as a workload.

use std::path::Path;
use std::sync::Arc;

use wfm_router::engine::WaveEngine;
use wfm_router::{Problem, Solution, Watch};

use crate::context::Context;
use crate::desk::{Terms, Wiring};
use crate::failure::{Failure, Result};
use crate::session::{Command, Session};

/// The waves that its commands send, on any engine.
pub(crate) struct Script {
    terms: Arc<Terms>,
    problem: Problem,
    wiring: Wiring,
    name: String,
    commands: Vec<(usize, Command)>,
}

impl Script {
    /// Reads a script for a problem, which starts with the wiring in `solution` or else its own.
    pub(crate) fn read(
        cx: &Context,
        problem: &Path,
        solution: Option<&Path>,
        script: &Path,
    ) -> Result<Self> {
        let (terms, wiring) = Terms::read(cx, problem, solution)?;
        let name = script.display().to_string();
        let problem = terms.grid().cloned().ok_or_else(|| {
 Failure::new("a script is a workload only on a grid problem, since a real board is not routed by waves; leave it out")
})?;
        let mut commands = Vec::new();
        for (line, number) in cx.read_text(script)?.lines().zip(1..) {
            match Command::parse(line, &terms)
                .map_err(|message| format!("{name}, line {number}: {message}"))?
            {
                Some(Command::Quit) => break,
                command => commands.extend(command.map(|command| (number, command))),
            }
        }
        Ok(Self { terms: Arc::new(terms), problem, wiring, name, commands })
    }

    pub(crate) fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Runs it, saving nothing, and gives the wiring that it ends with. If `watch` stops it, that
    /// is the wiring after the last whole command.
    pub(crate) fn run(&self, engine: &mut dyn WaveEngine, watch: &dyn Watch) -> Result<Solution> {
        let mut session = Session::start(Arc::clone(&self.terms), &self.wiring, engine)?;
        for (number, command) in &self.commands {
            match session.execute(engine, command, watch) {
                Ok(_) => {}
                Err(_) if watch.should_stop() => break,
                Err(refusal) => {
                    return Err(Failure::new(format_args!(
                        "{}, line {number}: {}",
                        self.name, refusal.failure
                    )));
                }
            }
        }
        match session.wiring(engine) {
            Wiring::Grid(solution) => Ok(solution),
            Wiring::Board(_) => unreachable!("it was read as a grid problem"),
        }
    }
}
