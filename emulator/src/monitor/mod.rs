//! The monitor: one cost model, fed by the actors or by a recording of them.

mod bulk;
pub(crate) mod clock;
mod histogram;
mod lanes;
mod ledger;
mod meter;
pub(crate) mod recording;
pub(crate) mod replay;
pub(crate) mod report;
mod rounds;
pub(crate) mod timeline;

use std::borrow::Cow;

use wfm_mapping::PeId;
use wfm_router::{Block, Cell, Size};

/// What one PE did in a phase.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Load {
    pub(crate) pe: PeId,
    /// Cells labelled, contacts included.
    pub(crate) labelled: u32,
    /// Cells that pass the wave on.
    pub(crate) front: u32,
}

/// The message in one outlet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Batch {
    pub(crate) outlet: u32,
    pub(crate) cells: u32,
}

/// A cell of a trace-back, and the directions in which its owner passed the token on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Visit {
    pub(crate) cell: Cell,
    pub(crate) ways: u8,
}

/// What the control unit does outside the generation loop, in terms that hold for any mapping.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Command<'a> {
    Load(Size),
    /// A broadcast that changes every cell of a box.
    Box(Block),
    /// Cells changed one by one.
    Store(Cow<'a, [Cell]>),
    /// Sources and targets.
    Seed(Cow<'a, [Cell]>),
    /// So many contacts or labels read.
    Read(usize),
    Walk(Cow<'a, [Visit]>),
    KeepAsGuide,
    Clear,
}
