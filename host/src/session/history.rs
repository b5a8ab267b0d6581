//! Changes to the board, and unlimited undo and redo.

use serde::{Deserialize, Serialize};
use wfm_router::NetId;
use wfm_router::engine::Result;
use wfm_router::ripup::{Editor, Rewiring};

/// What one command did, as opposed to how it found that.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Change {
    /// The command, as a person would type it.
    pub(super) label: String,
    pub(super) wiring: Rewiring,
    pub(super) locks: Vec<(NetId, bool)>,
}

impl Change {
    /// Makes the change, and returns the one that undoes it.
    fn apply(self, editor: &mut Editor) -> Result<Self> {
        let wiring = editor.apply(&self.wiring)?;
        let locks = self.locks.iter().map(|&(net, _)| (net, editor.is_locked(net))).collect();
        self.locks.into_iter().for_each(|(net, locked)| editor.set_locked(net, locked));
        Ok(Self { label: self.label, wiring, locks })
    }
}

/// One move through the history, and one record of a journal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
    pub(super) fn take(&mut self, step: Step, editor: &mut Editor) -> Result<()> {
        let (change, inverses) = match step {
            Step::Do(change) => {
                self.forth.clear();
                (Some(change), &mut self.back)
            }
            Step::Undo => (self.back.pop(), &mut self.forth),
            Step::Redo => (self.forth.pop(), &mut self.back),
        };
        inverses.extend(change.map(|change| change.apply(editor)).transpose()?);
        Ok(())
    }
}
