//! From exact shapes to the router's fabric.

use kurbo::{Point, Rect};
use wfm_router::internal::{Fabric, Gauge, HEADINGS, Style};
use wfm_router::{Cell, NetId, Size, ValueError};

use crate::copper::{Copper, Item, Thing};
use crate::lattice::Lattice;
use crate::rule::{Kind, Rule};
use crate::{Board, Shape};

/// The sites that a grid of the router's own choosing stays under: about 200 MB a thread.
const SITES: f64 = 20e6;
/// The most cells that the room around a track or via may reach.
const WIDEST_HALO: f64 = 200.0;

/// What a gauge stands for.
#[derive(Clone, Copy)]
pub(crate) struct Profile<'a> {
    pub(crate) kind: Kind,
    pub(crate) radius: f64,
    pub(crate) rule: &'a Rule,
}

impl<'a> Profile<'a> {
    pub(crate) fn track(rule: &'a Rule, width: f64) -> Self {
        Self { kind: Kind::Track, radius: width / 2.0, rule }
    }

    pub(crate) fn via(board: &Board, rule: &'a Rule) -> Option<Self> {
        let padstack = &board.wiring.padstacks[rule.via.filter(|_| board.layers.len() > 1)?];
        Some(Self { kind: Kind::Via, radius: padstack.radius(), rule })
    }

    /// How far its middle must stay from the edge of a foreign item.
    pub(crate) fn standoff(&self, board: &Board, item: &Item) -> f64 {
        let clearance = self.rule.between(self.kind, board.rule_of(item.net), item.kind);
        self.radius + clearance + board.margin()
    }

    fn is_like(&self, other: &Self) -> bool {
        (self.kind, self.radius) == (other.kind, other.radius)
            && self.rule.clearances == other.rule.clearances
    }
}

/// A net's track, its neck, and its via if it has one.
fn profiles_of(board: &Board, net: NetId) -> impl Iterator<Item = Profile<'_>> {
    let rule = board.rule_of(Some(net));
    let tracks = [rule.width, board.narrowest()].map(|width| Profile::track(rule, width));
    tracks.into_iter().chain(Profile::via(board, rule))
}

fn distinct_profiles<'a>(board: &'a Board, nets: &[NetId]) -> Vec<Profile<'a>> {
    let mut profiles: Vec<Profile> = Vec::new();
    for &net in nets {
        for profile in profiles_of(board, net) {
            if !profiles.iter().any(|known| known.is_like(&profile)) {
                profiles.push(profile);
            }
        }
    }
    profiles
}

/// The track pitch of the class that has the most pads.
pub(crate) fn usual_pitch(board: &Board) -> f64 {
    let mut nets: Vec<_> =
        board.nets.iter().map(|net| (net.rule.pitch(), net.pads.len())).collect();
    nets.sort_by(|a, b| a.0.total_cmp(&b.0));
    let classes = nets.chunk_by(|a, b| a.0 == b.0);
    let usual = classes.max_by_key(|class| class.iter().map(|net| net.1).sum::<usize>());
    // Fine-pitch parts need the narrow class even if most pads are of a wide one.
    usual.map_or(board.rule.pitch(), |class| class[0].0.min(1.5 * nets[0].0))
}

/// The pitch at which neighbouring tracks are `cells` apart, or the finest that fits in memory.
pub(crate) fn pitch(board: &Board, nets: &[NetId], cells: u32) -> f64 {
    let profiles = distinct_profiles(board, nets);
    let depth = |profile: &Profile| if profile.kind == Kind::Via { 1 } else { board.layers.len() };
    let sites = profiles.iter().map(depth).sum::<usize>() as f64 * board.bounds().area();
    let widest = profiles.iter().map(|p| p.radius + p.rule.widest_clearance()).fold(0.0, f64::max);
    let finest = (sites / SITES).sqrt().max(3.0 * widest / WIDEST_HALO);
    let finest = finest.max(board.bounds().size().max_side() / 60_000.0);
    let spacing = usual_pitch(board) + 1.01 * board.margin();
    (spacing / f64::from(cells).min((spacing / finest).floor()).max(1.0)).max(finest)
}

