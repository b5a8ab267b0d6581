//! Wiring of either kind: cells on a grid, or tracks on a board.

use serde::{Deserialize, Serialize};
use wfm_board::{Track, Via};
use wfm_router::{Measure, NetId, Path, Solution};

use super::Terms;
use crate::design::Design;

/// That of a whole problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Wiring {
    Grid(Solution),
    Board(wfm_board::Wiring),
}

/// That of one net.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Wire {
    Paths(Vec<Path>),
    Copper { tracks: Vec<Track>, vias: Vec<Via> },
}

/// The whole new wiring of some nets, in file order.
pub(crate) type Rewiring = Vec<(NetId, Wire)>;

/// How much wiring there is, or how much more. Length is in steps on a grid, and in millimetres on
/// a board.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Amount {
    pub(crate) length: f64,
    pub(crate) vias: i64,
}

impl From<Measure> for Amount {
    fn from(measure: Measure) -> Self {
        Self { length: measure.length as f64, vias: measure.vias as i64 }
    }
}

impl Wire {
    /// What ripping it up leaves: the copper that the designer has protected.
    pub(crate) fn ripped(&self) -> Self {
        match self {
            Self::Paths(_) => Self::Paths(Vec::new()),
            Self::Copper { tracks, vias } => Self::Copper {
                tracks: tracks.iter().filter(|track| track.protected).cloned().collect(),
                vias: vias.iter().filter(|via| via.protected).cloned().collect(),
            },
        }
    }

    pub(crate) fn amount(&self, terms: &Terms, net: NetId) -> Amount {
        match self {
            Self::Paths(paths) => terms
                .grid()
                .map(|problem| Measure::of(problem.net(net), paths))
                .unwrap_or_default()
                .into(),
            Self::Copper { tracks, vias } => Amount {
                length: tracks.iter().fold(0.0, |sum, track| sum + track.length()),
                vias: vias.len() as i64,
            },
        }
    }

    /// Whether it could be that of `net` in a problem that started from `start`. It may be illegal
    /// all the same.
    pub(crate) fn fits(&self, terms: &Terms, start: &Wiring, net: NetId) -> bool {
        net.index() < terms.net_count()
            && match (self, &terms.design, start) {
                (Self::Paths(paths), Design::Grid(problem), _) => {
                    paths.iter().flat_map(Path::corners).all(|&cell| problem.size().contains(cell))
                }
                (Self::Copper { tracks, vias }, Design::Board(board), Wiring::Board(start)) => {
                    tracks.iter().all(|t| {
                        t.net == Some(net) && t.layer < board.layers().len() && !t.points.is_empty()
                    }) && vias
                        .iter()
                        .all(|via| via.net == Some(net) && via.padstack < start.padstacks.len())
                }
                _ => false,
            }
    }
}

impl Wiring {
    pub(crate) fn amount(&self, terms: &Terms) -> Amount {
        match self {
            Self::Grid(solution) => {
                terms.grid().map(|problem| solution.measure(problem)).unwrap_or_default().into()
            }
            Self::Board(wiring) => {
                Amount { length: wiring.length(), vias: wiring.vias.len() as i64 }
            }
        }
    }

    /// Whether it is of the design's kind, and names only nets, layers and cells that it has.
    pub(crate) fn fits(&self, terms: &Terms) -> bool {
        match self {
            Self::Grid(solution) => {
                solution.nets() == terms.net_count()
                    && terms.grid().is_some()
                    && terms
                        .net_ids()
                        .all(|net| Wire::Paths(solution.paths(net).to_vec()).fits(terms, self, net))
            }
            Self::Board(wiring) => terms.board().is_some_and(|board| {
                let known =
                    |net: Option<NetId>| net.is_none_or(|net| net.index() < terms.net_count());
                let layers = board.layers().len();
                let mut shapes = wiring.padstacks.iter().flat_map(|padstack| &padstack.shapes);
                wiring
                    .tracks
                    .iter()
                    .all(|t| known(t.net) && t.layer < layers && !t.points.is_empty())
                    && wiring
                        .vias
                        .iter()
                        .all(|via| known(via.net) && via.padstack < wiring.padstacks.len())
                    && shapes.all(|(layer, shape)| *layer < layers && !shape.points.is_empty())
            }),
        }
    }
}
