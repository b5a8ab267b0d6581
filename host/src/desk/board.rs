//! The desk of a real circuit board. The engine runs its separator waves, and the board's own
//! router lays the tracks.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use wfm_board::{Board, Open, Settings, View};
use wfm_router::engine::WaveEngine;
use wfm_router::ripup::Editor;
use wfm_router::{NativeEngine, NetId, Watch};

use super::{Amount, Desk, Plan, Plans, Point, Rewiring, Wire, Wiring, other_kind};
use crate::board::missing;
use crate::explain::Explanation;
use crate::failure::Result;
use crate::report::totals::Totals;

type Copper = wfm_board::Wiring;

pub(crate) struct State {
    /// Sorted by net, so that undoing a change restores its order too.
    copper: Copper,
    locked: Vec<bool>,
    /// Worked out when it is first needed, which replaying a journal never does.
    open: OnceLock<Vec<Open>>,
}

impl State {
    pub(super) fn new(board: &Board, copper: Copper) -> Self {
        let mut state =
            Self { copper, locked: vec![false; board.nets().len()], open: OnceLock::new() };
        state.settle();
        state
    }

    fn wire(&self, net: NetId) -> Wire {
        fn of<T: Clone>(sorted: &[T], net: NetId, key: fn(&T) -> Option<NetId>) -> Vec<T> {
            let from = &sorted[sorted.partition_point(|each| key(each) < Some(net))..];
            from.iter().take_while(|each| key(each) == Some(net)).cloned().collect()
        }
        let Copper { tracks, vias, .. } = &self.copper;
        Wire::Copper {
            tracks: of(tracks, net, |track| track.net),
            vias: of(vias, net, |via| via.net),
        }
    }

    fn settle(&mut self) {
        self.copper.tracks.sort_by_key(|track| track.net);
        self.copper.vias.sort_by_key(|via| via.net);
        self.open.take();
    }
}

pub(super) struct BoardDesk<'a> {
    pub(super) board: &'a Board,
    pub(super) state: &'a mut State,
    pub(super) engine: &'a mut dyn WaveEngine,
}

impl BoardDesk<'_> {
    fn open(&self) -> &[Open] {
        self.state.open.get_or_init(|| wfm_board::check(self.board, &self.state.copper).open)
    }

    fn locked(&self) -> Vec<NetId> {
        self.board.net_ids().filter(|&net| self.is_locked(net)).collect()
    }

    fn towards(&self, goal: &Copper) -> Rewiring {
        let goal = State::new(self.board, goal.clone());
        let wires = self.board.net_ids().map(|net| (net, goal.wire(net)));
        wires.filter(|(net, wire)| *wire != self.wire(*net)).collect()
    }

    fn plan(&self, plan: wfm_board::Plan, net: NetId) -> Plan {
        let before = &self.state.copper;
        let outcome = plan.outcome.map(|after| {
            let vias = after.vias.len() as i64 - before.vias.len() as i64;
            (self.towards(&after), Amount { length: after.length() - before.length(), vias })
        });
        let moved = |(rewiring, _): &(Rewiring, _)| {
            rewiring.iter().map(|wire| wire.0).filter(|&moved| moved != net).collect()
        };
        Plan { rip: outcome.as_ref().map_or(plan.rip, moved), outcome }
    }

    /// Whether no net has more connections missing than it has now.
    fn is_no_worse(&self, open: &[Open]) -> bool {
        let had = |net: NetId| {
            self.open().iter().find(|old| old.net == net).map_or(0, |old| old.gaps.len())
        };
        open.iter().all(|open| open.gaps.len() <= had(open.net))
    }

    /// The best plan of each open net, and then, if any stays open, all unlocked nets afresh.
    fn make_room(&self, mut copper: Copper, open: Vec<Open>, watch: &dyn Watch) -> Result<Copper> {
        let (board, settings) = (self.board, Settings::default());
        for (done, net) in open.iter().map(|open| open.net).enumerate() {
            if watch.should_stop() {
                return Ok(copper);
            }
            watch.progress("Making room for net", done + 1, open.len());
            let (view, mut engine) =
                (View::new(board, &copper, net, &settings)?, NativeEngine::new());
            let analysis = Editor::load(view.problem(), view.solution(), &mut engine)?
                .analyse_watched(net, watch)?;
            let plans = wfm_board::plans(board, &copper, &view, &analysis, &self.locked(), watch)?;
            copper = plans.list.into_iter().find_map(|plan| plan.outcome.ok()).unwrap_or(copper);
        }
        let left = missing(&wfm_board::check(board, &copper).open);
        if left == 0 {
            return Ok(copper);
        }
        let mut bare = copper.clone();
        board.net_ids().filter(|&net| !self.is_locked(net)).for_each(|net| bare.rip(net));
        let afresh = wfm_board::route(board, &bare, &settings, watch)?;
        Ok(if missing(&afresh.open) < left && self.is_no_worse(&afresh.open) {
            afresh.wiring
        } else {
            copper
        })
    }
}

