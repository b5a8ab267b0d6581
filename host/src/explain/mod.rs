//! Why a net is open, told in sentences, as JSON and in a picture.

pub(crate) mod json;
mod picture;
mod terms;
pub(crate) mod words;

use wfm_router::engine::Result;
use wfm_router::ripup::{Analysis, Editor, Plans};
use wfm_router::{NetId, Unwatched, Watch};

pub(crate) use terms::Terms;

/// All that is known about one net on one board.
#[derive(Clone, Debug)]
pub(crate) struct Explanation {
    pub(crate) analysis: Analysis,
    pub(crate) connected: bool,
    /// Whether it is connected, or can be without moving anything.
    reachable: bool,
    /// The locked wires in its walls.
    locked: Vec<NetId>,
    /// Once they have been searched for.
    pub(crate) plans: Option<Plans>,
}

impl Explanation {
    /// The separators and scores, without plans.
    pub(crate) fn of(editor: &mut Editor, net: NetId) -> Result<Self> {
        let analysis = editor.analyse(net)?;
        let spaced = editor.problem().rules().via_spacing > 1;
        let reachable =
            analysis.cuts.is_empty() && (!spaced || editor.route(net, &Unwatched).is_ok());
        let wires = analysis.cuts.iter().flat_map(|cut| &cut.wires).map(|wire| wire.net);
        let mut locked: Vec<NetId> = wires.filter(|&wire| editor.is_locked(wire)).collect();
        locked.sort_unstable();
        locked.dedup();
        Ok(Self { analysis, connected: !editor.is_open(net), reachable, locked, plans: None })
    }

    /// Searches for plans, unless that has been done.
    pub(crate) fn plan(&mut self, editor: &mut Editor, watch: &dyn Watch) -> Result<&Plans> {
        let plans = self.plans.take().map_or_else(|| editor.plans(&self.analysis, watch), Ok)?;
        Ok(self.plans.insert(plans))
    }
}
