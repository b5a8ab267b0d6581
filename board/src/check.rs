//! The exact check of a wiring. It measures shapes, and knows nothing of the routing grid.

use std::collections::BTreeMap;

use kurbo::Point;
use wfm_router::NetId;

use crate::copper::{Copper, Item, Thing};
use crate::pieces::{Piece, pieces};
use crate::pour::Fill;
use crate::rule::Kind;
use crate::{Board, Wiring};

/// By how much a gap may fall short, in millimetres: design files round to about this.
const TOLERANCE: f64 = 0.001;

/// A track or via that breaks a rule.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// A stable name: `short`, `clearance`, `keepout`, `edge`, `layer` or `width`.
    pub kind: &'static str,
    /// The net of the track or via.
    pub net: Option<NetId>,
    /// The net of what it offends, if that is copper of a net.
    pub other: Option<NetId>,
    /// Where.
    pub at: Point,
    /// The first layer on which it does so.
    pub layer: usize,
    /// One sentence for a person.
    pub message: String,
    /// The track or via, and what it offends.
    pub(crate) things: [Thing; 2],
}

/// A net whose pads are not all connected.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Open {
    /// Which net.
    pub net: NetId,
    /// One pair of pads for each missing connection, by their places in [`Board::pads`].
    pub gaps: Vec<[usize; 2]>,
}

/// What the check found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// One for each pair of things.
    pub violations: Vec<Violation>,
    /// In file order.
    pub open: Vec<Open>,
}

impl Verdict {
    /// Whether the wiring that is there breaks no rule.
    pub fn is_legal(&self) -> bool {
        self.violations.is_empty()
    }

    /// Whether it is legal and connects every net.
    pub fn is_complete(&self) -> bool {
        self.is_legal() && self.open.is_empty()
    }

    /// How many connections are missing.
    pub fn open_connections(&self) -> usize {
        self.open.iter().map(|open| open.gaps.len()).sum()
    }
}

/// Finds the open connections of a wiring, and its tracks and vias that break a rule.
///
/// A track may be as narrow as the narrowest class of the board. Pads are not checked against each
/// other. A plane connects what it would reach if it were filled up to its net's clearance.
pub fn check(board: &Board, wiring: &Wiring) -> Verdict {
    let copper = Copper::new(board, wiring);
    Verdict { violations: violations(&copper, wiring), open: open(&copper, Fill::Close) }
}

pub(crate) fn open(copper: &Copper, fill: Fill) -> Vec<Open> {
    let nets = copper.board.net_ids().zip(pieces(copper, fill));
    let all = nets.map(|(net, pieces)| Open { net, gaps: gaps(copper.board, &pieces) });
    all.filter(|open| !open.gaps.is_empty()).collect()
}

/// The shortest links between pads that would join the pieces, by Prim's method.
fn gaps(board: &Board, pieces: &[Piece]) -> Vec<[usize; 2]> {
    let others = pieces.iter().enumerate().skip(1);
    let mut waiting: Vec<_> = others
        .flat_map(|(n, piece)| piece.pads().map(move |pad| (f64::MAX, [pad; 2], n)))
        .collect();
    let (mut gaps, mut newest) = (Vec::new(), 0);
    while !waiting.is_empty() {
        for from in pieces[newest].pads() {
            for (least, link, _) in &mut waiting {
                let distance = board.pads[from].centre.distance(board.pads[link[1]].centre);
                if distance < *least {
                    (*least, link[0]) = (distance, from);
                }
            }
        }
        let nearest = waiting.iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("some are waiting");
        gaps.push(nearest.1);
        newest = nearest.2;
        waiting.retain(|&(_, _, piece)| piece != newest);
    }
    gaps
}

pub(crate) fn violations(copper: &Copper, wiring: &Wiring) -> Vec<Violation> {
    let board = copper.board;
    let tolerance = TOLERANCE.min(board.rule.pitch() / 200.0);
    let narrowest = board.narrowest();
    let mut found = BTreeMap::new();
    for item in copper.items.iter().filter(|item| matches!(item.kind, Kind::Track | Kind::Via)) {
        let mut report = |kind, other: &Item, at: Point, what: String| {
            let layer = item.layers(board).find(|&l| other.layers.contains(l as i32)).unwrap_or(0);
            let (subject, place) =
                (item.thing.describe(board, wiring), board.place(at, Some(layer)));
            let (message, things) =
                (format!("{subject} {what} at {place}"), [item.thing, other.thing]);
            let pair = (things[0].max(things[1]), things[0].min(things[1]));
            found.entry(pair).or_insert(Violation {
                kind,
                net: item.net,
                other: other.net.filter(|_| other.thing != item.thing),
                at,
                layer,
                message,
                things,
            });
        };
        for offence in copper.offences(item, -tolerance) {
            let (gap, needed) = (offence.gap, offence.needed);
            let kind = match offence.other.kind {
                Kind::Keepout => "keepout",
                Kind::Edge => "edge",
                _ if gap <= 0.0 => "short",
                _ => "clearance",
            };
            let other = offence.other.thing.describe(board, wiring);
            let what = match gap <= 0.0 {
                true => format!("touches {other}"),
                false => {
                    format!("is {gap:.3} mm from {other}, under the clearance of {needed:.3} mm,")
                }
            };
            report(kind, offence.other, offence.at, what);
        }
        let (start, width) = (item.shape.points[0], 2.0 * item.shape.radius);
        if !board.contains(start) {
            report("edge", item, start, "lies outside the board".into());
        } else if item.kind == Kind::Track && !item.shape.filled {
            if item.layers.and(board.rule_of(item.net).layers) != item.layers {
                report("layer", item, start, "runs on a layer that it may not use".into());
            } else if width < narrowest - tolerance - board.source.resolution() {
                let what =
                    format!("is {width:.3} mm wide, under the least width of {narrowest:.3} mm,");
                report("width", item, start, what);
            }
        }
    }
    found.into_values().collect()
}
