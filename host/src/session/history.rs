//! Changes to the board, and unlimited undo and redo.

use serde::{Deserialize, Serialize};
use wfm_router::NetId;

use crate::desk::{Desk, Rewiring};
use crate::failure::Result;

/// What one command did, as opposed to how it found that.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Change {
    /// The command, as a person would type it.
    pub(super) label: String,
    pub(super) wiring: Rewiring,
    pub(super) locks: Vec<(NetId, bool)>,
}

impl Change {
    /// Makes the change, and returns the one that undoes it.
    fn apply(self, desk: &mut dyn Desk) -> Result<Self> {
        let wiring = desk.apply(self.wiring)?;
        let locks = self.locks.iter().map(|&(net, _)| (net, desk.is_locked(net))).collect();
        self.locks.into_iter().for_each(|(net, locked)| desk.set_locked(net, locked));
        Ok(Self { label: self.label, wiring, locks })
    }
}

/// One move through the history, and one record of a journal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Step {
    Do(Change),
    Undo,
    Redo,
}

/// Each list holds the changes that lead away from the present board, the nearest last.
#[derive(Default)]
pub(super) struct History {
    back: Vec<Change>,
    forth: Vec<Change>,
}

impl History {
    /// The command that `undo` would take back.
    pub(super) fn undoable(&self) -> Option<&str> {
        self.back.last().map(|change| change.label.as_str())
    }

    /// The command that `redo` would make again.
    pub(super) fn redoable(&self) -> Option<&str> {
        self.forth.last().map(|change| change.label.as_str())
    }

    /// Takes a step. With nothing to undo or redo, nothing happens.
    pub(super) fn take(&mut self, step: Step, desk: &mut dyn Desk) -> Result<()> {
        let (change, inverses) = match step {
            Step::Do(change) => {
                self.forth.clear();
                (Some(change), &mut self.back)
            }
            Step::Undo => (self.back.pop(), &mut self.forth),
            Step::Redo => (self.forth.pop(), &mut self.back),
        };
        inverses.extend(change.map(|change| change.apply(desk)).transpose()?);
        Ok(())
    }
}
