//! A set of PEs, so that idle ones are never visited.

use std::ops::Range;

use wfm_mapping::PeId;

#[derive(Clone, Debug, Default)]
pub(super) struct PeSet(Vec<u64>);

impl PeSet {
    pub(super) fn new(pes: usize) -> Self {
        Self(vec![0; pes.div_ceil(64)])
    }

    pub(super) fn insert(&mut self, pe: PeId) {
        self.0[pe.index() / 64] |= 1 << (pe.index() % 64);
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, more)| *word |= more);
    }

    pub(super) fn clear(&mut self) {
        self.0.fill(0);
    }

    /// Calls `visit` for the members in `range`, in rising order.
    pub(super) fn each_in(&self, range: Range<usize>, mut visit: impl FnMut(PeId)) {
        for at in range.start / 64..range.end.div_ceil(64) {
            let below = |end: usize| {
                1u64.checked_shl(end.saturating_sub(at * 64) as u32).unwrap_or(0).wrapping_sub(1)
            };
            let mut word = self.0[at] & below(range.end) & !below(range.start);
            while word != 0 {
                visit(PeId::new(at * 64 + word.trailing_zeros() as usize));
                word &= word - 1;
            }
        }
    }

    pub(super) fn each(&self, visit: impl FnMut(PeId)) {
        self.each_in(0..self.0.len() * 64, visit);
    }
}
