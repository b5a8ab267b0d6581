//! The word that a PE keeps for each cell, and the wave settings that it tests the word against.

use wfm_router::engine::{AtWire, Occupancy, WaveRules};
use wfm_router::{Axis, LayerSet};

use crate::wiring::{Axes, BOTH_AXES};

/// One bit for each direction from which the wave arrived, in the order of `Direction`.
pub(super) const ARRIVALS: u16 = 0x3f;
pub(super) const PLANAR: u16 = 0x0f;
pub(super) const VERTICAL: u16 = 0x30;
pub(super) const FROM_ABOVE: u16 = 0x10;
pub(super) const FROM_BELOW: u16 = 0x20;
/// The generation modulo 3, plus 1; or 0.
pub(super) const LABEL: u16 = 3 << 6;
pub(super) const FIRST_LABEL: u16 = 1 << 6;
pub(super) const FIXED: u16 = 1 << 8;
pub(super) const WIRE: u16 = 1 << 9;
pub(super) const TARGET: u16 = 1 << 10;
/// No via leads up, or down, from here: by rule, or because there is no such layer.
pub(super) const NO_UP: u16 = 1 << 11;
pub(super) const NO_DOWN: u16 = 1 << 12;
/// What a wave leaves behind.
pub(super) const OF_WAVE: u16 = ARRIVALS | LABEL | TARGET;

pub(super) fn with_occupancy(word: u16, occupancy: Occupancy) -> u16 {
    word & !(FIXED | WIRE)
        | match occupancy {
            Occupancy::Free => 0,
            Occupancy::Wire => WIRE,
            _ => FIXED,
        }
}

/// What the control unit has broadcast about the present generation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wave {
    pub(super) rules: WaveRules,
    /// The label to give.
    pub(super) stamp: u16,
    /// The arrivals that count now.
    pub(super) ways: u16,
    /// Counts expansion steps and waves, so that a PE which slept knows that its front is old.
    pub(super) tick: u64,
}

impl Wave {
    pub(super) fn new(rules: WaveRules, tick: u64) -> Self {
        let ways = if rules.free_vias { PLANAR } else { ARRIVALS };
        Self { rules, stamp: FIRST_LABEL, ways, tick }
    }

    pub(super) fn next_label(&mut self) {
        self.stamp = if self.stamp == LABEL { FIRST_LABEL } else { self.stamp + FIRST_LABEL };
    }

    /// A cell with any of these bits turns the wave back.
    pub(super) fn closed(&self) -> u16 {
        LABEL | FIXED | if self.rules.at_wire == AtWire::Stop { WIRE } else { 0 }
    }

    /// A cell with any of these bits becomes a contact.
    pub(super) fn absorbs(&self) -> u16 {
        TARGET | if self.rules.at_wire == AtWire::Touch { WIRE } else { 0 }
    }

    /// Whether a step can be refused for more than what its cell holds.
    pub(super) fn is_filtered(&self) -> bool {
        self.rules.guided || self.rules.along_x.and(self.rules.along_y) != LayerSet::ALL
    }

    pub(super) fn permits(&self, arrival: u16, layer: u32) -> bool {
        let axis = [Axis::X, Axis::Y, Axis::Layer][arrival.trailing_zeros() as usize / 2];
        self.rules.permits(axis, layer as i32)
    }

    pub(super) fn axes(&self) -> Axes {
        (self.ways >> 1) as Axes & BOTH_AXES
    }
}
