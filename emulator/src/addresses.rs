//! Where a cell lies in its owner's memory.
//!
//! The bands of the period are laid end to end, each `pitch` positions after the one before, so
//! that a site's copies are numbered by one integer. A step to a neighbour then adds a constant
//! to the address, whichever copy it starts from. The gaps between bands, and a band above and
//! below, are guard cells: a wave that leaves the grid finds them blocked.

use wfm_mapping::{Array, PeId, Side};
use wfm_router::engine::{EngineError, Result};
use wfm_router::{Cell, Size};

/// The most words of cell state in all PEs together, guards included.
const WORDS: u64 = 1 << 30;

/// A place in a PE's memory: by site, then copy, then layer.
pub(crate) type Address = u32;

#[derive(Debug)]
pub(crate) struct Addresses {
    pub(crate) size: Size,
    /// Addresses for each site of a PE.
    pub(crate) span: u32,
    /// Bytes for one cell on a channel: 2, 3 or 4.
    pub(crate) width: usize,
    pitch: i64,
    /// Where position (0, 0) lies on the line of bands. A multiple of the period's width.
    origin: i64,
    /// By site: its place among those of its owner.
    slots: Vec<u32>,
}

impl Addresses {
    pub(crate) fn new(array: &Array, size: Size) -> Result<Self> {
        let period = array.period();
        let [w, h, s] = [period.width(), period.height(), period.shift()].map(i64::from);
        let (width, height) = (i64::from(size.width()), i64::from(size.height()));
        let origin = if array.wraps() { (width + s + w) / w * w } else { 0 };
        let pitch = if array.wraps() { origin - s } else { w };
        let copies = if array.wraps() { (origin + height / h * pitch + width) / w + 1 } else { 1 };
        let span = copies as u64 * size.layers() as u64;
        if span * period.sites() as u64 > WORDS {
            return Err(EngineError::new(format!(
                "the PEs would need more than the limit of {WORDS} words for a {size} grid; \
                 use a mapping with a smaller period"
            )));
        }
        let mut slots = vec![0; period.sites()];
        for pe in array.ids() {
            array.sites(pe).zip(0..).for_each(|(site, slot)| slots[site] = slot);
        }
        // A PE with several sites also tells the receiver, in two bits, which way the wave went.
        let most = slots.iter().max().map_or(1, |&slot| u64::from(slot) + 1);
        let words = most * span * if most > 1 { 4 } else { 1 };
        let width = 2 + usize::from(words > 1 << 16) + usize::from(words > 1 << 24);
        Ok(Self { size, span: span as u32, width, pitch, origin, slots })
    }

    /// The owner and address of a cell of the grid, or of a guard cell beside it.
    pub(crate) fn locate(&self, array: &Array, cell: Cell) -> (PeId, Address) {
        let (w, h) = (i64::from(array.period().width()), array.period().height() as i32);
        let along = self.origin + i64::from(cell.y.div_euclid(h)) * self.pitch + i64::from(cell.x);
        let site = (i64::from(cell.y.rem_euclid(h)) * w + along.rem_euclid(w)) as usize;
        let within = along.div_euclid(w) * i64::from(self.size.layers()) + i64::from(cell.layer);
        (array.owners()[site], (self.slots[site] * self.span).wrapping_add(within as u32))
    }

    /// What to add, wrapping, to an address of `site` for that of its neighbour on `side`.
    pub(crate) fn step(&self, array: &Array, site: usize, side: Side) -> u32 {
        let ((x, y), (dx, dy)) = (array.period().position(site), side.offset());
        let address = |x, y| self.locate(array, Cell::new(x, y, 0)).1;
        address(x + dx, y + dy).wrapping_sub(address(x, y))
    }

    /// The cell of the grid that `pe` keeps at `address`.
    pub(crate) fn cell(&self, array: &Array, pe: PeId, address: Address) -> Cell {
        let site = array.sites(pe).nth((address / self.span) as usize);
        let (column, row) = array.period().position(site.expect("the address is the PE's own"));
        let (within, layers) = (address % self.span, self.size.layers() as u32);
        let along = i64::from(within / layers) * i64::from(array.period().width()) - self.origin
            + i64::from(column);
        let y = (along / self.pitch) as i32 * array.period().height() as i32 + row;
        Cell::new((along % self.pitch) as i32, y, (within % layers) as i32)
    }
}
