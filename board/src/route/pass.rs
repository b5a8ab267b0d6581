//! One run of the router on one grid: pieces of copper become terminals, and strands become tracks.

use std::collections::BTreeMap;

use kurbo::Point;
use rustc_hash::{FxHashMap, FxHashSet};
use wfm_router::internal::{Demand, Strand, weave};
use wfm_router::methods::auto::{self, Directions};
use wfm_router::{Cell, LayerDirection, NetId, ValueError, Watch};

use super::Settings;
use super::entry::Entry;
use super::grid::{Grid, Profile, usual_pitch};
use super::sketch::Corridor;
use crate::copper::{Copper, Item, Thing};
use crate::pieces::{Piece, pieces};
use crate::pour::Fill;
use crate::rule::Kind;
use crate::{Board, Track, Via, Wiring};

#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub(super) settings: &'a Settings,
    pub(super) pitch: f64,
    pub(super) fill: Fill,
    /// The work without progress after which negotiation gives up.
    pub(super) patience: u64,
    /// The pads that take vias.
    pub(super) pierced: &'a [usize],
    pub(super) corridor: Option<&'a Corridor>,
}

struct Prepared<'a> {
    grid: Grid<'a>,
    /// For each net, those that are its terminals.
    pieces: Vec<Vec<Piece>>,
    /// By pad.
    entries: FxHashMap<usize, Entry>,
    demands: Vec<Demand>,
}

/// Keeps the pieces that are to be joined: those with pads, and the net's planes.
fn to_join(pieces: &mut Vec<Piece>) {
    let apart = pieces.iter().filter(|piece| piece.has_pads()).count() > 1;
    let has_plane = pieces.iter().any(|piece| piece.has_pads() && piece.has_plane);
    let first_plane = pieces.iter().position(|piece| piece.has_plane).filter(|_| !has_plane);
    let mut places = 0..;
    pieces.retain(|piece| apart && (places.next() == first_plane || piece.has_pads()));
}

impl Pass<'_> {
    /// The grid and the router's nets for what `wiring` lacks, unless that is nothing.
    fn prepare<'b>(
        &self,
        board: &'b Board,
        wiring: &Wiring,
    ) -> Result<Option<Prepared<'b>>, ValueError> {
        let mut copper = Copper::for_routing(board, wiring);
        let mut pieces = pieces(&copper, self.fill);
        for (net, pieces) in board.net_ids().zip(&mut pieces) {
            let in_corridor = |piece: &Piece| self.corridor.is_none_or(|way| way.joins(piece));
            pieces.retain(|piece| self.settings.routes(net) && in_corridor(piece));
            to_join(pieces);
        }
        let nets: Vec<NetId> =
            board.net_ids().filter(|net| pieces[net.index()].len() > 1).collect();
        let Some(&any) = nets.first() else { return Ok(None) };

        let mut grid =
            Grid::new(&copper, &nets, self.pitch, self.settings.edge_gap(board), self.pierced)?;
        if let Some(corridor) = self.corridor {
            corridor.confine(&mut grid);
        }
        let pads: Vec<usize> = pieces.iter().flatten().flat_map(Piece::pads).collect();
        let entries = grid.entries(&mut copper, &pads, self.settings.necks);
        let entries: FxHashMap<usize, Entry> = pads.into_iter().zip(entries).collect();
        let rule = board.rule_of(Some(any));
        let idle = Demand::new(Vec::new(), grid.gauge(Profile::track(rule, rule.width)), None);
        let mut demands = vec![idle; board.nets.len()];
        for &net in &nets {
            demands[net.index()] = grid.demand(net, &pieces[net.index()], &entries, wiring);
        }
        Ok(Some(Prepared { grid, pieces, entries, demands }))
    }

    /// The groups of pads that fixed things cut off from the rest of their net.
    pub(super) fn enclosed(
        &self,
        board: &Board,
        wiring: &Wiring,
        watch: &dyn Watch,
    ) -> Result<Vec<Vec<usize>>, ValueError> {
        let Some(Prepared { grid, pieces, demands, .. }) = self.prepare(board, wiring)? else {
            return Ok(Vec::new());
        };
        let mut enclosed = Vec::new();
        for net in board.net_ids().filter(|_| !watch.should_stop()) {
            let mut groups: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
            let regions = grid.fabric.regions(net, &demands[net.index()]);
            for (region, piece) in regions.into_iter().zip(&pieces[net.index()]) {
                groups.entry(region).or_default().extend(piece.pads());
            }
            groups.retain(|_, pads| !pads.is_empty());
            groups.pop_last();
            enclosed.extend(groups.into_values());
        }
        Ok(enclosed)
    }

    /// The tracks and vias to add to `wiring`, as they come off the grid.
    pub(super) fn run(
        &self,
        board: &Board,
        wiring: &Wiring,
        watch: &dyn Watch,
    ) -> Result<Wiring, ValueError> {
        let mut new = Wiring::default();
        let Some(Prepared { mut grid, pieces, entries, demands }) = self.prepare(board, wiring)?
        else {
            return Ok(new);
        };
        let fabric = grid.take_fabric();
        let woven =
            weave(fabric, &demands, &self.router_settings(board), self.settings.seed, watch);
        for net in board.net_ids().filter(|net| pieces[net.index()].len() > 1) {
            let strands = &woven[net.index()].strands;
            grid.lay(net, strands, &mut new);
            let mut ends: FxHashSet<Cell> = strands
                .iter()
                .flat_map(|strand| [strand[0].0, strand[strand.len() - 1].0])
                .collect();
            let pads = pieces[net.index()].iter().flat_map(Piece::pads);
            let stubs = pads.flat_map(|pad| &entries[&pad].stubs);
            new.tracks.extend(stubs.filter(|(cell, _)| ends.remove(cell)).map(|s| s.1.clone()));
        }
        Ok(new)
    }

    fn router_settings(&self, board: &Board) -> auto::Settings {
        let mut settings = self.settings.auto.clone();
        let steps = f64::from(settings.via_cost) * usual_pitch(board) / self.pitch;
        settings.via_cost = steps.round() as u32;
        settings.patience = settings.patience.min(self.patience);
        let directions: Vec<_> = board.layers.iter().map(|layer| layer.direction).collect();
        let given = directions.iter().any(|&direction| direction != LayerDirection::Any);
        if given && settings.directions == Directions::Alternate {
            settings.directions = Directions::Given(directions);
        }
        settings
    }
}

