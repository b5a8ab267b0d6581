//! The router's own model of a problem: who may lay which gauge of copper where, and how much
//! room each gauge takes. A plain grid is the case of one gauge that takes one cell.

use crate::{Cell, LayerSet, NetId, Size, ValueError};

/// The planar steps. The first four are those of [`Direction::PLANAR`](crate::Direction::PLANAR),
/// and `heading ^ 1` is the opposite of `heading`.
pub const HEADINGS: [[i32; 2]; 8] =
    [[-1, 0], [1, 0], [0, -1], [0, 1], [-1, -1], [1, 1], [1, -1], [-1, 1]];

/// The most sites, which are cells times gauges, that the router takes on. Each needs 8 bytes a
/// thread.
const SITES: usize = 1 << 27;

/// A width of track or a size of via, together with its clearance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Gauge(pub(super) u8);

/// What shapes wiring may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Steps along rows and columns, and a via for each step between adjacent layers. A net that
    /// cannot be completed gets no new wiring.
    Cells,
    /// Diagonal steps too, few bends, and vias through all layers. A net that cannot be completed
    /// keeps the connections that can be made.
    Copper,
}

/// What the router knows of one gauge at one cell. Via gauges have one site for each position.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Site {
    /// The low byte has a bit for each barred heading. Above it: 0 if the site is open to all,
    /// `CLOSED`, or 1 + the one net that may use it.
    gate: u32,
    /// How many nets have wiring too near.
    pub(super) crowd: u16,
    /// The price that past conflicts have put on it.
    pub(super) history: u16,
}

const CLOSED: u32 = u32::MAX >> 8;

impl Site {
    pub(super) fn admits(self, net: NetId) -> bool {
        self.gate >> 8 == 0 || self.gate >> 8 == net.index() as u32 + 1
    }

    pub(super) fn barred(self) -> u8 {
        self.gate as u8
    }
}

/// A net, as the router sees it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Demand {
    /// What is to be joined. The cells of each terminal are connected already.
    pub terminals: Vec<Vec<Cell>>,
    /// The gauge of its tracks.
    pub track: Gauge,
    /// The gauge of its vias, if it may have any.
    pub via: Option<Gauge>,
    /// A narrower gauge, and the cells at which it takes the place of `track`.
    pub neck: Option<(Gauge, Vec<Cell>)>,
    /// The layers along which it may run.
    pub layers: LayerSet,
    /// Steps on the other layers cost three times as much.
    pub preferred_layers: LayerSet,
    /// Nets of higher priority are the last to be left open.
    pub priority: i32,
    /// Legal wiring to start from, as chains of neighbouring cells.
    pub start: Vec<Vec<Cell>>,
}

impl Demand {
    /// A net without rules of its own.
    pub fn new(terminals: Vec<Vec<Cell>>, track: Gauge, via: Option<Gauge>) -> Self {
        let (layers, preferred_layers) = (LayerSet::ALL, LayerSet::ALL);
        let (neck, priority, start) = (None, 0, Vec::new());
        Self { terminals, track, via, neck, layers, preferred_layers, priority, start }
    }
}

/// The sites of one gauge.
#[derive(Clone, Debug)]
pub(super) struct Sheet {
    first: usize,
    /// Sites at each position: the layers of the grid, or 1 for a via.
    pub(super) depth: usize,
    pub(super) via: bool,
    /// For each gauge, the sorted offsets at which another net's copper of it is too near.
    pub(super) halos: Vec<Vec<[i32; 2]>>,
}

/// A grid with its gauges and everything on it that cannot move.
#[derive(Clone, Debug)]
pub struct Fabric {
    pub(super) size: Size,
    pub(super) style: Style,
    pub(super) sheets: Vec<Sheet>,
    pub(super) sites: Vec<Site>,
}

impl Fabric {
    /// An empty grid without gauges.
    pub fn new(size: Size, style: Style) -> Self {
        Self { size, style, sheets: Vec::new(), sites: Vec::new() }
    }

    /// Adds a gauge of track, which is open everywhere and in nobody's way.
    ///
    /// # Errors
    /// A sentence that names the limit that was passed.
    pub fn add_track(&mut self) -> Result<Gauge, ValueError> {
        let gauge = self.add(false)?;
        let (width, height) = (self.size.width(), self.size.height());
        let rows = (0..width).flat_map(|x| [(x, 0), (x, height - 1)]);
        for (x, y) in rows.chain((0..height).flat_map(|y| [(0, y), (width - 1, y)])) {
            for (heading, [dx, dy]) in HEADINGS.into_iter().enumerate() {
                if !self.size.contains(Cell::new(x + dx, y + dy, 0)) {
                    (0..self.size.layers())
                        .for_each(|layer| self.bar(gauge, Cell::new(x, y, layer), heading));
                }
            }
        }
        Ok(gauge)
    }

