//! How much of a problem is wired. Every command that has wiring reports these same fields.

use serde::Serialize;
use wfm_board::{Board, Open, Wiring};
use wfm_router::{Measure, NetId, Problem};

use super::text::{Table, count, counted};

#[derive(Debug, Serialize)]
pub(crate) struct Totals {
    pub(crate) nets: usize,
    pub(crate) routed: usize,
    pub(crate) unrouted: Vec<String>,
    #[serde(flatten)]
    length: Length,
    vias: u64,
}

/// Steps on a grid. A board has millimetres, and also counts its links from pad to pad.
#[derive(Debug, Serialize)]
#[serde(untagged)]
enum Length {
    Grid { length: u64 },
    Board { length: f64, unit: &'static str, connections: usize, open_connections: usize },
}

impl Totals {
    pub(crate) fn of_grid(
        problem: &Problem,
        measure: Measure,
        open: impl IntoIterator<Item = NetId>,
    ) -> Self {
        let unrouted = open.into_iter().map(|net| problem.net(net).name.clone()).collect();
        Self::new(
            problem.nets().len(),
            unrouted,
            Length::Grid { length: measure.length },
            measure.vias,
        )
    }

    pub(crate) fn of_board(board: &Board, wiring: &Wiring, open: &[Open]) -> Self {
        let unrouted =
            open.iter().map(|open| board.nets()[open.net.index()].name.clone()).collect();
        let length = Length::Board {
            length: (wiring.length() * 1000.0).round() / 1000.0,
            unit: "mm",
            connections: board.nets().iter().map(|net| net.pads.len().saturating_sub(1)).sum(),
            open_connections: crate::board::missing(open),
        };
        Self::new(board.nets().len(), unrouted, length, wiring.vias.len() as u64)
    }

    fn new(nets: usize, unrouted: Vec<String>, length: Length, vias: u64) -> Self {
        Self { nets, routed: nets - unrouted.len(), unrouted, length, vias }
    }

    /// "3 of 4 nets".
    pub(crate) fn share(&self) -> String {
        format!("{} of {}", count(self.routed), counted(self.nets, "net"))
    }

    /// "3 of 4 nets routed; length 90, 2 vias".
    pub(crate) fn sentence(&self) -> String {
        let length = match self.length {
            Length::Grid { length } => format!("length {}", count(length)),
            Length::Board { length, .. } => format!("{length:.1} mm"),
        };
        format!("{} routed; {length}, {}", self.share(), counted(self.vias, "via"))
    }

    /// The rows for all but the nets.
    pub(crate) fn add_to(&self, table: &mut Table) {
        match self.length {
            Length::Grid { length } => table.field("Length", count(length)),
            Length::Board { length, connections, open_connections, .. } => {
                let [open, all] = [open_connections, connections].map(count);
                table
                    .field("Connections", format_args!("{open} of {all} open"))
                    .field("Length", format_args!("{length:.1} mm"))
            }
        }
        .field("Vias", count(self.vias));
    }
}
