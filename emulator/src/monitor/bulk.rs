//! The quick way through the middle of a wave, for arrays with one site a PE.
//!
//! The time of a generation depends only on a few maxima, and what each PE did is needed only as a
//! sum. So the cells are counted into a dense array, ordered such that each maximum is taken over
//! one slice, and the clock hears of single PEs only once in a while.

use wfm_router::Size;

use super::Batch;
use super::clock::Groups;
use super::ledger::Ledger;
use crate::wiring::Axes;

/// The most entries of the table from positions to slots.
const MOST_ENTRIES: usize = 1 << 20;
/// A pass over all slots costs as much as dealing out this many times fewer cells one by one.
const SLOTS_A_CELL: usize = 24;

/// What the clock must know of a generation all of whose cells are passed on.
#[derive(Clone, Debug, Default)]
pub(super) struct Maxima {
    pub(super) cells: u64,
    pub(super) multiplicity: u32,
    pub(super) holders: Groups,
    /// The longest message of each class of outlets that has any.
    pub(super) longest: Vec<Batch>,
}

#[derive(Clone, Debug)]
pub(super) struct Bulk {
    /// The slot of the owner of (x, y) is `slots[rows[y] + x]`.
    rows: Vec<u32>,
    slots: Vec<u16>,
    /// By slot: the PE.
    pes: Vec<u32>,
    /// Slots that share their rounds and their group: where they end, and that group.
    classes: Vec<(usize, Groups)>,
    /// By slot. Signed, since every x86-64 has a vector maximum for `i16` and none for `u16`.
    counts: Vec<i16>,
    /// By slot, since the last settling: cells, and generations with any.
    cells: Vec<u32>,
    messages: Vec<u32>,
    unsettled: bool,
    maxima: Maxima,
}

impl Bulk {
    pub(super) fn new(ledger: &Ledger, size: Size) -> Option<Self> {
        let array = &ledger.wiring.array;
        let (period, count) = (array.period(), array.pes());
        let stride = size.width() as usize + period.width() as usize;
        let entries = stride * period.height() as usize;
        if !ledger.wiring.uniform || count > 1 << 16 || entries > MOST_ENTRIES {
            return None;
        }
        let class = |&pe: &u32| (ledger.rounds.class_of(pe as usize), ledger.groups[pe as usize]);
        let mut pes: Vec<u32> = (0..count as u32).collect();
        pes.sort_by_key(class);
        let (mut slot_of, mut classes, mut end) = (vec![0; count], Vec::new(), 0);
        pes.iter().enumerate().for_each(|(slot, &pe)| slot_of[pe as usize] = slot as u16);
        for members in pes.chunk_by(|a, b| class(a) == class(b)) {
            end += members.len();
            classes.push((end, 1 << class(&members[0]).1));
        }
        let row = |y| {
            let (column, row) = period.position(period.site(0, y));
            row as u32 * stride as u32 + column as u32
        };
        let slot =
            |at: usize| slot_of[array.owner((at % stride) as i32, (at / stride) as i32).index()];
        Some(Self {
            rows: (0..size.height()).map(row).collect(),
            slots: (0..entries).map(slot).collect(),
            pes,
            classes,
            counts: vec![0; count],
            cells: vec![0; count],
            messages: vec![0; count],
            unsettled: false,
            maxima: Maxima::default(),
        })
    }

    /// Whether a front of so many cells fits the counters, and is quicker this way.
    pub(super) fn suits(&self, cells: usize) -> bool {
        (self.pes.len() / SLOTS_A_CELL..=i16::MAX as usize).contains(&cells)
    }

    pub(super) fn pes(&self) -> usize {
        self.pes.len()
    }

    pub(super) fn slot(&self, [x, y]: [u16; 2]) -> usize {
        self.slots[self.rows[usize::from(y)] as usize + usize::from(x)].into()
    }

    pub(super) fn deal(&mut self, front: &[[u16; 2]]) -> &Maxima {
        let mut counts = std::mem::take(&mut self.counts);
        counts.fill(0);
        front.iter().for_each(|&position| counts[self.slot(position)] += 1);
        self.take(&counts, front.len());
        self.counts = counts;
        &self.maxima
    }

    /// Takes a front of so many `cells`, already counted by slot.
    pub(super) fn take(&mut self, counts: &[i16], cells: usize) -> &Maxima {
        for ((&count, cells), messages) in
            counts.iter().zip(&mut self.cells).zip(&mut self.messages)
        {
            *cells += u32::from(count as u16);
            *messages += u32::from(count > 0);
        }
        let maxima = &mut self.maxima;
        (maxima.cells, maxima.multiplicity, maxima.holders) = (cells as u64, 0, 0);
        maxima.longest.clear();
        let mut start = 0;
        for &(end, group) in &self.classes {
            let cells = counts[start..end].iter().fold(0, |most, &count| count.max(most)) as u32;
            if cells > 0 {
                maxima.multiplicity = maxima.multiplicity.max(cells);
                maxima.holders |= group;
                maxima.longest.push(Batch { outlet: self.pes[start], cells });
            }
            start = end;
        }
        self.unsettled = true;
        maxima
    }

    /// Books what was dealt since the last call, all of it passed on along `axes`. Called at
    /// least once a wave, it keeps the sums below the number of cells of a grid.
    pub(super) fn settle(&mut self, ledger: &mut Ledger, axes: Axes) {
        if std::mem::take(&mut self.unsettled) {
            for (slot, &pe) in self.pes.iter().enumerate() {
                let cells = u64::from(std::mem::take(&mut self.cells[slot]));
                ledger.labelled[pe as usize] += cells;
                let traffic = &mut ledger.fronts(axes)[pe as usize];
                traffic.cells += cells;
                traffic.messages += u64::from(std::mem::take(&mut self.messages[slot]));
            }
        }
    }
}