    /// Adds a gauge of via. Its sites are positions: the layer of a cell is ignored.
    ///
    /// # Errors
    /// As [`add_track`](Self::add_track).
    pub fn add_via(&mut self) -> Result<Gauge, ValueError> {
        self.add(true)
    }

    fn add(&mut self, via: bool) -> Result<Gauge, ValueError> {
        let depth = if via { 1 } else { self.size.layers() as usize };
        let first = self.sites.len();
        let end = first + self.size.cells() / self.size.layers() as usize * depth;
        let gauge = u8::try_from(self.sheets.len())
            .map_err(|_| "there are more than the limit of 256 sizes of track and via")?;
        if end > SITES {
            return Err(
                format!("a grid of {} is past the limit of {SITES} sites", self.size).into()
            );
        }
        self.sites.reserve_exact(end - first);
        self.sites.resize(end, Site::default());
        self.sheets.push(Sheet { first, depth, via, halos: Vec::new() });
        let count = self.sheets.len();
        self.sheets.iter_mut().for_each(|sheet| sheet.halos.resize(count, Vec::new()));
        Ok(Gauge(gauge))
    }

    /// Forbids copper of gauges `a` and `b` of different nets at these offsets from each other,
    /// which must be symmetric about the origin. Two vias of one net keep that distance too.
    pub fn keep_apart(&mut self, a: Gauge, b: Gauge, mut offsets: Vec<[i32; 2]>) {
        offsets.sort_unstable();
        self.sheets[usize::from(a.0)].halos[usize::from(b.0)].clone_from(&offsets);
        self.sheets[usize::from(b.0)].halos[usize::from(a.0)] = offsets;
    }

    /// Closes a cell of the grid to a gauge, for all nets but `except`.
    pub fn close(&mut self, gauge: Gauge, cell: Cell, except: Option<NetId>) {
        let index = self.index(gauge, cell);
        let site = &mut self.sites[index];
        let owner = except.filter(|&net| site.admits(net));
        site.gate = owner.map_or(CLOSED, |net| net.index() as u32 + 1) << 8 | site.gate & 0xff;
    }

    /// Bars the step from a cell of the grid along one of the [`HEADINGS`], and the step back.
    pub fn bar(&mut self, gauge: Gauge, cell: Cell, heading: usize) {
        let [dx, dy] = HEADINGS[heading];
        let beyond = Cell::new(cell.x + dx, cell.y + dy, cell.layer);
        for (end, heading) in [(cell, heading), (beyond, heading ^ 1)] {
            if self.size.contains(end) {
                let index = self.index(gauge, end);
                self.sites[index].gate |= 1 << heading;
            }
        }
    }

    /// Whether `cell` is on the grid, and nothing fixed keeps this gauge of `net` from it.
    pub fn admits(&self, gauge: Gauge, cell: Cell, net: NetId) -> bool {
        self.size.contains(cell) && self.site(gauge, cell).admits(net)
    }

    /// The cell that a track of `net` reaches from `cell` along one of the [`HEADINGS`], if
    /// nothing fixed is in the way.
    pub fn step(&self, gauge: Gauge, cell: Cell, heading: usize, net: NetId) -> Option<Cell> {
        let [dx, dy] = HEADINGS[heading];
        let beyond = Cell::new(cell.x + dx, cell.y + dy, cell.layer);
        let open = self.site(gauge, cell).barred() >> heading & 1 == 0;
        (open && self.admits(gauge, beyond, net)).then_some(beyond)
    }

    /// The extent of the grid.
    pub fn size(&self) -> Size {
        self.size
    }

    pub(super) fn sheet(&self, gauge: Gauge) -> &Sheet {
        &self.sheets[usize::from(gauge.0)]
    }

    /// The offsets at which two vias of a net are too near, and perhaps the origin.
    pub(super) fn via_halo(&self, demand: &Demand) -> &[[i32; 2]] {
        demand.via.map_or(&[], |via| &self.sheet(via).halos[usize::from(via.0)])
    }

    pub(super) fn site(&self, gauge: Gauge, cell: Cell) -> Site {
        self.sites[self.index(gauge, cell)]
    }

    /// The sites of one gauge, by [`place`](Self::place) for a track and by position for a via.
    pub(super) fn sites_of(&self, gauge: Gauge) -> &[Site] {
        &self.sites[self.sheet(gauge).first..]
    }

    /// The layers of a position lie side by side, so that a via stays within a cache line.
    pub(super) fn place(&self, cell: Cell) -> usize {
        self.position(cell) * self.size.layers() as usize + cell.layer as usize
    }

    pub(super) fn position(&self, cell: Cell) -> usize {
        (cell.y * self.size.width() + cell.x) as usize
    }

    pub(super) fn index(&self, gauge: Gauge, cell: Cell) -> usize {
        let sheet = self.sheet(gauge);
        sheet.first + if sheet.via { self.position(cell) } else { self.place(cell) }
    }
}
