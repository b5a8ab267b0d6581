//! What is in the way of an open net, in a few words.

use std::fmt;

use rustc_hash::FxHashSet;
use wfm_router::internal::list;
use wfm_router::ripup::Editor;
use wfm_router::{NativeEngine, NetId};

use super::{Settings, View};
use crate::{Board, Wiring};

/// Names in one sentence.
const NAMED: usize = 4;

/// The things that part the pads of a net. It displays as a few words, such as `cut off by pad U1-7`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Obstacles {
    /// Whether they cannot move. If they can, they are the wiring of other nets.
    pub fixed: bool,
    /// Each once, and at least one.
    pub names: Vec<String>,
}

impl fmt::Display for Obstacles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = if self.fixed { "cut off by" } else { "walled in by the wiring of" };
        write!(f, "{what} {}", list(self.names.iter().cloned(), NAMED))
    }
}

/// What is in the way of an open net, if the separators show anything.
pub fn obstacles(
    board: &Board,
    wiring: &Wiring,
    net: NetId,
    settings: &Settings,
) -> Option<Obstacles> {
    let (view, mut engine) = (View::new(board, wiring, net, settings).ok()?, NativeEngine::new());
    let analysis =
        Editor::load(view.problem(), view.solution(), &mut engine).ok()?.analyse(net).ok()?;
    let cut = analysis.cuts.iter().find(|cut| cut.fixed.is_some()).or(analysis.cuts.first())?;
    let mut names: Vec<String> = match &cut.fixed {
        Some(wall) => wall.blocks.iter().map(|&block| view.block_name(block).into()).collect(),
        None => cut.wires.iter().map(|wire| board.net_name(Some(wire.net))).collect(),
    };
    let mut seen = FxHashSet::default();
    names.retain(|name| !name.is_empty() && seen.insert(name.clone()));
    (!names.is_empty()).then_some(Obstacles { fixed: cut.fixed.is_some(), names })
}
