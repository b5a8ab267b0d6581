//! What is being worked on: a grid problem or a real circuit board, behind one set of operations.
//!
//! On a grid, wiring is cells. On a board it is exact tracks, and only the separators are found
//! on a grid, one that shows the room left for the net in question.

mod board;
mod closing;
mod grid;
mod point;
mod terms;
mod wiring;

use wfm_router::engine::WaveEngine;
use wfm_router::ripup::{Editor, Ending, Parked};
use wfm_router::{NetId, Watch};

pub(crate) use point::{Point, number};
pub(crate) use terms::Terms;
pub(crate) use wiring::{Amount, Rewiring, Wire, Wiring};

use crate::design::Design;
use crate::explain::Explanation;
use crate::failure::{Failure, Result};
use crate::report::totals::Totals;

/// A way to make room for a net.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    /// The other nets that move, in file order.
    pub(crate) rip: Vec<NetId>,
    /// The change and what it adds if it is verified, or else the net that it left open.
    pub(crate) outcome: std::result::Result<(Rewiring, Amount), NetId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Plans {
    /// The best first.
    pub(crate) list: Vec<Plan>,
    pub(crate) ending: Ending,
}

/// Only [`apply`](Self::apply) and [`set_locked`](Self::set_locked) change anything. What a search
/// returns after its watch has stopped it is legal, but may be far from the best.
pub(crate) trait Desk {
    fn wiring(&self) -> Wiring;

    fn wire(&self, net: NetId) -> Wire;
    fn totals(&self) -> Totals;

    /// In file order.
    fn open_nets(&self) -> Vec<NetId>;
    fn is_open(&self, net: NetId) -> bool;

    /// Straight lines for the connections that `net` lacks.
    fn air_wires(&self, net: NetId) -> Vec<[Point; 2]>;

    fn is_locked(&self, net: NetId) -> bool;

    fn set_locked(&mut self, net: NetId, locked: bool);

    /// Makes a change, and returns the one that undoes it.
    fn apply(&mut self, rewiring: Rewiring) -> Result<Rewiring>;

    /// The separators and scores of `net`.
    fn walls(&mut self, net: NetId, watch: &dyn Watch) -> Result<Explanation>;

    fn plans(&mut self, walls: &Explanation, watch: &dyn Watch) -> Result<Plans>;

    fn try_set(&mut self, net: NetId, wires: &[NetId], watch: &dyn Watch) -> Result<Plan>;

    /// Routes `net` near `points`, moving nothing else. Failing that, it says where no free path
    /// leads: "to pin (3, 4)".
    fn route(
        &mut self,
        net: NetId,
        points: &[Point],
        watch: &dyn Watch,
    ) -> Result<std::result::Result<Rewiring, String>>;

    /// Routes as many open nets as it can, with or without moving others.
    fn close(&mut self, moving: bool, watch: &dyn Watch) -> Result<Rewiring>;

    /// Shows `look` the grid on which `walls` were found. A board has none without them.
    fn on_grid(&mut self, walls: Option<&Explanation>, look: &mut dyn FnMut(&Editor))
    -> Result<()>;
}

/// A desk between two commands.
pub(crate) enum Stored {
    /// Absent only during [`Stored::with`].
    Grid(Option<Parked>),
    Board(board::State),
}

impl Stored {
    /// `wiring` must be of the design's kind, and legal if that is a grid.
    pub(crate) fn new(terms: &Terms, wiring: &Wiring, engine: &mut dyn WaveEngine) -> Result<Self> {
        match (&terms.design, wiring) {
            (Design::Grid(problem), Wiring::Grid(wiring)) => {
                Ok(Self::Grid(Some(Editor::load(problem, wiring, engine)?.park())))
            }
            (Design::Board(board), Wiring::Board(wiring)) => {
                Ok(Self::Board(board::State::new(board, wiring.clone())))
            }
            _ => Err(other_kind()),
        }
    }

    /// Works at the desk, with the terms and the engine that it was made with.
    pub(crate) fn with<T>(
        &mut self,
        terms: &Terms,
        engine: &mut dyn WaveEngine,
        work: impl FnOnce(&mut dyn Desk) -> T,
    ) -> T {
        match (self, &terms.design) {
            (Self::Grid(parked), Design::Grid(problem)) => {
                let editor =
                    parked.take().expect("it is parked after each call").resume(problem, engine);
                let mut desk = grid::GridDesk { editor, terms };
                let result = work(&mut desk);
                *parked = Some(desk.editor.park());
                result
            }
            (Self::Board(state), Design::Board(board)) => {
                work(&mut board::BoardDesk { board, state, engine })
            }
            _ => unreachable!("a desk is of its design's kind"),
        }
    }
}

fn other_kind() -> Failure {
    Failure::new("this wiring is for another kind of problem")
}
