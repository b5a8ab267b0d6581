//! A board as one net sees it, in the plain terms that the separator analysis understands.
//!
//! A cell is a block or a wire of another net if the middle of this net's track cannot lie there.
//! Between each two layers of copper there is one more, which shows the same for its via. So a
//! wall that is only there because no via fits is found, and blamed, like any other.

use kurbo::Point;
use rustc_hash::FxHashMap;
use wfm_router::internal::printable;
use wfm_router::{Cell, Net, NetId, Path, Pin, Problem, Size, Solution, ValueError};

use super::grid::{Grid, Profile, pitch};
use super::{ATTEMPTS, Settings};

use crate::copper::{Copper, Item, Thing};
use crate::lattice::{Lattice, runs};
use crate::pieces::pieces;
use crate::pour::Fill;
use crate::rule::Kind;
use crate::{Board, Shape, Wiring};

/// The most points of a plane that become pins.
const PLANE_PINS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
enum Holder {
    Free,
    Pin,
    /// The place of an item among the fixed copper, if one is to blame.
    Fixed(Option<u32>),
    Wire(NetId),
}

/// A plain problem and wiring in which a board's nets keep their [`NetId`]s.
///
/// It serves to find what walls one net in. Its wires are the room that tracks take, and cannot be
/// routed again in it: [`plans`](crate::plans()) does that on the board.
#[derive(Clone, Debug)]
pub struct View {
    problem: Problem,
    solution: Solution,
    pub(super) lattice: Lattice,
    pin_names: FxHashMap<Pin, String>,
    /// For each block, its place in `names`.
    blocks: Vec<usize>,
    names: Vec<String>,
}

/// The layer of a view that shows a layer of copper.
fn lifted(cell: Cell) -> Cell {
    Cell { layer: 2 * cell.layer, ..cell }
}

struct Canvas<'a> {
    grid: Grid<'a>,
    size: Size,
    holders: Vec<Holder>,
    /// By the cells of the view.
    necks: Vec<bool>,
    net: NetId,
}

impl Canvas<'_> {
    /// The profile that counts at a cell of the view.
    fn profile(&self, cell: Cell) -> Option<Profile<'_>> {
        let (board, rule) = (self.grid.board, self.grid.board.rule_of(Some(self.net)));
        match cell.layer % 2 {
            0 if self.necks[self.size.index(cell)] => Some(Profile::track(rule, board.narrowest())),
            0 => Some(Profile::track(rule, rule.width)),
            _ => Profile::via(board, rule),
        }
    }

    /// Turns the cells that `item` is too near, and that `from` holds, over to `to`.
    fn paint(&mut self, item: &Item, from: Holder, to: Holder) {
        let (board, lattice) = (self.grid.board, self.grid.lattice);
        let rule = board.rule_of(Some(self.net));
        let profiles = [Some(Profile::track(rule, rule.width)), Profile::via(board, rule)];
        let reach = profiles.iter().flatten().map(|p| p.standoff(board, item)).fold(0.0, f64::max);
        for (cell, distance) in lattice.around(&item.shape, reach) {
            for cell in (0..self.size.layers()).map(|layer| Cell { layer, ..cell }) {
                let shown = cell.layer % 2 == 1 || item.layers.contains(cell.layer / 2);
                let near =
                    |p: Profile| item.bars(board, p.kind) && distance < p.standoff(board, item);
                let index = self.size.index(cell);
                if self.holders[index] == from && shown && self.profile(cell).is_some_and(near) {
                    self.holders[index] = to;
                }
            }
        }
    }

    /// Makes a cell a pin, unless it is one.
    fn claim(&mut self, cell: Cell) -> Option<Pin> {
        let holder = self.size.contains(cell).then(|| &mut self.holders[self.size.index(cell)])?;
        (std::mem::replace(holder, Holder::Pin) != Holder::Pin).then_some(Pin::on(cell))
    }

    /// A pin for another net where its wire leaves a pad, so that the analysis can tell whether
    /// that wire must cross a separator again.
    fn pin_by(&mut self, net: NetId, layer: usize, shape: &Shape) -> Option<Pin> {
        let reach = 2.0 * self.grid.board.rule_of(Some(self.net)).pitch();
        let around = self.grid.lattice.around(shape, reach);
        let cells = around.map(|(cell, far)| (lifted(Cell { layer: layer as i32, ..cell }), far));
        let wired =
            cells.filter(|&(cell, _)| self.holders[self.size.index(cell)] == Holder::Wire(net));
        let (cell, _) = wired.max_by(|a, b| a.1.total_cmp(&b.1))?;
        self.claim(cell)
    }
}

