//! `wfm check`

use std::path::PathBuf;

use serde_json::json;
use wfm_board::{Board, Wiring};
use wfm_router::{NetId, Problem, Solution, Violation, check};

use super::Status;
use crate::board::{Design, gaps};
use crate::context::Context;
use crate::failure::Result;
use crate::report::routing::BoardMeasure;
use crate::report::text::{Table, count, counted};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A problem file in any format, a board as Specctra DSN, or example:NAME
    problem: PathBuf,
    /// The solution, from any router; for a board, a Specctra SES file
    solution: PathBuf,
}

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    match cx.read_design(&args.problem)? {
        Design::Grid(problem) => grid(cx, &problem, &cx.read_solution(&args.solution, &problem)?),
        Design::Board(it) => board(cx, &it, &cx.read_session(Some(&args.solution), &it)?),
    }
}

fn summary(violations: usize, open: usize) -> String {
    match (violations as u64, open as u64) {
        (0, 0) => "legal and complete".into(),
        (0, open) => format!("legal, with {}", counted(open, "open net")),
        (faults, _) => format!("illegal, with {}", counted(faults, "violation")),
    }
}

fn board(cx: &Context, board: &Board, wiring: &Wiring) -> Result<Status> {
    let verdict = wfm_board::check(board, wiring);
    let (violations, open) = (&verdict.violations, &verdict.open);
    let measure = BoardMeasure::new(board, wiring, open);
    let name = |net: NetId| &board.nets()[net.index()].name;
    let (nets, routed) = (board.nets().len(), board.nets().len() - open.len());
    let violation = |found: &wfm_board::Violation| {
        json!({
            "kind": found.kind,
            "net": found.net.map(name),
            "at": <(f64, f64)>::from(board.as_shown(found.at)),
            "layer": board.layers()[found.layer].name,
            "message": found.message,
        })
    };
    let complete = violations.is_empty() && open.is_empty();
    let mut document = json!(measure);
    document["legal"] = json!(violations.is_empty());
    document["complete"] = json!(complete);
    document["nets"] = json!(nets);
    document["routed"] = json!(routed);
    document["unrouted"] = open.iter().map(|open| json!(name(open.net))).collect();
    document["violations"] = violations.iter().map(violation).collect();
    cx.result(&document, || {
        let mut table = Table::fields();
        let (routed, nets) = (count(routed as u64), count(nets as u64));
        table.field("Verdict", summary(violations.len(), open.len()));
        measure.add_to(table.field("Routed", format_args!("{routed} of {nets} nets")));
        table
            .list("Violations", violations.iter().map(|found| &found.message))
            .list("Open", open.iter().map(|it| format!("{}: {}", name(it.net), gaps(board, it))))
            .to_string()
    })?;
    Ok(Status::done_if(complete))
}

fn grid(cx: &Context, problem: &Problem, solution: &Solution) -> Result<Status> {
    let (verdict, measure) = (check(problem, solution), solution.measure(problem));

    let name = |net: &NetId| &problem.net(*net).name;
    let (nets, routed) = (problem.nets().len(), problem.nets().len() - verdict.open.len());
    let violation = |found: &Violation| {
        json!({
            "kind": found.kind,
            "net": name(&found.net),
            "other": found.other.as_ref().map(name),
            "cell": found.cell,
            "message": found.describe(problem),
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
        Table::fields()
            .field("Verdict", summary(verdict.violations.len(), verdict.open.len()))
            .field(
                "Routed",
                format_args!("{} of {} nets", count(routed as u64), count(nets as u64)),
            )
            .field("Length", count(measure.length))
            .field("Vias", count(measure.vias))
            .list("Violations", verdict.violations.iter().map(|found| found.describe(problem)))
            .list("Open", verdict.open.iter().map(name))
            .to_string()
    })?;
    Ok(Status::done_if(verdict.is_complete()))
}
