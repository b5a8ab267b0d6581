//! Counting a front for several lattices at once, so that each cell is fetched and looked up once.

use wfm_router::Size;

use super::bulk::Bulk;

/// Replays that are counted together. Their slots for one position fill a machine word.
pub(super) const LANES: usize = 8;

/// Every lattice of P sites repeats after P cells along a row and along a column. So one table of
/// P×P entries serves any of them.
#[derive(Debug)]
pub(super) struct Lanes {
    pes: usize,
    /// The slots of (x, y) are `slots[rows[y] + columns[x]]`.
    rows: Vec<u16>,
    columns: Vec<u16>,
    slots: Vec<[u8; LANES]>,
    counts: Box<[[i16; 256]; LANES]>,
}

impl Lanes {
    /// For up to [`LANES`] arrays, if they all have the same number of PEs and that fits a byte.
    /// That of `cell` is no lattice, but lies within P×P cells.
    pub(super) fn new(bulks: &[&Bulk], size: Size) -> Option<Self> {
        let pes = bulks.first()?.pes();
        if pes > 256 || bulks.len() < LANES / 2 || bulks.iter().any(|bulk| bulk.pes() != pes) {
            return None;
        }
        let (width, height) = (size.width() as usize, size.height() as usize);
        let (across, down) = (width.min(pes), height.min(pes));
        let slots = |at: usize| {
            let position = [(at % across) as u16, (at / across) as u16];
            std::array::from_fn(|lane| bulks[lane % bulks.len()].slot(position) as u8)
        };
        Some(Self {
            pes,
            rows: (0..height).map(|y| (y % down * across) as u16).collect(),
            columns: (0..width).map(|x| (x % across) as u16).collect(),
            slots: (0..across * down).map(slots).collect(),
            counts: Box::new([[0; 256]; LANES]),
        })
    }

    /// For each array in turn, the cells of `front` by slot.
    pub(super) fn count(&mut self, front: &[[u16; 2]]) -> impl Iterator<Item = &[i16]> {
        let (rows, columns, slots) = (&self.rows[..], &self.columns[..], &self.slots[..]);
        let (counts, pes) = (&mut *self.counts, self.pes);
        counts.iter_mut().for_each(|lane| lane[..pes].fill(0));
        for &[x, y] in front {
            let slots = slots[usize::from(rows[usize::from(y)] + columns[usize::from(x)])];
            for (lane, slot) in counts.iter_mut().zip(slots) {
                lane[usize::from(slot)] += 1;
            }
        }
        counts.iter().map(move |lane| &lane[..pes])
    }
}
