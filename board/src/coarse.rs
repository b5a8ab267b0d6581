//! A board as a plain problem, on a grid so coarse that a cell holds one track or via.
//!
//! That is all that the wave methods and the machine understand. It suits the widest class
//! in common use; a connection of a wider one is kept only where it happens to have room.

use kurbo::Point;
use rustc_hash::FxHashSet;
use wfm_router::{Block, Cell, Net, NetId, Pin, Problem, Rules, Size, Solution, ValueError};

use crate::copper::{Copper, Item};
use crate::finish::{Finish, finish, knees};
use crate::lattice::{Lattice, runs};
use crate::pieces::pieces;
use crate::pour::Fill;
use crate::route::grid::Profile;
use crate::rule::{Kind, Rule};
use crate::{Board, Pad, Shape, Track, Via, Wiring};

/// The most cells. A larger board gets a wider pitch.
const CELLS: f64 = 16e6;
/// How many cells from its pad a pin may lie.
const STUB_CELLS: f64 = 5.0;

/// A [`Problem`] that stands for a board, and the way back from its solutions.
#[derive(Clone, Debug)]
pub struct Coarse {
    problem: Problem,
    lattice: Lattice,
    /// From each pin to its pad.
    stubs: Vec<Track>,
}

/// The cells that tracks may use, and the stubs so far.
struct Plot<'a> {
    copper: Copper<'a>,
    rule: &'a Rule,
    lattice: Lattice,
    size: Size,
    free: Vec<bool>,
    via_free: Vec<bool>,
    stubs: Vec<Track>,
}

impl Plot<'_> {
    fn stamp(&mut self, item: &Item) {
        let (board, lattice) = (self.copper.board, self.lattice);
        let edge = if item.kind == Kind::Edge { board.rule.customary_gap() } else { 0.0 };
        let standoff = |profile: Profile| profile.standoff(board, item).max(profile.radius + edge);
        if item.bars(board, Kind::Track) {
            // So that the step between two free cells is clear of a corner too.
            let slack = if item.kind == Kind::Track { 0.0 } else { lattice.pitch / 2.0 };
            let reach = standoff(Profile::track(self.rule, self.rule.width)).hypot(slack);
            for (cell, _) in lattice.around(&item.shape, reach) {
                for layer in item.layers(board) {
                    self.free[self.size.index(Cell { layer: layer as i32, ..cell })] = false;
                }
            }
        }
        if let Some(via) = Profile::via(board, self.rule).filter(|_| item.bars(board, Kind::Via)) {
            let cells = lattice.around(&item.shape, standoff(via));
            cells.for_each(|(cell, _)| self.via_free[lattice.position(cell)] = false);
        }
    }

    /// Puts a pin on the nearest free cell that a stub from `pad` can reach: on all layers if
    /// `layer` is `None`.
    fn pin(&mut self, net: NetId, pad: &Pad, shape: &Shape, layer: Option<usize>) -> Option<Pin> {
        let (board, lattice) = (self.copper.board, self.lattice);
        let layers = layer.map_or(0..board.layers.len(), |layer| layer..layer + 1);
        let is_free = |cell: Cell, layer: usize| {
            self.free[self.size.index(Cell { layer: layer as i32, ..cell })]
        };
        let around = lattice.around(shape, STUB_CELLS * lattice.pitch).map(|(cell, _)| cell);
        let mut cells: Vec<Cell> =
            around.filter(|&c| layers.clone().all(|l| is_free(c, l))).collect();
        let distance = |cell: &Cell| lattice.point(*cell).distance(pad.centre);
        cells.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        let ways = cells.into_iter().flat_map(|cell| {
            let end: Point = lattice.point(cell);
            knees(pad.centre, end).map(|knee| (cell, vec![pad.centre, knee, end]))
        });
        let width = board.rule_of(Some(net)).width;
        let (cell, stubs) = ways.into_iter().find_map(|(cell, points)| {
            let stubs: Vec<_> =
                layers.clone().map(|l| Track::new(net, l, width, points.clone())).collect();
            let mut items = stubs.iter().flat_map(|stub| Item::of_track(usize::MAX, stub));
            items.all(|item| self.copper.allows(&item)).then_some((cell, stubs.clone()))
        })?;
        for item in stubs.iter().flat_map(|stub| Item::of_track(usize::MAX, stub)) {
            self.stamp(&item);
            self.copper.add([item]);
        }
        self.stubs.extend(stubs);
        Some(
            layer.map_or(Pin::through(cell.x, cell.y), |l| {
                Pin::on(Cell { layer: l as i32, ..cell })
            }),
        )
    }
}