/// The offsets at which the middles of two wires would come nearer than `reach` cells. A cell may
/// be nearer to the middle of a diagonal step than to either of its ends.
fn halo(reach: f64) -> Vec<[i32; 2]> {
    let span = reach as i32 + 1;
    let offsets = (-span..=span).flat_map(|x| (-span..=span).map(move |y| [x, y]));
    let near = |&[x, y]: &[i32; 2]| {
        let beside_a_diagonal = (x.abs() - y.abs()).abs() == 1;
        f64::from(x * x + y * y) - if beside_a_diagonal { 0.5 } else { 0.0 }
            < (reach * reach).max(0.6)
    };
    offsets.filter(near).collect()
}

pub(super) struct Grid<'a> {
    pub(super) board: &'a Board,
    pub(super) lattice: Lattice,
    pub(super) fabric: Fabric,
    gauges: Vec<(Gauge, Profile<'a>)>,
    pierced: Vec<usize>,
}

impl<'a> Grid<'a> {
    /// A grid for `nets`, closed wherever `copper` is too near. The `pierced` pads take vias.
    pub(super) fn new(
        copper: &Copper<'a>,
        nets: &[NetId],
        pitch: f64,
        edge: f64,
        pierced: &[usize],
    ) -> Result<Self, ValueError> {
        let board = copper.board;
        let anchor = board.pads.first().map_or(Point::ZERO, |pad| pad.centre);
        let lattice = Lattice::over(board.bounds(), pitch, anchor);
        let size =
            Size::new(lattice.width.into(), lattice.height.into(), board.layers.len() as i64)?;
        let mut grid = Self {
            board,
            lattice,
            fabric: Fabric::new(size, Style::Copper),
            gauges: Vec::new(),
            pierced: pierced.to_vec(),
        };
        for profile in distinct_profiles(board, nets) {
            let fabric = &mut grid.fabric;
            let gauge =
                if profile.kind == Kind::Via { fabric.add_via() } else { fabric.add_track() }?;
            grid.gauges.push((gauge, profile));
            for &(other, theirs) in &grid.gauges {
                let clearance = profile.rule.between(profile.kind, theirs.rule, theirs.kind);
                let reach = (profile.radius + theirs.radius + clearance + board.margin()) / pitch;
                if reach > WIDEST_HALO {
                    return Err(
                        format!("a track or via is past the limit of {WIDEST_HALO} cells").into()
                    );
                }
                fabric.keep_apart(gauge, other, halo(reach));
            }
        }
        for (cell, inside) in lattice.cells().zip(lattice.inside(&board.outline)) {
            if !inside {
                (0..board.layers.len()).for_each(|layer| grid.close(cell, layer));
            }
        }
        for item in &copper.items {
            grid.stamp(item);
            if item.kind == Kind::Edge {
                grid.keep_from_edge(copper, item, edge);
            }
        }
        Ok(grid)
    }

    /// Hands the fabric to the router. Only lattice and gauges are of use afterwards.
    pub(super) fn take_fabric(&mut self) -> Fabric {
        let empty = Fabric::new(self.fabric.size(), Style::Copper);
        std::mem::replace(&mut self.fabric, empty)
    }

    pub(super) fn gauge(&self, profile: Profile) -> Gauge {
        let known = self.gauges.iter().find(|(_, known)| known.is_like(&profile));
        known.expect("the grid was made for this net").0
    }

    pub(super) fn width(&self, gauge: Gauge) -> f64 {
        self.gauges.iter().find(|(known, _)| *known == gauge).map_or(0.0, |(_, p)| 2.0 * p.radius)
    }

    /// Closes one layer of a position to everything.
    pub(super) fn close(&mut self, cell: Cell, layer: usize) {
        for &(gauge, _) in &self.gauges {
            self.fabric.close(gauge, Cell { layer: layer as i32, ..cell }, None);
        }
    }

