//! From the wiring of a grid to tracks that a designer would accept.

mod line;
mod prune;
mod tidy;

pub(crate) use line::knees;
pub(crate) use prune::{prune, remove};

use kurbo::Point;

use crate::check::violations;
use crate::copper::{Copper, Thing};
use crate::{Board, Shape, Wiring};

/// Where tracks may be moved to, beyond the rules.
pub(crate) struct Finish<'a> {
    /// No track moves nearer to the edge than this.
    pub(crate) edge: f64,
    pub(crate) corridor: Option<&'a Shape>,
}

/// Adds the tracks and vias of `new` to `wiring`, tidied. Any that break a rule are left out,
/// with all that then leads nowhere.
pub(crate) fn finish(board: &Board, mut wiring: Wiring, mut new: Wiring, style: &Finish) -> Wiring {
    let (old_tracks, old_vias) = (wiring.tracks.len(), wiring.vias.len());
    let is_new = |_: &Wiring, thing: Thing| match thing {
        Thing::Track(index) => index >= old_tracks,
        Thing::Via(index) => index >= old_vias,
        _ => false,
    };
    let legalise = |wiring: &mut Wiring| {
        loop {
            let mut doomed = Vec::new();
            for violation in violations(&Copper::new(board, wiring), wiring) {
                if !violation.things.iter().any(|thing| doomed.contains(thing)) {
                    doomed
                        .extend(violation.things.into_iter().filter(|&t| is_new(wiring, t)).max());
                }
            }
            remove(wiring, &doomed);
            if !prune(board, wiring, is_new) && doomed.is_empty() {
                return;
            }
        }
    };
    new.tracks.iter_mut().for_each(|track| line::straighten(&mut track.points));
    wiring.tracks.append(&mut new.tracks);
    wiring.vias.append(&mut new.vias);
    legalise(&mut wiring);
    tidy::tidy(board, &mut wiring, old_tracks, style);

    // What is checked last is what will be written.
    let step = board.source.resolution();
    let round = |point: &mut Point| *point = ((point.to_vec2() / step).round() * step).to_point();
    for track in &mut wiring.tracks[old_tracks..] {
        track.points.iter_mut().for_each(round);
        track.points.dedup();
    }
    wiring.vias[old_vias..].iter_mut().for_each(|via| round(&mut via.at));
    legalise(&mut wiring);
    wiring
}