impl Coarse {
    /// The problem of adding to the board's own wiring, which counts as blocks. A pad that no
    /// stub can reach gets no pin.
    ///
    /// # Errors
    /// A sentence saying that the grid is past a limit.
    pub fn new(board: &Board) -> Result<Self, ValueError> {
        let (rule, layers) = (common_rule(board), board.layers.len());
        let via = Profile::via(board, rule).map_or(0.0, |via| via.radius);
        let beside_via = via + rule.width / 2.0 + rule.clearance(Kind::Track, Kind::Via);
        let pitch = rule.pitch().max(beside_via) + 2.0 * board.margin();
        let pitch = pitch.max((board.bounds().area() * layers as f64 / CELLS).sqrt());
        let lattice = Lattice::over(board.bounds(), pitch, board.bounds().center());
        let size = Size::new(lattice.width.into(), lattice.height.into(), layers as i64)?;
        let (copper, inside) =
            (Copper::for_routing(board, &board.wiring), lattice.inside(&board.outline));
        let (pieces, items) = (pieces(&copper, Fill::PowerLayersOnly), copper.items.clone());
        let free = inside.repeat(layers);
        let mut plot =
            Plot { copper, rule, lattice, size, free, via_free: inside, stubs: Vec::new() };
        items.iter().for_each(|item| plot.stamp(item));

        let mut nets = Vec::new();
        for (id, pieces) in board.net_ids().zip(pieces) {
            let mut net = Net::new(&board.nets[id.index()].name, Vec::new());
            net.layers = board.rule_of(Some(id)).layers;
            net.priority = board.rule_of(Some(id)).priority;
            let apart = pieces.iter().filter(|piece| piece.has_pads()).count() > 1;
            for piece in pieces.iter().filter(|_| apart) {
                let first = net.pins.len();
                for pad in piece.pads().map(|pad| &board.pads[pad]) {
                    let (layer, shape) = &pad.shapes[0];
                    let through =
                        pad.shapes.len() == layers && board.layers.iter().all(|l| !l.power);
                    let pin = through.then(|| plot.pin(id, pad, shape, None)).flatten();
                    net.pins.extend(pin.or_else(|| plot.pin(id, pad, shape, Some(*layer))));
                }
                net.joined
                    .extend(Some(Vec::from_iter(first..net.pins.len())).filter(|g| g.len() > 1));
            }
            nets.push(net);
        }
        let Plot { mut free, via_free, stubs, .. } = plot;
        nets.iter().flat_map(|net| net.pin_cells(size)).for_each(|c| free[size.index(c)] = true);
        let blocks = runs(size, |cell| (!free[size.index(cell)]).then_some(()));
        // Sites this far apart need no rule for the spacing of vias, which some methods refuse.
        let apart = 2.0 * via + rule.clearance(Kind::Via, Kind::Via) + board.margin();
        let every = ((apart / pitch).ceil() as i32).max(1);
        let sites = lattice.cells().filter(|&cell| {
            via > 0.0
                && cell.x % every == 0
                && cell.y % every == 0
                && via_free[lattice.position(cell)]
        });
        let mut rules = Rules::default();
        rules.via_sites = Some(sites.map(|c| Block::through([c.x, c.y, c.x, c.y], size)).collect());
        let blocks = blocks.into_iter().map(|(block, ())| block).collect();
        let problem = Problem::with_rules(size, blocks, nets, rules)?;
        Ok(Self { problem, lattice, stubs })
    }

    /// Its nets are the board's, in the same order.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Millimetres from one cell to the next.
    pub fn pitch(&self) -> f64 {
        self.lattice.pitch
    }

    /// The board's own wiring, and all of `solution` that breaks no rule, tidied.
    pub fn wiring(&self, board: &Board, solution: &Solution) -> Wiring {
        let mut new = Wiring::default();
        let mut reached = FxHashSet::default();
        for net in board.net_ids() {
            let (rule, paths) = (board.rule_of(Some(net)), solution.paths(net));
            // Tidying moves all of a track but its ends, so each step is one, and they are merged.
            for cells in paths.iter().map(|path| path.cells().collect::<Vec<_>>()) {
                for step in cells.windows(2).filter(|step| step[0].layer == step[1].layer) {
                    reached.extend(step.iter().copied());
                    let points = step.iter().map(|&cell| self.lattice.point(cell)).collect();
                    new.tracks.push(Track::new(net, step[0].layer as usize, rule.width, points));
                }
            }
            let mut holes: Vec<_> = self.problem.net(net).vias(paths).map(|(at, _)| at).collect();
            holes.sort_unstable();
            holes.dedup();
            for ((x, y), padstack) in holes.into_iter().zip(rule.via.into_iter().cycle()) {
                reached.extend(Pin::through(x, y).cells(self.problem.size()));
                let at = self.lattice.point(Cell::new(x, y, 0));
                new.vias.push(Via { net: Some(net), at, padstack, protected: false });
            }
        }
        let used = |stub: &&Track| reached.contains(&self.lattice.cell(stub.ends()[1], stub.layer));
        new.tracks.extend(self.stubs.iter().filter(used).cloned());
        let style = Finish { edge: board.rule.customary_gap(), corridor: None };
        finish(board, board.wiring.clone(), new, &style)
    }
}

/// The widest rule that, together with all wider ones, holds for a fifth of the pads.
fn common_rule(board: &Board) -> &Rule {
    let pads = board.nets.iter().flat_map(|net| net.pads.iter().map(|_| &net.rule));
    let mut rules: Vec<&Rule> = pads.collect();
    rules.sort_by(|a, b| b.pitch().total_cmp(&a.pitch()));
    rules.get(rules.len() / 5).copied().unwrap_or(&board.rule)
}
