//! What `mapping rank` and `mapping search` share.

use std::path::{Path, PathBuf};

use wfm_emulator::Description;
use wfm_router::methods::Method;

use crate::args::{MethodArgs, Threads, machine_help};
use crate::context::Context;
use crate::failure::Result;
use crate::lab::rank::Objective;
use crate::workload::{Task, Workload};

/// P PEs have about 2P lattices, each with P sites, so the work grows with the square.
const MOST_PES: i64 = 4096;

#[derive(Debug, clap::Args)]
pub(super) struct LabArgs {
    /// Problem files in any format, or example:NAME
    #[arg(required = true, value_name = "PROBLEM")]
    pub(super) problems: Vec<PathBuf>,
    /// The number of PEs
    #[arg(long, value_name = "P", default_value_t = 64, value_parser = clap::value_parser!(u32).range(1..=MOST_PES))]
    pub(super) pes: u32,
    /// What counts as better
    #[arg(long, default_value = "time")]
    pub(super) by: Objective,
    #[arg(long, value_name = "NAME|FILE", help = machine_help())]
    machine: Option<String>,
    #[command(flatten)]
    pub(super) threads: Threads,
    /// The routing method
    #[arg(long, default_value = "lee", value_parser = crate::args::method(), help_heading = "Workload")]
    method: Method,

    /// Run this session script on each problem, in place of routing it
    #[arg(long, value_name = "FILE", conflicts_with_all = ["method", "order"], help_heading = "Workload")]
    pub(super) script: Option<PathBuf>,
    /// The wiring that the script starts from
    #[arg(long, value_name = "SOLUTION", requires = "script", help_heading = "Workload")]
    solution: Option<PathBuf>,
    #[command(flatten)]
    pub(super) routing: MethodArgs,
}

impl LabArgs {
    pub(super) fn machine(&self, cx: &Context) -> Result<Description> {
        cx.read_machine_if(self.machine.as_deref())
    }

    pub(super) fn routing(&self) -> Result<Task> {
        Ok(Task::Route(self.method, self.routing.for_machine(self.method)?))
    }

    pub(super) fn workloads(&self, cx: &Context, problems: &[PathBuf]) -> Result<Vec<Workload>> {
        let read = |path: &Path| {
            let workload =
                Workload::read(cx, path, self.script.as_deref(), self.solution.as_deref())?;
            Ok(if self.script.is_some() {
                workload
            } else {
                Workload { task: self.routing()?, ..workload }
            })
        };
        problems.iter().map(|path| read(path)).collect()
    }
}

/// How much better or worse, in words that keep a tie a tie.
pub(super) fn signed_percent(excess: f64) -> String {
    if excess == 0.0 { "0".into() } else { format!("{:+.1}%", 100.0 * excess) }
}
