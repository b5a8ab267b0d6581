//! What a method made of a problem.

use serde::Serialize;
use wfm_board::{Board, Open, Wiring};
use wfm_router::Problem;
use wfm_router::methods::{Method, Outcome};

use super::text::Table;
use super::totals::Totals;
use crate::status::Status;

#[derive(Debug, Serialize)]
struct Reason {
    net: String,
    reason: String,
}

#[derive(Debug, Serialize)]
pub(crate) struct RoutingReport {
    method: &'static str,
    #[serde(flatten)]
    totals: Totals,
    /// That of a board's grid, in millimetres.
    #[serde(skip_serializing_if = "Option::is_none")]
    pitch: Option<f64>,
    reasons: Vec<Reason>,
    /// What cut the run short, if anything did.
    stopped: Option<&'static str>,
}

impl RoutingReport {
    pub(crate) fn of_grid(problem: &Problem, method: Method, outcome: &Outcome) -> Self {
        let open = outcome.open.iter().map(|open| open.net);
        let totals = Totals::of_grid(problem, outcome.solution.measure(problem), open);
        Self::new(method, totals, None, outcome.open.iter().map(|open| open.reason.clone()))
    }

    pub(crate) fn of_board(
        board: &Board,
        wiring: &Wiring,
        open: &[Open],
        method: Method,
        pitch: f64,
        reason: impl FnMut(&Open) -> String,
    ) -> Self {
        Self::new(
            method,
            Totals::of_board(board, wiring, open),
            Some(pitch),
            open.iter().map(reason),
        )
    }

    fn new(
        method: Method,
        totals: Totals,
        pitch: Option<f64>,
        reasons: impl Iterator<Item = String>,
    ) -> Self {
        let named = totals.unrouted.iter().cloned().zip(reasons);
        let reasons = named.map(|(net, reason)| Reason { net, reason }).collect();
        Self { method: method.name(), totals, pitch, reasons, stopped: None }
    }

    pub(crate) fn stopped_by(self, stopped: Option<&'static str>) -> Self {
        Self { stopped, ..self }
    }

    pub(crate) fn status(&self) -> Status {
        Status::done_if(self.reasons.is_empty())
    }

    pub(crate) fn add_to(&self, table: &mut Table) {
        table.field("Routed", format_args!("{}, by {}", self.totals.share(), self.method));
        self.totals.add_to(table);
        if let Some(pitch) = self.pitch {
            table.field("Grid", format_args!("{pitch:.3} mm"));
        }
        table
            .list("Open", self.reasons.iter().map(|open| format!("{}: {}", open.net, open.reason)));
        if let Some(cause) = self.stopped {
            table.field("Stopped", format_args!("by the {cause}; this is the best result so far"));
        }
    }
}
