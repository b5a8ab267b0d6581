//! The AAP-1 beside the wavefront machine, on the same problems.

use rayon::prelude::*;
use wfm_emulator::{Aap1, Report};
use wfm_figures::Bars;
use wfm_mapping::Mapping;
use wfm_router::Problem;
use wfm_router::methods::{Method, Options};

use super::methods::ARRAY;
use super::{Boards, Paper};
use crate::failure::Result;
use crate::report::document::Document;
use crate::report::document::table::{Row, Table, row};
use crate::workload::{Task, Workload};

/// One line for each machine. Useful work is cells labelled over the cells that all PEs together
/// could have labelled in the same steps.
fn both(paper: &Paper, name: &str, problem: &Problem, method: Method) -> Result<[Row; 2]> {
    let workload = Workload {
        task: Task::Route(method, Options::default()),
        ..Workload::lee(name, problem.clone())
    };
    let line = |machine: &str, pes: usize, seconds: f64, active: f64, useful: f64| {
        row!(
            "problem": name, "method": method.name(), "machine": machine, "pes": pes, "time_s": seconds,
            "pe_time_s": seconds * pes as f64, "active_percent": 100.0 * active, "useful_percent": 100.0 * useful,
        )
    };
    let digest =
        |own: &Report| line(&own.name, own.pes, own.time.seconds(), own.utilization, own.balance);
    let mut wavefront =
        workload.measure(&[(Mapping::default(), paper.machine.clone())], 1, paper.watch, digest)?.1;
    let mut array = Aap1::new();
    workload.run(&mut array, paper.watch)?;
    let report = array.report();
    Ok([
        wavefront.remove(0),
        line(report.name, report.pes, report.time.seconds(), 1.0, report.utilization),
    ])
}

pub(super) fn section(paper: &Paper, boards: &Boards, document: &mut Document) -> Result<()> {
    let (small, large) = (&boards.0[1].problem, &ARRAY.problem(1)?);
    let cases = [
        ("layout (b)", small, Method::Lee),
        ("layout (b)", small, Method::Par1),
        ("256×256×2", large, Method::Lee),
        ("256×256×2", large, Method::Par1),
        ("256×256×2", large, Method::Par2),
    ];
    let lines = cases.par_iter().map(|&(name, problem, method)| both(paper, name, problem, method));
    let table: Table = lines.collect::<Result<Vec<_>>>()?.concat().into_iter().collect();
    let bars = Bars::new(
        "How many times as fast the AAP-1 is",
        "wavefront machine's time over the AAP-1's (ratio)",
        &[],
    );
    let bars =
        cases.iter().zip(table.rows.chunks(2)).fold(bars, |bars, ((name, _, method), pair)| {
            let [own, other] = [0, 1].map(|at| pair[at]["time_s"].as_f64().unwrap_or(f64::NAN));
            bars.with(format!("{name}, {}", method.name()), [own / other])
        });

    document.heading("The AAP-1 beside the wavefront machine");
    document.text(
        "The AAP-1 has one bit-serial PE for each of 256×256 positions, and all of them execute \
         every operation. So its PEs are always active, but few do useful work: that column is the \
         cells labelled over those that all PEs could have labelled in the same steps. PE time is \
         time multiplied by PEs. Each machine's speed is fitted to its own paper.",
    );
    document.table("aap1", table);
    document.figure("aap1", bars.picture());
    Ok(())
}