impl View {
    /// How `net` sees `wiring`. Protected wiring counts among the blocks.
    ///
    /// # Errors
    /// A sentence saying that the grid is past a limit.
    pub fn new(
        board: &Board,
        wiring: &Wiring,
        net: NetId,
        settings: &Settings,
    ) -> Result<Self, ValueError> {
        let mut fixed = wiring.clone();
        board.net_ids().filter(|&other| other != net).for_each(|other| fixed.rip(other));
        let (all, mut copper) = (Copper::new(board, wiring), Copper::for_routing(board, &fixed));
        let nets: Vec<NetId> = board.net_ids().collect();
        let pitch = settings.pitch.unwrap_or_else(|| pitch(board, &nets, ATTEMPTS[0].0));
        let mut grid = Grid::new(&copper, &[net], pitch, settings.edge_gap(board), &[])?;
        let (lattice, pads) = (grid.lattice, &board.nets[net.index()].pads);
        let entries = grid.entries(&mut copper, pads, settings.necks);
        let layers = 2 * board.layers.len() as i64 - 1;
        let size = Size::new(lattice.width.into(), lattice.height.into(), layers)?;
        let mut necks = vec![false; size.cells()];
        for (&pad, _) in pads.iter().zip(&entries).filter(|(_, entry)| entry.necked) {
            let cells = grid.neck_cells(&board.pads[pad]).into_iter();
            cells.for_each(|cell| necks[size.index(lifted(cell))] = true);
        }
        let mut canvas = Canvas { grid, size, holders: Vec::new(), necks, net };
        let holder = |cell: Cell| {
            let (grid, at) = (&canvas.grid, Cell { layer: cell.layer / 2, ..cell });
            let open =
                canvas.profile(cell).is_some_and(|p| grid.fabric.admits(grid.gauge(p), at, net));
            if open { Holder::Free } else { Holder::Fixed(None) }
        };
        canvas.holders = size.whole().cells().map(holder).collect();
        // The net's own pads only keep its vias off, so foreign things are blamed first.
        for own in [false, true] {
            for (index, item) in copper.items.iter().enumerate() {
                if (item.net == Some(net)) == own && !(own && item.kind == Kind::Track) {
                    canvas.paint(item, Holder::Fixed(None), Holder::Fixed(Some(index as u32)));
                }
            }
        }
        for item in all.items.iter().filter(|item| matches!(item.kind, Kind::Track | Kind::Via)) {
            if let Some(other) = item.net.filter(|&other| other != net) {
                canvas.paint(item, Holder::Free, Holder::Wire(other));
            }
        }

        let mut nets: Vec<Net> =
            board.nets.iter().map(|net| Net::new(&net.name, Vec::new())).collect();
        let mut pin_names = FxHashMap::default();
        let pad_name = |pad: usize| format!("pad {}", printable(&board.pads[pad].name));
        let entries: FxHashMap<_, _> = pads.iter().copied().zip(entries).collect();
        for piece in pieces(&all, Fill::Close)[net.index()].iter().filter(|piece| piece.has_pads())
        {
            let mut cells = Vec::new();
            for pad in piece.pads() {
                let (entry, at) = (&entries[&pad], &board.pads[pad]);
                let ways = entry.cells.iter().copied().chain(entry.stubs.iter().map(|stub| stub.0));
                let centre = lattice.cell(at.centre, at.shapes[0].0);
                let centre = size.whole().nearest(Cell { layer: 0, ..centre });
                let centre = Cell { layer: at.shapes[0].0 as i32, ..centre };
                cells.extend(ways.chain([centre]).map(|cell| (cell, pad_name(pad))));
            }
            for island in &piece.islands {
                let points = island.points.iter().step_by(1 + island.points.len() / PLANE_PINS);
                cells
                    .extend(points.map(|&at| (lattice.cell(at, island.layer), "its plane".into())));
            }
            let ours = &mut nets[net.index()];
            let first = ours.pins.len();
            for (cell, name) in cells {
                if let Some(pin) = canvas.claim(lifted(cell)) {
                    ours.pins.push(pin);
                    pin_names.insert(pin, name);
                }
            }
            ours.joined
                .extend(Some(Vec::from_iter(first..ours.pins.len())).filter(|g| g.len() > 1));
        }
        let allowed = board.rule_of(Some(net)).layers;
        nets[net.index()].layers =
            (0..size.layers()).step_by(2).filter(|l| allowed.contains(l / 2)).collect();
        for other in board.net_ids().filter(|&other| other != net) {
            for &pad in &board.nets[other.index()].pads {
                let mut shapes = board.pads[pad].shapes.iter();
                if let Some(pin) =
                    shapes.find_map(|(layer, shape)| canvas.pin_by(other, *layer, shape))
                {
                    nets[other.index()].pins.push(pin);
                    pin_names.insert(pin, pad_name(pad));
                }
            }
        }

        let runs = runs(size, |cell| Some(canvas.holders[size.index(cell)]));
        let culprit = |&(block, holder): &(_, Holder)| match holder {
            Holder::Fixed(item) => Some((block, item.map_or(0, |item| item as usize + 1))),
            _ => None,
        };
        let (blocks, culprits) = runs.iter().filter_map(culprit).unzip();
        let problem = Problem::new(size, blocks, nets)?;
        let mut solution = Solution::empty(&problem);
        for (run, holder) in runs {
            if let Holder::Wire(other) = holder {
                solution.push(other, Path::new([run.low(), run.high()])?);
            }
        }
        let name = |item: &Item| match item.thing {
            Thing::Track(usize::MAX) => String::new(),
            thing @ (Thing::Track(_) | Thing::Via(_)) if item.net != Some(net) => {
                format!("{} (protected)", thing.describe(board, &fixed))
            }
            thing => thing.describe(board, &fixed),
        };
        let nobody = match Profile::via(board, board.rule_of(Some(net))) {
            None if size.layers() > 1 => "the lack of a via, or the edge of the board".into(),
            _ => Thing::Edge.describe(board, &fixed),
        };
        let names = [nobody].into_iter().chain(copper.items.iter().map(name)).collect();
        Ok(Self { problem, solution, lattice, pin_names, blocks: culprits, names })
    }

    /// The grid with its blocks and pins.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The room that the other nets' tracks and vias take.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// Millimetres from one cell to the next.
    pub fn pitch(&self) -> f64 {
        self.lattice.pitch
    }

    /// Where a cell lies on the board.
    pub fn point(&self, cell: Cell) -> Point {
        self.lattice.point(cell)
    }

    /// The layer of copper that a layer of the view shows, or `None` if it shows room for vias.
    pub fn layer(&self, layer: i32) -> Option<usize> {
        (layer % 2 == 0).then_some(layer as usize / 2)
    }

    /// What a pin stands for, such as `pad U1-7`. A pad may have several.
    pub fn pin_name(&self, pin: Pin) -> &str {
        self.pin_names.get(&pin).map_or("a pad", String::as_str)
    }

    /// What the block at this place in the problem's list stands for. Each thing has many.
    pub fn block_name(&self, block: usize) -> &str {
        &self.names[self.blocks[block]]
    }
}