impl Desk for BoardDesk<'_> {
    fn wiring(&self) -> Wiring {
        Wiring::Board(self.state.copper.clone())
    }

    fn wire(&self, net: NetId) -> Wire {
        self.state.wire(net)
    }

    fn totals(&self) -> Totals {
        Totals::of_board(self.board, &self.state.copper, self.open())
    }

    fn is_open(&self, net: NetId) -> bool {
        self.open().binary_search_by_key(&net, |open| open.net).is_ok()
    }

    fn open_nets(&self) -> Vec<NetId> {
        self.open().iter().map(|open| open.net).collect()
    }

    fn air_wires(&self, net: NetId) -> Vec<[Point; 2]> {
        let gaps = self.open().iter().filter(|open| open.net == net).flat_map(|open| &open.gaps);
        gaps.map(|pads| {
            pads.map(|pad| Point::on_board(self.board, self.board.pads()[pad].centre, None))
        })
        .collect()
    }

    fn is_locked(&self, net: NetId) -> bool {
        self.state.locked[net.index()]
    }

    fn set_locked(&mut self, net: NetId, locked: bool) {
        self.state.locked[net.index()] = locked;
    }

    fn apply(&mut self, rewiring: Rewiring) -> Result<Rewiring> {
        let undo = rewiring.iter().map(|&(net, _)| (net, self.wire(net))).collect();
        let nets: HashSet<_> = rewiring.iter().map(|&(net, _)| Some(net)).collect();
        let copper = &mut self.state.copper;
        copper.tracks.retain(|track| !nets.contains(&track.net));
        copper.vias.retain(|via| !nets.contains(&via.net));
        for (_, wire) in rewiring {
            let Wire::Copper { tracks, vias } = wire else { return Err(other_kind()) };
            copper.tracks.extend(tracks);
            copper.vias.extend(vias);
        }
        self.state.settle();
        Ok(undo)
    }

    fn walls(&mut self, net: NetId, watch: &dyn Watch) -> Result<Explanation> {
        let view = View::new(self.board, &self.state.copper, net, &Settings::default())?;
        let analysis = Editor::load(view.problem(), view.solution(), self.engine)?
            .analyse_watched(net, watch)?;
        let reachable = analysis.cuts.is_empty();
        Ok(Explanation::new(self, analysis, reachable, Some(Arc::new(view))))
    }

    fn plans(&mut self, walls: &Explanation, watch: &dyn Watch) -> Result<Plans> {
        let (view, analysis) = (walls.view.as_ref().ok_or_else(other_kind)?, &walls.analysis);
        let wfm_board::Plans { list, ending, .. } = wfm_board::plans(
            self.board,
            &self.state.copper,
            view,
            analysis,
            &self.locked(),
            watch,
        )?;
        let mut list: Vec<Plan> =
            list.into_iter().map(|plan| self.plan(plan, analysis.net)).collect();
        list.sort_by_key(|plan| (plan.outcome.is_err(), plan.rip.len()));
        Ok(Plans { list, ending })
    }

    fn try_set(&mut self, net: NetId, wires: &[NetId], watch: &dyn Watch) -> Result<Plan> {
        Ok(self.plan(wfm_board::try_set(self.board, &self.state.copper, net, wires, watch)?, net))
    }

    fn route(
        &mut self,
        net: NetId,
        points: &[Point],
        watch: &dyn Watch,
    ) -> Result<std::result::Result<Rewiring, String>> {
        let mut copper = self.state.copper.clone();
        if !self.is_open(net) {
            copper.rip(net);
        }
        let mut settings = Settings::default();
        settings.nets = Some(vec![net]);
        settings.through = points.iter().map(|point| point.waypoint(self.board)).collect();
        let routed = wfm_board::route(self.board, &copper, &settings, watch)?;
        Ok(match routed.open.iter().find(|open| open.net == net) {
            Some(open) => Err(format!("to pad {}", self.board.pads()[open.gaps[0][1]].name)),
            None if !self.is_no_worse(&routed.open) => {
                Err("there without cutting a pour in two".into())
            }
            None => Ok(self.towards(&routed.wiring)),
        })
    }

    fn close(&mut self, moving: bool, watch: &dyn Watch) -> Result<Rewiring> {
        let routed = wfm_board::route(self.board, &self.state.copper, &Settings::default(), watch)?;
        let (copper, open) = match self.is_no_worse(&routed.open) {
            true => (routed.wiring, routed.open),
            false => (self.state.copper.clone(), self.open().to_vec()),
        };
        Ok(self.towards(&if moving { self.make_room(copper, open, watch)? } else { copper }))
    }

    fn on_grid(
        &mut self,
        walls: Option<&Explanation>,
        look: &mut dyn FnMut(&Editor),
    ) -> Result<()> {
        if let Some(view) = walls.and_then(|walls| walls.view.as_ref()) {
            look(&Editor::load(view.problem(), view.solution(), &mut NativeEngine::new())?);
        }
        Ok(())
    }
}
