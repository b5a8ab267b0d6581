//! What a method made of a problem.

use serde::Serialize;
use wfm_board::{Board, Open, Wiring};
use wfm_router::methods::{Method, Outcome};
use wfm_router::{Measure, Problem};

use super::text::{Table, count};
use crate::commands::Status;

#[derive(Debug, Serialize)]
struct Reason {
    net: String,
    reason: String,
}

/// How much wiring a board has, and how much it lacks.
#[derive(Debug, Serialize)]
pub(crate) struct BoardMeasure {
    length: f64,
    unit: &'static str,
    vias: usize,
    connections: usize,
    open_connections: usize,
}

impl BoardMeasure {
    pub(crate) fn new(board: &Board, wiring: &Wiring, open: &[Open]) -> Self {
        Self {
            length: (wiring.length() * 1000.0).round() / 1000.0,
            unit: "mm",
            vias: wiring.vias.len(),
            connections: board.nets().iter().map(|net| net.pads.len().saturating_sub(1)).sum(),
            open_connections: open.iter().map(|open| open.gaps.len()).sum(),
        }
    }

    pub(crate) fn add_to(&self, table: &mut Table) {
        let (open, all) = (count(self.open_connections as u64), count(self.connections as u64));
        table
            .field("Connections", format_args!("{open} of {all} open"))
            .field("Length", format_args!("{:.1} mm", self.length))
            .field("Vias", count(self.vias as u64));
    }
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum Amount {
    Grid(Measure),
    Board {
        #[serde(flatten)]
        measure: BoardMeasure,
        pitch: f64,
    },
}

#[derive(Debug, Serialize)]
pub(crate) struct RoutingReport {
    method: &'static str,
    nets: usize,
    routed: usize,
    unrouted: Vec<String>,
    #[serde(flatten)]
    amount: Amount,
    reasons: Vec<Reason>,
    /// What cut the run short, if anything did.
    stopped: Option<&'static str>,
}

impl RoutingReport {
    /// `cause` is what stopped the run, if it was stopped.
    pub(crate) fn new(
        problem: &Problem,
        method: Method,
        outcome: &Outcome,
        cause: &'static str,
    ) -> Self {
        let reasons = outcome.open.iter().map(|open| Reason {
            net: problem.net(open.net).name.clone(),
            reason: open.reason.clone(),
        });
        let amount = Amount::Grid(outcome.solution.measure(problem));
        Self::of(method, problem.nets().len(), amount, reasons.collect())
            .stopped_by(outcome.stopped.then_some(cause))
    }

    /// `pitch` is that of the grid, in millimetres.
    pub(crate) fn of_board(
        board: &Board,
        wiring: &Wiring,
        open: &[Open],
        method: Method,
        pitch: f64,
        mut reason: impl FnMut(&Open) -> String,
    ) -> Self {
        let name = |open: &Open| board.nets()[open.net.index()].name.clone();
        let reasons = open.iter().map(|open| Reason { net: name(open), reason: reason(open) });
        let amount = Amount::Board { measure: BoardMeasure::new(board, wiring, open), pitch };
        Self::of(method, board.nets().len(), amount, reasons.collect())
    }

    fn of(method: Method, nets: usize, amount: Amount, reasons: Vec<Reason>) -> Self {
        let unrouted = reasons.iter().map(|reason| reason.net.clone()).collect();
        let routed = nets - reasons.len();
        Self { method: method.name(), nets, routed, unrouted, amount, reasons, stopped: None }
    }

    pub(crate) fn stopped_by(self, stopped: Option<&'static str>) -> Self {
        Self { stopped, ..self }
    }

    pub(crate) fn status(&self) -> Status {
        Status::done_if(self.unrouted.is_empty())
    }

    pub(crate) fn add_to(&self, table: &mut Table) {
        let (routed, nets) = (count(self.routed as u64), count(self.nets as u64));
        table.field("Routed", format_args!("{routed} of {nets} nets, by {}", self.method));
        match &self.amount {
            Amount::Grid(measure) => {
                table.field("Length", count(measure.length)).field("Vias", count(measure.vias));
            }
            Amount::Board { measure, pitch } => {
                measure.add_to(table);
                table.field("Grid", format_args!("{pitch:.3} mm"));
            }
        }
        let reasons = self.reasons.iter();
        table.list("Open", reasons.map(|open| format!("{}: {}", open.net, open.reason)));
        if let Some(cause) = self.stopped {
            table.field("Stopped", format_args!("by the {cause}; this is the best result so far"));
        }
    }
}
