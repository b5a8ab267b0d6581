//! What is to be routed.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::validate::{Flaw, validate};
use crate::{Block, Cell, LayerSet, Path, Rules, Size};

/// A net, by its place in the problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct NetId(u32);

impl NetId {
    /// The net at `index`, counting from 0.
    pub const fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// The place of the net in [`Problem::nets`].
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A terminal of a net. It is closed to other nets from the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Pin {
    /// Column.
    pub x: i32,
    /// Row.
    pub y: i32,
    /// Its one layer, or `None` for a pin through all layers.
    pub layer: Option<i32>,
}

impl Pin {
    /// A pin through all layers.
    pub const fn through(x: i32, y: i32) -> Self {
        Self { x, y, layer: None }
    }

    /// A pin on one cell.
    pub const fn on(cell: Cell) -> Self {
        Self { x: cell.x, y: cell.y, layer: Some(cell.layer) }
    }

    /// Its cell on the lowest layer that it has.
    pub fn cell(self) -> Cell {
        Cell::new(self.x, self.y, self.layer.unwrap_or(0))
    }

    /// The cells that it takes on a grid.
    pub fn cells(self, size: Size) -> impl Iterator<Item = Cell> + Clone {
        let layers = self.layer.map_or(0..=size.layers() - 1, |layer| layer..=layer);
        layers.map(move |layer| Cell::new(self.x, self.y, layer))
    }
}

impl std::fmt::Display for Pin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.layer {
            Some(_) => self.cell().fmt(f),
            None => write!(f, "({}, {})", self.x, self.y),
        }
    }
}

/// Pins to be joined, with the wiring and rules that they come with.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Net {
    /// Unique in its problem.
    pub name: String,
    /// A net with fewer than two counts as routed.
    pub pins: Vec<Pin>,
    /// Wiring that is already there, and may be ripped up.
    pub wires: Vec<Path>,
    /// Groups of pins, by their place in `pins`, that are already joined inside a module.
    pub joined: Vec<Vec<usize>>,
    /// The layers along which its wires may run. Its vias may pass through the others.
    pub layers: LayerSet,
    /// The layers to use where they serve.
    pub preferred_layers: LayerSet,
    /// Nets of higher priority are routed first, and are the last to be left open.
    pub priority: i32,
}

impl Net {
    /// A net without wiring or rules of its own.
    pub fn new(name: impl Into<String>, pins: Vec<Pin>) -> Self {
        Self {
            name: name.into(),
            pins,
            wires: Vec::new(),
            joined: Vec::new(),
            layers: LayerSet::ALL,
            preferred_layers: LayerSet::ALL,
            priority: 0,
        }
    }

    /// The cells of all its pins.
    pub fn pin_cells(&self, size: Size) -> impl Iterator<Item = Cell> + '_ {
        self.pins.iter().flat_map(move |pin| pin.cells(size))
    }

    /// The layer changes of `paths` that are vias, as the position and the number of steps. A
    /// change inside one of this net's through pins is no via.
    pub fn vias(&self, paths: &[Path]) -> impl Iterator<Item = ((i32, i32), u32)> + use<> {
        let changes =
            paths.iter().flat_map(Path::segments).filter(|(from, to)| from.layer != to.layer);
        let mut vias: Vec<_> =
            changes.map(|(from, to)| ((from.x, from.y), from.layer.abs_diff(to.layer))).collect();
        if !vias.is_empty() {
            let through = self.pins.iter().filter(|pin| pin.layer.is_none());
            let through: FxHashSet<_> = through.map(|pin| (pin.x, pin.y)).collect();
            vias.retain(|(position, _)| !through.contains(position));
        }
        vias.into_iter()
    }

    /// Half the perimeter of the box around its pins: a lower bound on its length.
    pub fn span(&self) -> u32 {
        Block::around(self.pins.iter().map(|pin| pin.cell()))
            .map_or(0, |around| around.low().planar_distance(around.high()))
    }
}

/// A grid with blocks and nets, known to be consistent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    size: Size,
    blocks: Vec<Block>,
    nets: Vec<Net>,
    rules: Rules,
}

impl Problem {
    /// A problem without rules.
    ///
    /// # Errors
    /// The first part that is off the grid, on a block, or on a cell of another net.
    pub fn new(size: Size, blocks: Vec<Block>, nets: Vec<Net>) -> Result<Self, Flaw> {
        Self::with_rules(size, blocks, nets, Rules::default())
    }

    /// A problem with rules for all of its nets.
    ///
    /// # Errors
    /// As [`new`](Self::new), and rules that the grid or the existing wiring contradict.
    pub fn with_rules(
        size: Size,
        blocks: Vec<Block>,
        nets: Vec<Net>,
        rules: Rules,
    ) -> Result<Self, Flaw> {
        let problem = Self { size, blocks, nets, rules };
        validate(&problem)?;
        Ok(problem)
    }

    /// The extent of the grid.
    pub fn size(&self) -> Size {
        self.size
    }

    /// Cells that no net may use. Blocks may overlap.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The nets, in file order.
    pub fn nets(&self) -> &[Net] {
        &self.nets
    }

    /// The rules for all nets.
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The net with this identity, which must come from this problem.
    pub fn net(&self, id: NetId) -> &Net {
        &self.nets[id.index()]
    }

    /// The identities of the nets, in file order.
    pub fn net_ids(&self) -> impl DoubleEndedIterator<Item = NetId> + ExactSizeIterator + use<> {
        (0..self.nets.len()).map(NetId::new)
    }

    /// The net of this name.
    pub fn find_net(&self, name: &str) -> Option<NetId> {
        self.nets.iter().position(|net| net.name == name).map(NetId::new)
    }
}
