//! What a method made of a problem.

use serde::Serialize;
use wfm_router::methods::{Method, Outcome};
use wfm_router::{Measure, Problem};

use super::text::{Table, count};
use crate::commands::Status;

#[derive(Debug, Serialize)]
struct Reason {
    net: String,
    reason: String,
}

#[derive(Debug, Serialize)]
pub(crate) struct RoutingReport {
    method: &'static str,
    nets: usize,
    routed: usize,
    unrouted: Vec<String>,
    #[serde(flatten)]
    measure: Measure,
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
        let reasons: Vec<Reason> = (outcome.open.iter())
            .map(|open| Reason {
                net: problem.net(open.net).name.clone(),
                reason: open.reason.clone(),
            })
            .collect();
        Self {
            method: method.name(),
            nets: problem.nets().len(),
            routed: problem.nets().len() - reasons.len(),
            unrouted: reasons.iter().map(|reason| reason.net.clone()).collect(),
            measure: outcome.solution.measure(problem),
            reasons,
            stopped: outcome.stopped.then_some(cause),
        }
    }

    pub(crate) fn status(&self) -> Status {
        Status::done_if(self.unrouted.is_empty())
    }

    pub(crate) fn add_to(&self, table: &mut Table) {
        let (routed, nets) = (count(self.routed as u64), count(self.nets as u64));
        table
            .field("Routed", format_args!("{routed} of {nets} nets, by {}", self.method))
            .field("Length", count(self.measure.length))
            .field("Vias", count(self.measure.vias))
            .list("Open", self.reasons.iter().map(|open| format!("{}: {}", open.net, open.reason)));
        if let Some(cause) = self.stopped {
            table.field("Stopped", format_args!("by the {cause}; this is the best result so far"));
        }
    }
}
