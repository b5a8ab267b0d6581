//! The router that finishes the board: negotiated congestion over A*, then passes that remove
//! vias and length.
//!
//! It works on a richer model than a [`Problem`], in which tracks and vias of several gauges take
//! room around them. `wfm-board` routes circuit boards on that.

mod crew;
mod excerpt;
pub(crate) mod fabric;
mod field;
mod mend;
mod negotiate;
mod patch;
mod plain;
mod polish;
mod prices;
mod queue;
mod regions;
mod satisfy;
mod search;
mod tariff;
#[cfg(test)]
mod tests;
mod tree;
pub(crate) mod weave;
mod worker;

use weave::{Woven, weave};

use super::{Options, Outcome, RouteError};
use crate::ripup::Editor;
use crate::{LayerDirection, NativeEngine, NetId, Problem, Solution, Watch};

/// The way that wires should run on each layer, where no rule compels them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Directions {
    /// Rows and columns by turns while the nets find their places, and no preference after that.
    #[default]
    Alternate,
    /// One for each layer, from the first. A step across it costs twice as much, to the end.
    Given(Vec<LayerDirection>),
}

/// What a user may choose about a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The steps of wire that one via is worth, from 1 to [`MAX_VIA_COST`](Self::MAX_VIA_COST).
    pub via_cost: u32,
    /// Preferred directions.
    pub directions: Directions,
    /// Whether all wiring that is already there stays as it is.
    pub keep_wiring: bool,
    /// Whether to go on and remove vias and length once the wiring is legal.
    pub polish: bool,
    /// The cells that searches may expand without progress before negotiation gives up. It is
    /// added to what the last progress took.
    pub patience: u64,
    /// The most threads to use, or 0 for one a core. The result does not depend on it.
    pub threads: usize,
}

impl Settings {
    /// The dearest via.
    pub const MAX_VIA_COST: u32 = 10_000;
}

impl Default for Settings {
    fn default() -> Self {
        let directions = Directions::default();
        Self {
            via_cost: 14,
            directions,
            keep_wiring: false,
            polish: true,
            patience: 150_000_000,
            threads: 0,
        }
    }
}

/// Routes `problem` from the legal wiring `start`. What the `locked` nets have stays as it is,
/// though they get any connections that they lack.
///
/// # Errors
/// The grid is past the limit of 2²⁷ cells, counting one more layer for vias.
pub fn route(
    problem: &Problem,
    start: &Solution,
    locked: &[NetId],
    options: &Options,
    watch: &dyn Watch,
) -> Result<Outcome, RouteError> {
    let settings = &options.auto;
    let mut kept: Vec<bool> =
        problem.nets().iter().map(|net| settings.keep_wiring || net.pins.len() < 2).collect();
    locked.iter().for_each(|net| kept[net.index()] = true);
    let (fabric, demands) = plain::model(problem, start, &kept).map_err(|limit| {
        RouteError::Refused(format!("for the method auto, {limit}; use the method lee"))
    })?;
    let woven = weave(fabric, &demands, settings, options.seed, watch);
    let mut solution = plain::solution(problem, start, &kept, &woven);
    let mut open = Vec::new();
    if woven.iter().any(|net| net.missing() > 0) {
        let mut engine = NativeEngine::new();
        let mut editor = Editor::load(problem, &solution, &mut engine)?;
        for net in problem.net_ids() {
            editor.set_locked(net, kept[net.index()] && !start.paths(net).is_empty());
        }
        open = mend::mend(&mut editor, watch)?;
        solution = editor.solution().clone();
    }
    Ok(Outcome { solution, open, stopped: watch.should_stop() })
}