    /// Keeps other nets away from `item`, and vias of its own net off its pads and vias.
    pub(super) fn stamp(&mut self, item: &Item) {
        let Self { board, lattice, fabric, gauges, pierced } = self;
        let takes_vias =
            item.kind == Kind::Track || pierced.iter().any(|&p| item.thing == Thing::Pad(p));
        let barred = gauges.iter().filter(|(_, profile)| item.bars(board, profile.kind));
        let barred: Vec<_> = barred.map(|(g, p)| (*g, p.kind, p.standoff(board, item))).collect();
        let layers: Vec<i32> = item.layers(board).map(|layer| layer as i32).collect();
        // A step whose ends are both this far away is clear all along.
        let safe = |standoff: f64| standoff.hypot(lattice.pitch * 0.71);
        let reach = barred.iter().map(|&(_, _, standoff)| safe(standoff)).fold(0.0, f64::max);
        for (cell, distance) in lattice.around(&item.shape, reach).filter(|_| !layers.is_empty()) {
            let cells = || layers.iter().map(|&layer| Cell { layer, ..cell });
            for &(gauge, kind, standoff) in &barred {
                if kind == Kind::Via {
                    if distance < standoff {
                        fabric.close(gauge, cell, item.net.filter(|_| takes_vias));
                    }
                } else if distance < standoff {
                    cells().for_each(|cell| fabric.close(gauge, cell, item.net));
                } else if distance < safe(standoff) {
                    for (heading, [dx, dy]) in HEADINGS.into_iter().enumerate() {
                        let beyond = lattice.point(Cell::new(cell.x + dx, cell.y + dy, 0));
                        let step = || Shape::stroke(lattice.point(cell), beyond, 0.0);
                        let end = item.shape.distance_to(beyond);
                        if end >= standoff && step().gap(&item.shape).0 < standoff {
                            cells().for_each(|cell| fabric.bar(gauge, cell, heading));
                        }
                    }
                }
            }
        }
    }

    /// Keeps copper `gap` from an edge, except beside pads that are that near to it themselves.
    fn keep_from_edge(&mut self, copper: &Copper, edge: &Item, gap: f64) {
        let widest = self.gauges.iter().map(|(_, profile)| profile.radius).fold(0.0, f64::max);
        let gap = gap + self.board.margin();
        for (cell, distance) in self.lattice.around(&edge.shape, gap + widest) {
            let at = self.lattice.point(cell);
            let excused = copper.near(Rect::from_points(at, at), gap).any(|(_, pad)| {
                matches!(pad.kind, Kind::Pin | Kind::Smd) && pad.shape.gap(&edge.shape).0 < gap
            });
            for (gauge, profile) in &self.gauges {
                if distance < gap + profile.radius && !(excused && profile.kind == Kind::Track) {
                    for layer in 0..self.board.layers.len() as i32 {
                        self.fabric.close(*gauge, Cell { layer, ..cell }, None);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_whose_ends_avoid_each_others_halos_keep_the_distance() {
        let point = |[x, y]: [i32; 2]| Point::new(x.into(), y.into());
        for reach in [0.4, 1.0, 1.5, 2.0, 2.2, 3.0, 3.55, 4.0, 4.97] {
            let halo = halo(reach);
            for [x, y] in (-7..=7).flat_map(|x| (-7..=7).map(move |y| [x, y])) {
                for (a, b) in HEADINGS.into_iter().flat_map(|a| HEADINGS.map(|b| (a, b))) {
                    let (ours, theirs) = ([[0, 0], a], [[x, y], [x + b[0], y + b[1]]]);
                    let apart = |p: &[i32; 2]| {
                        theirs.iter().all(|q| !halo.contains(&[p[0] - q[0], p[1] - q[1]]))
                    };
                    let [one, other] =
                        [ours, theirs].map(|[p, q]| Shape::stroke(point(p), point(q), 0.0));
                    assert!(!ours.iter().all(apart) || one.gap(&other).0 >= reach - 1e-9);
                }
            }
        }
    }
}
