//! What a problem file holds: a grid problem, or a real circuit board.

use std::path::Path;

use wfm_board::{Board, Coarse, Open, Wiring};
use wfm_router::input::InputError;
use wfm_router::methods::{Method, Outcome};
use wfm_router::{Problem, format};

use crate::board::gaps;
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::files::Output;
use crate::report::routing::RoutingReport;

pub(crate) enum Design {
    Grid(Problem),
    Board(Box<Board>),
}

impl Context {
    pub(crate) fn read_design(&self, path: &Path) -> Result<Design> {
        self.parse_design(path, &self.read_text(path)?)
    }

    /// The same for a file that has been read already. `path` only names it.
    pub(crate) fn parse_design(&self, path: &Path, text: &str) -> Result<Design> {
        let in_file = |error: InputError| Failure::in_file(path, &error);
        if wfm_board::is_ses(text) {
            let remedy = "give the board's DSN file here";
            return Err(in_file(InputError::new(1, "this is a session and no design", remedy)));
        }
        if !wfm_board::is_dsn(text) {
            return format::read_problem(text).map(Design::Grid).map_err(in_file);
        }
        let board = wfm_board::read_dsn(text).map_err(in_file)?;
        board.warnings().iter().for_each(|warning| self.warn(Failure::in_file(path, warning)));
        Ok(Design::Board(Box::new(board)))
    }

    /// The wiring in a session file, or without one the board's own. It may be illegal.
    pub(crate) fn read_session(&self, path: Option<&Path>, board: &Board) -> Result<Wiring> {
        let Some(path) = path else { return Ok(board.wiring().clone()) };
        self.read(path, |text| match wfm_board::is_ses(text) {
            true => wfm_board::read_ses(board, text),
            false => {
                Err(InputError::new(1, "this is no Specctra session", "give a board its SES file"))
            }
        })
    }
}

/// A design as the methods that work on cells take it.
pub(crate) enum Gridded {
    Grid(Problem),
    Board(Box<(Board, Coarse)>),
}

impl Gridded {
    pub(crate) fn new(cx: &Context, design: Design) -> Result<Self> {
        let board = match design {
            Design::Grid(problem) => return Ok(Self::Grid(problem)),
            Design::Board(board) => *board,
        };
        let coarse = Coarse::new(&board)?;
        cx.warn(format_args!(
            "waves see this board as {} cells of {:.2} mm, one track to a cell; only `wfm route` \
             with its default method has the fine grid that dense boards need",
            coarse.problem().size(),
            coarse.pitch()
        ));
        Ok(Self::Board(Box::new((board, coarse))))
    }

    pub(crate) fn problem(&self) -> &Problem {
        match self {
            Self::Grid(problem) => problem,
            Self::Board(both) => both.1.problem(),
        }
    }

    pub(crate) fn into_problem(self) -> Problem {
        match self {
            Self::Grid(problem) => problem,
            Self::Board(_) => self.problem().clone(),
        }
    }

    /// Writes what `method` made, if there is somewhere to write it, and reports on it.
    pub(crate) fn conclude(
        &self,
        method: Method,
        outcome: &Outcome,
        cause: &'static str,
        output: Option<Output>,
    ) -> Result<RoutingReport> {
        let stopped = outcome.stopped.then_some(cause);
        let (board, coarse) = match self {
            Self::Board(both) => &**both,
            Self::Grid(problem) => {
                let text = || format::write_solution(problem, &outcome.solution);
                output.map(|output| output.write(text())).transpose()?;
                return Ok(RoutingReport::of_grid(problem, method, outcome).stopped_by(stopped));
            }
        };
        let wiring = coarse.wiring(board, &outcome.solution);
        output.map(|output| output.write(wfm_board::write_ses(board, &wiring))).transpose()?;
        let reason = |open: &Open| format!("{}; the coarse grid had no room", gaps(board, open));
        let open = wfm_board::check(board, &wiring).open;
        let report = RoutingReport::of_board(board, &wiring, &open, method, coarse.pitch(), reason);
        Ok(report.stopped_by(stopped))
    }
}
