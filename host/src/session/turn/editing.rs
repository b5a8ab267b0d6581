//! The commands that change the board.

use serde_json::json;
use wfm_router::NetId;

use super::Turn;
use crate::desk::{Plan, Point, Rewiring};
use crate::explain::words;
use crate::report::text::counted;
use crate::session::history::{Change, Step};
use crate::session::{Answer, Refusal, Reply};

/// Points of one rough route.
const POINTS: usize = 1000;

impl Turn<'_> {
    pub(super) fn fix(&mut self, net: NetId, moving: Option<Vec<NetId>>) -> Answer {
        let (terms, name) = (self.terms, self.terms.net(net));
        if !self.desk.is_open(net) {
            return Ok(self.report(format!("{name} is already connected.")));
        }
        let explanation = self.explain(net, true)?;
        let wanted = |plan: &&Plan| {
            plan.outcome.is_ok() && moving.as_ref().is_none_or(|wires| *wires == plan.rip)
        };
        let plan =
            match (explanation.plans.iter().flat_map(|plans| &plans.list).find(wanted), &moving) {
                (Some(plan), _) => plan.clone(),
                (None, Some(wires)) => self.try_set(net, wires)?,
                (None, None) => {
                    let verdict = explanation.verdict(terms).unwrap_or_default();
                    return Err(Refusal::unmet(format_args!("cannot fix {name}. {verdict}")));
                }
            };
        let effect = words::plan(terms, &plan).1;
        let moved = if plan.rip.is_empty() { "nothing".into() } else { terms.nets(&plan.rip) };
        let (wiring, _) = plan.outcome.map_err(|_| {
            Refusal::unmet(format_args!("moving {moved} {effect}; try other wires"))
        })?;
        self.rewire("fix", &[net], wiring)?;
        let mut reply = self.report(format!("Routed {name}, moving {moved}: {effect}."));
        reply.facts["moved"] = terms.names(&plan.rip).into();
        Ok(reply)
    }

    pub(super) fn close(&mut self, verb: &str, moving: bool) -> Answer {
        let open = self.desk.open_nets();
        let wiring = self.desk.close(moving, self.watch)?;
        let mut moved: Vec<NetId> = wiring.iter().map(|&(net, _)| net).collect();
        moved.retain(|net| open.binary_search(net).is_err());
        self.rewire(verb, &[], self.unless_stopped(wiring)?)?;
        let closed = counted(open.len().saturating_sub(self.desk.open_nets().len()), "net");
        let others =
            if moved.is_empty() { "nothing".into() } else { counted(moved.len(), "other") };
        let mut reply = self.report(format!("Routed {closed}, moving {others}."));
        reply.facts["moved"] = self.terms.names(&moved).into();
        Ok(reply)
    }

    pub(super) fn route(&mut self, net: NetId, through: &[Point]) -> Answer {
        let (terms, name) = (self.terms, self.terms.net(net));
        if through.len() > POINTS {
            return Err(format!("that is past the limit of {POINTS} points; give fewer").into());
        }
        through.iter().try_for_each(|&point| terms.within(point).map(drop))?;
        if !self.desk.is_open(net) {
            if through.is_empty() || terms.pins(net) < 2 {
                return Ok(self.report(format!("{name} is already connected.")));
            }
            self.unless_locked(&[net])?;
        }
        let found = self.desk.route(net, through, self.watch)?;
        let wiring = self.unless_stopped(found)?.map_err(|obstacle| {
            let remedy = if through.is_empty() {
                "explain it to see why"
            } else {
                "move the points, or a wire in the way"
            };
            Refusal::unmet(format_args!(
                "cannot route {name}: no free path leads {obstacle}; {remedy}"
            ))
        })?;
        self.rewire("route", &[net], wiring)?;
        Ok(self.report(format!(
            "Routed {name}: {}.",
            terms.amount(self.desk.wire(net).amount(terms, net))
        )))
    }

    pub(super) fn rip(&mut self, nets: &[NetId]) -> Answer {
        self.unless_locked(nets)?;
        let mut wiring: Rewiring =
            nets.iter().map(|&net| (net, self.desk.wire(net).ripped())).collect();
        wiring.retain(|(net, left)| *left != self.desk.wire(*net));
        let wired: Vec<NetId> = wiring.iter().map(|&(net, _)| net).collect();
        self.rewire("rip", &wired, wiring)?;
        Ok(self.report(match wired.is_empty() {
            true => "There is no wiring that could be ripped up.".into(),
            false => format!("Ripped up {}.", self.terms.nets(&wired)),
        }))
    }

    pub(super) fn lock(&mut self, nets: &[NetId], locked: bool) -> Answer {
        let (verb, done) = if locked { ("lock", "Locked") } else { ("unlock", "Unlocked") };
        let locks = nets.iter().map(|&net| (net, locked)).collect();
        self.step(Step::Do(Change { label: self.label(verb, nets), wiring: Vec::new(), locks }))?;
        Ok(self.report(format!("{done} {}.", self.terms.nets(nets))))
    }

    pub(super) fn travel(&mut self, step: Step) -> Answer {
        let (verb, done, label) = match step {
            Step::Undo => ("undo", "Undid", self.memory.history.undoable()),
            _ => ("redo", "Redid", self.memory.history.redoable()),
        };
        let text = format!("{done}: {}.", label.ok_or(format!("there is nothing to {verb}"))?);
        self.step(step)?;
        Ok(self.report(text))
    }

    /// The one place where the board changes.
    fn step(&mut self, step: Step) -> Result<(), Refusal> {
        if let Some(journal) = &mut self.memory.journal {
            journal.append(&step)?;
        }
        self.memory.revision += 1;
        self.memory.explanation = None;
        Ok(self.memory.history.take(step, self.desk)?)
    }

    /// Makes a change, unless it is none.
    fn rewire(&mut self, verb: &str, nets: &[NetId], wiring: Rewiring) -> Result<(), Refusal> {
        let change = Change { label: self.label(verb, nets), wiring, locks: Vec::new() };
        if change.wiring.is_empty() { Ok(()) } else { self.step(Step::Do(change)) }
    }

    fn report(&self, text: String) -> Reply {
        let open = match self.desk.open_nets().len() {
            0 => "Every net is routed.".into(),
            1 => "1 net is open.".into(),
            many => format!("{} are open.", counted(many, "net")),
        };
        Reply { text: format!("{text} {open}"), facts: json!(self.desk.totals()) }
    }
}
