//! Routing a board: onto a grid, through the router, and back to exact tracks.

mod entry;
pub(crate) mod grid;
mod pass;
mod plan;
mod sketch;
mod view;

pub use plan::{Plan, obstacles, plans, try_set};
pub use sketch::Waypoint;
pub use view::View;

use wfm_router::methods::auto;
use wfm_router::{NetId, Watch};

use crate::check::{self, Open};
use crate::copper::Copper;
use crate::finish::{Finish, finish};
use crate::pour::Fill;
use crate::{Board, Wiring};
use pass::Pass;
use sketch::Corridor;

/// For each attempt: cells from one track to the next, and the work that may pass without progress.
const ATTEMPTS: [(u32, u64); 3] = [(3, 20_000_000), (4, 40_000_000), (6, 100_000_000)];
/// Runs that join up again the pads whose pour new tracks have cut.
const MENDINGS: usize = 3;

/// What a user may choose about a run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Those of the router. Its via cost counts in track pitches here: a width plus a clearance.
    pub auto: auto::Settings,
    /// Decides every random choice.
    pub seed: u64,
    /// The pitch of the grid in millimetres. Without one, it follows from the rules and is made
    /// finer while connections stay open.
    pub pitch: Option<f64>,
    /// Millimetres to keep from the edge where pads allow. Without one, it is at most 0.5.
    pub edge_clearance: Option<f64>,
    /// Whether a track may narrow to the board's narrowest class beside a fine-pitch pad.
    pub necks: bool,
    /// The only nets to route, or all.
    pub nets: Option<Vec<NetId>>,
    /// A rough route for one connection of the first of `nets`.
    pub through: Vec<Waypoint>,
    attempts: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            auto: auto::Settings::default(),
            seed: 0,
            pitch: None,
            edge_clearance: None,
            necks: true,
            nets: None,
            through: Vec::new(),
            attempts: ATTEMPTS.len(),
        }
    }
}

impl Settings {
    fn routes(&self, net: NetId) -> bool {
        self.nets.as_ref().is_none_or(|nets| nets.contains(&net))
    }

    pub(crate) fn edge_gap(&self, board: &Board) -> f64 {
        self.edge_clearance.unwrap_or(board.rule.customary_gap())
    }
}

/// What the router made of a board.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Routed {
    /// All wiring: first what was there, unchanged, and then the new, which breaks no rule.
    pub wiring: Wiring,
    /// The nets of the board that are still open, whether or not they were to be routed.
    pub open: Vec<Open>,
    /// The pitch of the grid that gave this wiring, in millimetres.
    pub pitch: f64,
    /// Whether the [`Watch`] cut the run short.
    pub stopped: bool,
}

/// Adds the connections that `wiring` lacks, and leaves what it has as it is. To route a net
/// afresh, [`rip`](Wiring::rip) it first.
///
/// # Errors
/// A sentence saying that the grid is past a limit.
pub fn route(
    board: &Board,
    wiring: &Wiring,
    settings: &Settings,
    watch: &dyn Watch,
) -> Result<Routed, String> {
    let nets: Vec<NetId> = board.net_ids().filter(|&net| settings.routes(net)).collect();
    let missing = |wiring: &Wiring, fill| {
        let open = check::open(&Copper::new(board, wiring), fill).into_iter();
        open.filter(|open| settings.routes(open.net)).map(|open| open.gaps.len()).sum::<usize>()
    };
    let pitch_of = |cells| settings.pitch.unwrap_or_else(|| grid::pitch(board, &nets, cells));
    let mut best = (missing(wiring, Fill::Cautious), wiring.clone(), pitch_of(ATTEMPTS[0].0));
    let has_pours = board.planes.iter().any(|plane| !board.layers[plane.layer].power);
    let mut last = None;
    for (attempt, (cells, patience)) in ATTEMPTS.into_iter().enumerate().take(settings.attempts) {
        // If relying on pours fails, their nets get tracks like any other.
        let fill = if attempt > 0 && has_pours { Fill::PowerLayersOnly } else { Fill::Cautious };
        let pitch = pitch_of(cells);
        if best.0 == 0 || watch.should_stop() || last.replace((pitch, fill)) == Some((pitch, fill))
        {
            break;
        }
        let patience = if pitch == pitch_of(u32::MAX) { u64::MAX } else { patience };
        let mut pass = Pass { settings, pitch, fill, patience, corridor: None };
        let Some(mut wired) = sketched(board, wiring, &pass, watch)? else { continue };
        let (style, mut open) =
            (Finish { edge: settings.edge_gap(board), corridor: None }, usize::MAX);
        for _ in 0..=if board.planes.is_empty() { 0 } else { MENDINGS } {
            let new = pass.run(board, &wired, watch)?;
            wired = finish(board, wired, new, &style);
            pass.fill = Fill::Cautious;
            let before = std::mem::replace(&mut open, missing(&wired, Fill::Cautious));
            if open == 0 || open >= before || watch.should_stop() {
                break;
            }
        }
        if open < best.0 {
            best = (open, wired, pitch);
        }
    }
    let (_, wiring, pitch) = best;
    let open = check::open(&Copper::new(board, &wiring), Fill::Close);
    Ok(Routed { wiring, open, pitch, stopped: watch.should_stop() })
}

/// `wiring` with the connection that the user sketched, if any, in the narrowest corridor that
/// has a way. It is `None` if none has.
fn sketched(
    board: &Board,
    wiring: &Wiring,
    pass: &Pass,
    watch: &dyn Watch,
) -> Result<Option<Wiring>, String> {
    let settings = pass.settings;
    let net = settings.nets.iter().flatten().next().filter(|_| !settings.through.is_empty());
    let Some(mut corridor) =
        net.and_then(|&net| Corridor::new(board, wiring, net, &settings.through))
    else {
        return Ok(Some(wiring.clone()));
    };
    for _ in 0..4 {
        let new = Pass { corridor: Some(&corridor), ..*pass }.run(board, wiring, watch)?;
        if !new.tracks.is_empty() {
            let style = Finish { edge: settings.edge_gap(board), corridor: Some(&corridor.shape) };
            return Ok(Some(finish(board, wiring.clone(), new, &style)));
        }
        corridor.shape.radius *= 2.0;
    }
    Ok(None)
}
