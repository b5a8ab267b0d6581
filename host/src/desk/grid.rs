//! The desk of a grid problem: the router's [`Editor`].

use wfm_router::ripup::{self, Editor, Trial, Unrouted};
use wfm_router::{NetId, Pin, Unwatched, Watch};

use super::{Amount, Desk, Plan, Plans, Point, Rewiring, Terms, Wire, Wiring, closing, other_kind};
use crate::explain::Explanation;
use crate::failure::Result;
use crate::report::totals::Totals;

pub(super) struct GridDesk<'a> {
    pub(super) editor: Editor<'a>,
    pub(super) terms: &'a Terms,
}

fn wires(rewiring: ripup::Rewiring) -> Rewiring {
    rewiring.into_iter().map(|(net, paths)| (net, Wire::Paths(paths))).collect()
}

fn plan(plan: ripup::Plan) -> Plan {
    let outcome = match plan.outcome {
        Trial::Verified { rewiring, length, vias, .. } => {
            Ok((wires(rewiring), Amount { length: length as f64, vias }))
        }
        Trial::Stuck(net) => Err(net),
    };
    Plan { rip: plan.rip, outcome }
}

impl Desk for GridDesk<'_> {
    fn wiring(&self) -> Wiring {
        Wiring::Grid(self.editor.solution().clone())
    }

    fn wire(&self, net: NetId) -> Wire {
        Wire::Paths(self.editor.solution().paths(net).to_vec())
    }

    fn totals(&self) -> Totals {
        Totals::of_grid(self.editor.problem(), self.editor.measure(), self.open_nets())
    }

    fn is_open(&self, net: NetId) -> bool {
        self.editor.is_open(net)
    }

    fn open_nets(&self) -> Vec<NetId> {
        self.editor.open_nets()
    }

    fn air_wires(&self, net: NetId) -> Vec<[Point; 2]> {
        self.editor
            .air_wires(net)
            .into_iter()
            .map(|ends| ends.map(|end| Pin::on(end).into()))
            .collect()
    }

    fn is_locked(&self, net: NetId) -> bool {
        self.editor.is_locked(net)
    }

    fn set_locked(&mut self, net: NetId, locked: bool) {
        self.editor.set_locked(net, locked);
    }

    fn apply(&mut self, rewiring: Rewiring) -> Result<Rewiring> {
        let paths = rewiring.into_iter().map(|(net, wire)| match wire {
            Wire::Paths(paths) => Ok((net, paths)),
            Wire::Copper { .. } => Err(other_kind()),
        });
        Ok(wires(self.editor.apply(&paths.collect::<Result<Vec<_>>>()?)?))
    }

    fn walls(&mut self, net: NetId, watch: &dyn Watch) -> Result<Explanation> {
        let analysis = self.editor.analyse_watched(net, watch)?;
        let spaced = self.editor.problem().rules().via_spacing > 1;
        let reachable =
            analysis.cuts.is_empty() && (!spaced || self.editor.route(net, &Unwatched).is_ok());
        Ok(Explanation::new(self, analysis, reachable, None))
    }

    fn plans(&mut self, walls: &Explanation, watch: &dyn Watch) -> Result<Plans> {
        let plans = self.editor.plans(&walls.analysis, watch)?;
        Ok(Plans { list: plans.list.into_iter().map(plan).collect(), ending: plans.ending })
    }

    fn try_set(&mut self, net: NetId, wires: &[NetId], watch: &dyn Watch) -> Result<Plan> {
        Ok(plan(self.editor.try_set(net, wires, watch)?))
    }

    fn route(
        &mut self,
        net: NetId,
        points: &[Point],
        watch: &dyn Watch,
    ) -> Result<std::result::Result<Rewiring, String>> {
        let pins: Vec<Pin> = points.iter().map(|point| point.pin()).collect();
        Ok(match self.editor.route_through(net, &pins, watch) {
            Ok(rewiring) => Ok(wires(rewiring)),
            Err(Unrouted::Engine(error)) => return Err(error.into()),
            Err(Unrouted::Pin(pin)) => Err(format!("to pin {pin}")),
            Err(Unrouted::Point(index)) => Err(format!("near {}", self.terms.place(points[index]))),
            Err(_) => Err("to all of its pins".into()),
        })
    }

    fn close(&mut self, moving: bool, watch: &dyn Watch) -> Result<Rewiring> {
        let work = if moving { closing::fix_all } else { closing::route_all };
        Ok(wires(closing::as_one(&mut self.editor, watch, work)?))
    }

    fn on_grid(&mut self, _: Option<&Explanation>, look: &mut dyn FnMut(&Editor)) -> Result<()> {
        look(&self.editor);
        Ok(())
    }
}
