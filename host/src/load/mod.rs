//! Seeing the load of a run: heat maps, the split of its time, a trace, and an animation.

pub(crate) mod fronts;
mod trace;
mod views;

use std::io;
use std::path::PathBuf;

use clap::Args;
use trace::{Selection, Trace};
use views::History;
use wfm_emulator::{Machine, Recording, Replay, Step};
use wfm_router::{Problem, Size};

use crate::context::Context;
use crate::failure::Result;
use crate::files::Output;
use crate::workload::{Setup, array_on};

#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Seeing the load")]
pub(crate) struct LoadArgs {
    /// List each PE's time computing, communicating and idle
    #[arg(long)]
    pub(crate) per_pe: bool,
    /// Write heat maps of the PEs, the links and the generations, and the split of time
    #[arg(long, value_name = "DIR")]
    views: Option<PathBuf>,
    /// Write a timeline for ui.perfetto.dev, compressed if the name ends in .gz
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
}

/// Follows a run step by step, for whatever [`LoadArgs`] ask for.
pub(crate) struct Observer {
    cx: Context,
    setup: Setup,
    size: Size,
    views: Option<PathBuf>,
    trace: Option<(Output, bool, Selection)>,
}

impl LoadArgs {
    /// Checks the outputs. `nets` limit the trace, unless there are none.
    pub(crate) fn observer(
        &self,
        cx: &Context,
        problem: &Problem,
        nets: &[String],
        setup: Setup,
    ) -> Result<Observer> {
        let selection = Selection::new(problem, nets)?;
        self.views.iter().try_for_each(|folder| cx.folder(folder))?;
        let packed =
            self.trace.as_ref().and_then(|path| path.extension()).is_some_and(|own| own == "gz");
        let trace = cx.output_if(self.trace.as_deref())?.map(|output| (output, packed, selection));

        Ok(Observer {
            cx: cx.clone(),
            setup,
            size: problem.size(),
            views: self.views.clone(),
            trace,
        })
    }
}

impl Observer {
    pub(crate) fn trace(&self) -> Option<&Output> {
        self.trace.as_ref().map(|trace| &trace.0)
    }

    /// Runs `work` on `machine`, and writes the views and the trace. `also` sees every step.
    pub(crate) fn follow<T>(
        &self,
        machine: &mut Machine,
        mut also: Option<&mut (dyn FnMut(&Step) + Send)>,
        work: impl FnOnce(&mut Machine) -> Result<T>,
    ) -> Result<T> {
        if self.views.is_none() && self.trace.is_none() && also.is_none() {
            return work(machine);
        }
        let array = array_on(self.size, &self.setup.0)?;
        let mut history = History::new(array.pes());
        let mut replay = Replay::new(self.setup.0.clone(), self.setup.1.clone());
        let run = |mut trace: Option<&mut Trace>| {
            let mut see = |step: &Step| {
                history.add(step);
                trace.iter_mut().for_each(|trace| trace.add(step));
                also.iter_mut().for_each(|also| also(step));
            };
            machine.stream([|part: &Recording| replay.observe(part, &mut see)], work)?
        };
        let result = match &self.trace {
            None => run(None)?,
            Some((output, packed, selection)) => {
                let (mut result, mut cut) =
                    (Err("the trace could not be started".to_owned().into()), None);
                let written = output.write_with(|file| {
                    let title = format!("{}, {}", self.setup.1.name(), self.setup.0);
                    let mut trace = Trace::start(file, *packed, &title, array.pes(), selection)?;
                    let outcome = run(Some(&mut trace));
                    let failed = outcome.is_err();
                    result = outcome;
                    cut = trace.finish()?;
                    // An error keeps the half of a trace from replacing the file.
                    if failed { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(()) }
                });
                if let Some(time) = cut {
                    self.cx.warn(format_args!(
                        "the trace ends at {time}, at the limit of {} slices; choose nets with --trace-net",
                        trace::MOST_SLICES
                    ));
                }
                written.and(result)?
            }
        };
        if let Some(folder) = &self.views {
            views::document(&machine.report()?, &array, history).write(&self.cx, folder)?;
        }
        Ok(result)
    }
}
