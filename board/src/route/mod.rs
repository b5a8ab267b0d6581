//! Routing a board: onto a grid, through the router, and back to exact tracks.

mod entry;
pub(crate) mod grid;
mod obstacles;
mod pass;
mod plan;
mod sketch;
mod view;

pub use obstacles::{Obstacles, obstacles};
pub use plan::{Plan, Plans, plans, try_set};
pub use sketch::Waypoint;
pub use view::View;

use wfm_router::methods::auto;
use wfm_router::{NetId, ValueError, Watch};

use crate::check::{self, Open};
use crate::copper::Copper;
use crate::finish::{Finish, finish};
use crate::pour::Fill;
use crate::{Board, Wiring};
use pass::Pass;
use sketch::Corridor;

/// For each attempt: cells from one track to the next, and the work that may pass without progress.
const ATTEMPTS: [(u32, u64); 3] = [(3, 20_000_000), (4, 40_000_000), (6, 100_000_000)];
/// The track pitches that a via is worth.
const VIA_COST: u32 = 16;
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
    /// Whether a pad that has no other way out may get a via in its middle. The design can permit
    /// that too.
    pub via_in_pad: bool,
    /// The only nets to route, or all.
    pub nets: Option<Vec<NetId>>,
    /// A rough route for one connection of the first of `nets`.
    pub through: Vec<Waypoint>,
    attempts: usize,
}

impl Default for Settings {
    fn default() -> Self {
        let mut auto = auto::Settings::default();
        auto.via_cost = VIA_COST;
        Self {
            auto,
            seed: 0,
            pitch: None,
            edge_clearance: None,
            necks: true,
            via_in_pad: false,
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

    /// The connections that the nets to route lack.
    fn missing(&self, board: &Board, wiring: &Wiring) -> usize {
        let open = check::open(&Copper::new(board, wiring), Fill::Cautious).into_iter();
        open.filter(|open| self.routes(open.net)).map(|open| open.gaps.len()).sum()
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
) -> Result<Routed, ValueError> {
    let nets: Vec<NetId> = board.net_ids().filter(|&net| settings.routes(net)).collect();
    let pitch_of = |cells| settings.pitch.unwrap_or_else(|| grid::pitch(board, &nets, cells));
    let finest = pitch_of(ATTEMPTS[ATTEMPTS.len() - 1].0);
    let has_pours = board.planes.iter().any(|plane| !board.layers[plane.layer].power);
    let mut best = (settings.missing(board, wiring), wiring.clone(), pitch_of(ATTEMPTS[0].0));
    let (mut last, mut pierced, mut hopeless) = (None, Vec::new(), 0);
    for (attempt, (cells, patience)) in ATTEMPTS.into_iter().enumerate().take(settings.attempts) {
        // If relying on pours fails, their nets get tracks like any other.
        let fill = if attempt > 0 && has_pours { Fill::PowerLayersOnly } else { Fill::Cautious };
        let pitch = pitch_of(cells);
        if best.0 <= hopeless
            || watch.should_stop()
            || last.replace((pitch, fill)) == Some((pitch, fill))
        {
            break;
        }
        let patience = if pitch == finest { u64::MAX } else { patience };
        let pass = Pass { settings, pitch, fill, patience, pierced: &pierced, corridor: None };
        let Some(wired) = sketched(board, wiring, &pass, watch)? else { continue };
        let (open, wired) = complete(board, wired, pass, watch)?;
        if open < best.0 {
            best = (open, wired, pitch);
        }
        if best.0 == 0 || watch.should_stop() || !settings.through.is_empty() {
            continue;
        }

        // The finest grid may join the rest as things lie. What it cannot join even on an empty
        // board is not worth another attempt.
        let mut rest = settings.clone();
        let open = check::open(&Copper::new(board, &best.1), Fill::Cautious);
        rest.nets =
            Some(open.iter().map(|open| open.net).filter(|&n| settings.routes(n)).collect());
        let quick = Pass { settings: &rest, pitch: finest, patience: ATTEMPTS[0].1 / 10, ..pass };
        let enclosed =
            if attempt == 0 { quick.enclosed(board, wiring, watch)? } else { Vec::new() };
        let mut now_pierced = pierced.clone();
        if settings.via_in_pad || board.via_in_pad {
            now_pierced.extend(enclosed.concat());
        } else {
            hopeless += enclosed.len();
        }
        let quick = Pass { pierced: &now_pierced, ..quick };
        if best.0 > hopeless {
            let (open, wired) = complete(board, best.1.clone(), quick, watch)?;
            if open < best.0 {
                (best.0, best.1) = (open, wired);
            }
        }
        pierced = now_pierced;
    }
    let (_, wiring, pitch) = best;
    let open = check::open(&Copper::new(board, &wiring), Fill::Close);
    Ok(Routed { wiring, open, pitch, stopped: watch.should_stop() })
}

/// Runs a pass, and more while its tracks cut pours. Returns the connections that are still
/// missing, and the wiring.
fn complete(
    board: &Board,
    mut wiring: Wiring,
    mut pass: Pass,
    watch: &dyn Watch,
) -> Result<(usize, Wiring), ValueError> {
    let style = Finish { edge: pass.settings.edge_gap(board), corridor: None };
    let mut open = usize::MAX;
    for _ in 0..=if board.planes.is_empty() { 0 } else { MENDINGS } {
        let new = pass.run(board, &wiring, watch)?;
        wiring = finish(board, wiring, new, &style);
        pass.fill = Fill::Cautious;
        let before = std::mem::replace(&mut open, pass.settings.missing(board, &wiring));
        if open == 0 || open >= before || watch.should_stop() {
            break;
        }
    }
    Ok((open, wiring))
}

/// `wiring` with the connection that the user sketched, if any, in the narrowest corridor that
/// has a way. It is `None` if none has.
fn sketched(
    board: &Board,
    wiring: &Wiring,
    pass: &Pass,
    watch: &dyn Watch,
) -> Result<Option<Wiring>, ValueError> {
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
