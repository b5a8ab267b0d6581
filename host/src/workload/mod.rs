//! Something for a machine to do, and its load under many mappings and timings from one run.

mod script;

use std::path::Path;
use std::sync::Arc;

use script::Script;
use wfm_emulator::{Description, Machine, Recording, Replay, Report, replay_all};
use wfm_mapping::{Array, Mapping};
use wfm_router::engine::WaveEngine;
use wfm_router::methods::{Method, Options};
use wfm_router::{Problem, Size, Solution, Watch};

use crate::context::Context;
use crate::failure::{Failure, Result};

/// Sites of all replays that run together. Each takes some hundreds of bytes.
const MOST_SITES_AT_ONCE: usize = 1 << 19;

/// A mapping with the costs of a machine.
pub(crate) type Setup = (Mapping, Description);

#[derive(Clone)]
pub(crate) enum Task {
    Route(Method, Options),
    Script(Arc<Script>),
}

#[derive(Clone)]
pub(crate) struct Workload {
    pub(crate) name: String,
    pub(crate) problem: Problem,
    pub(crate) task: Task,
}

/// Passes on a request to stop, but no progress: a study counts its own.
pub(crate) struct Muted<'a>(pub(crate) &'a dyn Watch);

impl Watch for Muted<'_> {
    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}

impl Workload {
    /// Routing by Lee's method in file order, as the paper does.
    pub(crate) fn lee(name: impl Into<String>, problem: Problem) -> Self {
        Self { name: name.into(), problem, task: Task::Route(Method::Lee, Options::default()) }
    }

    /// A problem file, routed by Lee's method or worked on by a session script.
    pub(crate) fn read(
        cx: &Context,
        problem: &Path,
        script: Option<&Path>,
        solution: Option<&Path>,
    ) -> Result<Self> {
        let name = problem.display().to_string();
        match (script, solution) {
            (None, None) => Ok(Self::lee(name, cx.read_problem(problem)?)),
            (None, Some(_)) => {
                Err(Failure::new("a solution is where a script starts; give a script too"))
            }
            (Some(path), _) => {
                let script = Script::read(cx, problem, solution, path)?;
                let name = format!("{} on {name}", path.display());
                Ok(Self {
                    name,
                    problem: script.problem().clone(),
                    task: Task::Script(Arc::new(script)),
                })
            }
        }
    }

    /// A run that was stopped is an error, since its load would mislead.
    pub(crate) fn run(&self, engine: &mut dyn WaveEngine, watch: &dyn Watch) -> Result<Solution> {
        let solution = match &self.task {
            Task::Route(method, options) => {
                let outcome = method.route(&self.problem, engine, options, watch);
                outcome.map_err(|error| Failure::new(format!("{}: {error}", self.name)))?.solution
            }
            Task::Script(script) => script.run(engine, watch)?,
        };
        if watch.should_stop() { Err(Failure::stopped()) } else { Ok(solution) }
    }

    /// Its load under each of `setups`, of which `digest` keeps what is needed.
    ///
    /// It runs once, unless the setups are too large to be held together.
    pub(crate) fn measure<T>(
        &self,
        mut setups: &[Setup],
        threads: usize,
        watch: &dyn Watch,
        digest: impl Fn(&Report) -> T,
    ) -> Result<(Solution, Vec<T>)> {
        let size = self.problem.size();
        let mut loads = Vec::new();
        loop {
            let (mut replays, mut sites) = (Vec::new(), 0);
            while sites < MOST_SITES_AT_ONCE
                && let Some((mapping, machine)) = setups.split_off_first()
            {
                sites += array_on(size, mapping)?.owners().len()
                    + (size.width() + size.height()) as usize / 16;
                replays.push(Replay::new(mapping.clone(), machine.clone()));
            }
            let solution = replay_all(&mut replays, threads, |engine| self.run(engine, watch))??;
            loads.extend(replays.iter().map(|replay| digest(&replay.report())));
            if setups.is_empty() {
                return Ok((solution, loads));
            }
        }
    }

    /// The start of its recording, up to the wave that passes `most` cells.
    pub(crate) fn record(&self, most: usize, watch: &dyn Watch) -> Result<Recording> {
        let mut kept = Recording::default();
        let sink = |part: &Recording| {
            if kept.cells() < most {
                kept.append(part.clone());
            }
            Ok(())
        };
        Machine::recorder().stream([sink], |engine| self.run(engine, watch))??;
        Ok(kept)
    }
}

/// The load of `recordings`, one after another.
pub(crate) fn replay(recordings: &[Recording], (mapping, machine): Setup) -> Result<Report> {
    let mut replay = Replay::new(mapping, machine);
    recordings.iter().try_for_each(|recording| replay.feed(recording))?;
    Ok(replay.report())
}

/// The PEs of `mapping` on a grid.
pub(crate) fn array_on(size: Size, mapping: &Mapping) -> Result<Array> {
    Ok(mapping.array(size.width() as u32, size.height() as u32)?)
}
