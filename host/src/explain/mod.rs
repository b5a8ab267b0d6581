//! Why a net is open, told in sentences, as JSON and in a picture.

pub(crate) mod json;
mod picture;
pub(crate) mod words;

use std::sync::Arc;

use wfm_board::View;
use wfm_router::ripup::Analysis;
use wfm_router::{Cell, NetId, Pin};

use crate::desk::{Desk, Plans, Point, Terms};

/// All that is known about one net on one board.
#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    pub(crate) analysis: Analysis,
    /// For a real board, the grid on which the analysis was made.
    pub(crate) view: Option<Arc<View>>,
    connected: bool,
    /// Whether it is connected, or can be without moving anything.
    reachable: bool,
    /// The locked wires in its walls.
    locked: Vec<NetId>,
    /// Once they have been searched for.
    pub(crate) plans: Option<Plans>,
}

impl Explanation {
    pub(crate) fn new(
        desk: &dyn Desk,
        mut analysis: Analysis,
        reachable: bool,
        view: Option<Arc<View>>,
    ) -> Self {
        let connected = !desk.is_open(analysis.net);
        // A board's exact check has the last word over its view.
        analysis.cuts.retain(|_| !connected);
        let wires = analysis.cuts.iter().flat_map(|cut| &cut.wires).map(|wire| wire.net);
        let mut locked: Vec<NetId> = wires.filter(|&wire| desk.is_locked(wire)).collect();
        locked.sort_unstable();
        locked.dedup();
        Self { analysis, view, connected, reachable: reachable || connected, locked, plans: None }
    }

    /// Where a cell of the analysis lies. On a board, one that shows room for a via has no layer.
    pub(crate) fn point(&self, terms: &Terms, cell: Cell) -> Point {
        locate(terms, self.view.as_deref(), cell)
    }

    fn pin_point(&self, terms: &Terms, pin: Pin) -> Point {
        if self.view.is_some() { self.point(terms, pin.cell()) } else { pin.into() }
    }

    /// One pin for each pad, which on a board has many.
    fn distinct(&self, pins: &[Pin]) -> Vec<Pin> {
        let mut seen = std::collections::HashSet::new();
        let fresh =
            |pin: &Pin| self.view.as_ref().is_none_or(|view| seen.insert(view.pin_name(*pin)));
        pins.iter().copied().filter(fresh).collect()
    }

    fn pin(&self, pin: Pin) -> String {
        self.view.as_ref().map_or_else(|| format!("pin {pin}"), |view| view.pin_name(pin).into())
    }

    fn block(&self, terms: &Terms, index: usize) -> String {
        let Some(problem) = terms.grid() else {
            return self
                .view
                .as_ref()
                .map(|view| view.block_name(index).into())
                .unwrap_or_default();
        };
        let block = problem.blocks()[index];
        match [block.low(), block.high()].map(|cell| Pin::through(cell.x, cell.y)) {
            [low, high] if low == high => format!("the block at {low}"),
            [low, high] => format!("the block from {low} to {high}"),
        }
    }
}

/// Where a cell lies, if it is one of `view` on a board, or else of the grid problem itself.
pub(crate) fn locate(terms: &Terms, view: Option<&View>, cell: Cell) -> Point {
    match view.zip(terms.board()) {
        Some((view, board)) => Point::on_board(board, view.point(cell), view.layer(cell.layer)),
        None => Pin::on(cell).into(),
    }
}

/// The inverse: the position nearest to a point.
pub(crate) fn position(terms: &Terms, view: Option<&View>, point: Point) -> Pin {
    let Some((view, board)) = view.zip(terms.board()) else { return point.pin() };
    let steps = (point.waypoint(board).0 - view.point(Cell::new(0, 0, 0))) / view.pitch();
    let cell = view.problem().size().whole().nearest(Cell::new(
        steps.x.round() as i32,
        steps.y.round() as i32,
        0,
    ));
    Pin::through(cell.x, cell.y)
}