impl Grid<'_> {
    fn demand(
        &self,
        net: NetId,
        pieces: &[Piece],
        entries: &FxHashMap<usize, Entry>,
        wiring: &Wiring,
    ) -> Demand {
        let (board, rule) = (self.board, self.board.rule_of(Some(net)));
        let track = self.gauge(Profile::track(rule, rule.width));
        let mut taken = FxHashSet::default();
        let terminal = |piece: &Piece| {
            let mut cells = Vec::new();
            for &thing in &piece.things {
                let items = match thing {
                    Thing::Pad(pad) => {
                        let Entry { cells: inside, stubs, .. } = &entries[&pad];
                        cells.extend(inside.iter().copied().chain(stubs.iter().map(|s| s.0)));
                        continue;
                    }
                    Thing::Track(index) => Item::of_track(index, &wiring.tracks[index]),
                    Thing::Via(index) => vec![Item::of_via(index, &wiring.vias[index], wiring)],
                    _ => continue,
                };
                items.iter().for_each(|item| cells.extend(self.spine(item)));
            }
            for island in &piece.islands {
                let points = island.points.iter().map(|&at| self.lattice.cell(at, island.layer));
                cells.extend(points.filter(|&cell| self.fabric.admits(track, cell, net)));
            }
            cells.retain(|&cell| taken.insert(cell));
            cells
        };
        let via = Profile::via(board, rule).map(|profile| self.gauge(profile));
        let mut demand = Demand::new(pieces.iter().map(terminal).collect(), track, via);

        let necked = pieces.iter().flat_map(Piece::pads).filter(|pad| entries[pad].necked);
        let necks: Vec<Cell> = necked.flat_map(|pad| self.neck_cells(&board.pads[pad])).collect();
        let narrow = self.gauge(Profile::track(rule, board.narrowest()));
        demand.neck = (!necks.is_empty()).then_some((narrow, necks));
        (demand.layers, demand.priority) = (rule.layers, rule.priority);
        // A track on an inner layer would cut a plane there.
        let inner = 1..board.layers.len() - 1;
        let spared =
            |layer| inner.contains(&layer) && board.planes.iter().any(|p| p.layer == layer);
        let free = (0..board.layers.len()).filter(|&layer| !spared(layer));
        demand.preferred_layers = free.map(|layer| layer as i32).collect();
        demand
    }

    /// The cells along the middle of a track, or at that of a via.
    fn spine(&self, item: &Item) -> Vec<Cell> {
        let slack = if item.kind == Kind::Via { 0.71 } else { 0.5 } * self.lattice.pitch;
        let cells = self.lattice.around(&item.shape, (slack - item.shape.radius).min(0.0));
        let layers = |(cell, _): (Cell, f64)| {
            item.layers(self.board).map(move |layer| Cell { layer: layer as i32, ..cell })
        };
        cells.flat_map(layers).collect()
    }

    fn lay(&self, net: NetId, strands: &[Strand], new: &mut Wiring) {
        let mut holes = FxHashSet::default();
        for strand in strands {
            let mut running = false;
            for pair in strand.windows(2) {
                let [(from, ours), (to, theirs)] = [pair[0], pair[1]];
                let (start, end): (Point, Point) =
                    (self.lattice.point(from), self.lattice.point(to));
                if from.layer != to.layer {
                    let padstack = self.board.rule_of(Some(net)).via;
                    if let Some(padstack) = padstack.filter(|_| holes.insert((from.x, from.y))) {
                        new.vias.push(Via {
                            net: Some(net),
                            at: start,
                            padstack,
                            protected: false,
                        });
                    }
                    running = false;
                    continue;
                }
                let width = self.width(ours).min(self.width(theirs));
                match new.tracks.last_mut().filter(|track| running && track.width == width) {
                    Some(track) => track.points.push(end),
                    None => new.tracks.push(Track::new(
                        net,
                        from.layer as usize,
                        width,
                        vec![start, end],
                    )),
                }
                running = true;
            }
        }
    }
}
