//! `wfm check`

use std::path::PathBuf;

use serde_json::json;
use wfm_router::{NetId, Violation, check};

use super::Status;
use crate::context::Context;
use crate::failure::Result;
use crate::report::text::{Table, count, counted};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A problem file in any format, or example:NAME
    problem: PathBuf,
    /// The solution, from any router
    solution: PathBuf,
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    let problem = cx.read_problem(&args.problem)?;
    let solution = cx.read_solution(&args.solution, &problem)?;
    let (verdict, measure) = (check(&problem, &solution), solution.measure(&problem));

    let name = |net: &NetId| &problem.net(*net).name;
    let (nets, routed) = (problem.nets().len(), problem.nets().len() - verdict.open.len());
    let violation = |found: &Violation| {
        json!({
            "kind": found.kind,
            "net": name(&found.net),
            "other": found.other.as_ref().map(name),
            "cell": found.cell,
            "message": found.describe(&problem),
        })
    };
    let document = json!({
        "legal": verdict.is_legal(),
        "complete": verdict.is_complete(),
        "nets": nets,
        "routed": routed,
        "unrouted": verdict.open.iter().map(name).collect::<Vec<_>>(),
        "length": measure.length,
        "vias": measure.vias,
        "violations": verdict.violations.iter().map(violation).collect::<Vec<_>>(),
    });
    cx.result(&document, || {
        let open = counted(verdict.open.len() as u64, "open net");
        let summary = match verdict.violations.len() {
            0 if verdict.is_complete() => "legal and complete".into(),
            0 => format!("legal, with {open}"),
            faults => format!("illegal, with {}", counted(faults as u64, "violation")),
        };
        Table::fields()
            .field("Verdict", summary)
            .field(
                "Routed",
                format_args!("{} of {} nets", count(routed as u64), count(nets as u64)),
            )
            .field("Length", count(measure.length))
            .field("Vias", count(measure.vias))
            .list("Violations", verdict.violations.iter().map(|found| found.describe(&problem)))
            .list("Open", verdict.open.iter().map(name))
            .to_string()
    })?;
    Ok(Status::done_if(verdict.is_complete()))
}
