//! `wfm check`

use std::path::PathBuf;

use serde::Serialize;
use wfm_board::{Board, Wiring};
use wfm_router::{NetId, Pin, Problem, Solution, check};

use crate::board::gaps;
use crate::context::Context;
use crate::design::Design;
use crate::desk::Point;
use crate::failure::Result;
use crate::report::text::{Table, counted};
use crate::report::totals::Totals;
use crate::status::Status;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[arg(help = crate::args::PROBLEM)]
    problem: PathBuf,
    /// The solution, from any router; for a board, a Specctra SES file
    solution: PathBuf,
}

#[derive(Serialize)]
struct Violation {
    kind: &'static str,
    net: Option<String>,
    other: Option<String>,
    at: Point,
    message: String,
}

#[derive(Serialize)]
struct Document {
    legal: bool,
    complete: bool,
    #[serde(flatten)]
    totals: Totals,
    violations: Vec<Violation>,
}

/// The totals, the violations, and a line for each open net.
type Findings = (Totals, Vec<Violation>, Vec<String>);

pub(super) fn run(cx: &Context, args: Args) -> Result<Status> {
    let (totals, violations, open) = match cx.read_design(&args.problem)? {
        Design::Grid(problem) => grid(&problem, &cx.read_solution(&args.solution, &problem)?),
        Design::Board(it) => board(&it, &cx.read_session(Some(&args.solution), &it)?),
    };
    let verdict = match (violations.len(), open.len()) {
        (0, 0) => "legal and complete".into(),
        (0, open) => format!("legal, with {}", counted(open, "open net")),
        (faults, _) => format!("illegal, with {}", counted(faults, "violation")),
    };
    let legal = violations.is_empty();
    let document = Document { legal, complete: legal && open.is_empty(), totals, violations };
    cx.result(&document, || {
        let mut table = Table::fields();
        document
            .totals
            .add_to(table.field("Verdict", verdict).field("Routed", document.totals.share()));
        table
            .list("Violations", document.violations.iter().map(|found| &found.message))
            .list("Open", open.iter())
            .to_string()
    })?;
    Ok(Status::done_if(document.complete))
}

fn grid(problem: &Problem, solution: &Solution) -> Findings {
    let (verdict, name) = (check(problem, solution), |net: NetId| problem.net(net).name.clone());
    let violations = verdict.violations.iter().map(|found| Violation {
        kind: found.kind,
        net: Some(name(found.net)),
        other: found.other.map(name),
        at: Pin::on(found.cell).into(),
        message: found.describe(problem),
    });
    let totals = Totals::of_grid(problem, solution.measure(problem), verdict.open);
    let open = totals.unrouted.clone();
    (totals, violations.collect(), open)
}

fn board(board: &Board, wiring: &Wiring) -> Findings {
    let verdict = wfm_board::check(board, wiring);
    let name = |net: NetId| board.nets()[net.index()].name.clone();
    let violations = verdict.violations.into_iter().map(|found| Violation {
        kind: found.kind,
        net: found.net.map(name),
        other: found.other.map(name),
        at: Point::on_board(board, found.at, Some(found.layer)),
        message: found.message,
    });
    let open = verdict.open.iter().map(|open| format!("{}: {}", name(open.net), gaps(board, open)));
    (Totals::of_board(board, wiring, &verdict.open), violations.collect(), open.collect())
}
