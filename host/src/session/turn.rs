//! What each command does.

use serde_json::{Value, json};
use wfm_router::ripup::Ending;
use wfm_router::{NetId, Watch};

use super::command::{self, Command, as_word};
use super::history::{Change, Step};
use super::{Answer, Memory, Refusal, Reply, show};
use crate::desk::{Desk, Plan, Plans, Point, Rewiring, Terms};
use crate::explain::words::{self, count};
use crate::explain::{Explanation, json};

/// Points of one rough route.
const POINTS: usize = 1000;

/// A session, for the length of one command.
pub(super) struct Turn<'t> {
    pub(super) terms: &'t Terms,
    pub(super) desk: &'t mut dyn Desk,
    pub(super) memory: &'t mut Memory,
    pub(super) watch: &'t dyn Watch,
}

/// The totals that `route --json` has too.
pub(super) fn totals(desk: &dyn Desk, terms: &Terms) -> Value {
    let (open, amount) = (desk.open_nets(), desk.wiring().amount(terms));
    let mut totals = json!({
        "nets": terms.net_count(),
        "routed": terms.net_count() - open.len(),
        "unrouted": terms.names(&open),
        "length": Terms::number(amount.length),
        "vias": amount.vias,
    });
    if terms.board().is_some() {
        totals["unit"] = "mm".into();
        totals["open_connections"] =
            open.iter().map(|&net| desk.air_wires(net).len()).sum::<usize>().into();
    }
    totals
}

impl Turn<'_> {
    pub(super) fn take(mut self, command: &Command) -> Answer {
        let terms = self.terms;
        match command {
            Command::Status => Ok(self.status()),
            Command::Show { net, window } => self.show(net.as_deref(), *window),
            Command::Walls { net } | Command::Explain { net } => {
                let planned = matches!(command, Command::Explain { .. });
                let mut explanation = self.explain(terms.find(net)?, planned)?;
                explanation.plans.take_if(|_| !planned);
                Ok(Reply { text: explanation.text(terms), facts: explanation.json(terms) })
            }
            Command::Score { net, wires } => self.score(terms.find(net)?, &self.find_all(wires)?),
            Command::Fix { net, moving } => {
                let moving = moving.as_deref().map(|wires| self.find_all(wires)).transpose()?;
                self.fix(terms.find(net)?, moving)
            }
            Command::Auto => self.close("auto", true),
            Command::Lee => self.close("lee", false),
            Command::Route { net, through } => self.route(terms.find(net)?, through),
            Command::Rip { nets } => self.rip(&self.find_all(nets)?),
            Command::Lock { nets } => self.lock(&self.find_all(nets)?, true),
            Command::Unlock { nets } => self.lock(&self.find_all(nets)?, false),
            Command::Undo => self.travel(Step::Undo),
            Command::Redo => self.travel(Step::Redo),
            Command::Help => Ok(Reply::says(command::help())),
            Command::Load | Command::Save { .. } | Command::Quit => Ok(Reply::says("")),
        }
    }

    /// In file order, each once.
    fn find_all(&self, names: &[String]) -> Result<Vec<NetId>, Refusal> {
        let mut nets =
            names.iter().map(|name| self.terms.find(name)).collect::<Result<Vec<_>, _>>()?;
        nets.sort_unstable();
        nets.dedup();
        Ok(nets)
    }

    /// What a search found, unless it was cut short.
    fn unless_stopped<T>(&self, found: T) -> Result<T, Refusal> {
        if self.watch.should_stop() {
            Err(Refusal::unmet("stopped; the board is unchanged"))
        } else {
            Ok(found)
        }
    }

    fn unless_locked(&self, nets: &[NetId]) -> Result<(), Refusal> {
        match nets.iter().find(|&&net| self.desk.is_locked(net)) {
            Some(&net) => {
                Err(format!("net {} is locked; unlock it first", self.terms.net(net)).into())
            }
            None => Ok(()),
        }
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

    fn label(&self, verb: &str, nets: &[NetId]) -> String {
        nets.iter().fold(verb.into(), |label, &net| label + " " + &as_word(self.terms.name(net)))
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
            many => format!("{} are open.", count(many, "net")),
        };
        Reply { text: format!("{text} {open}"), facts: totals(self.desk, self.terms) }
    }

    fn status(&self) -> Reply {
        let (terms, open) = (self.terms, self.desk.open_nets());
        let locked: Vec<NetId> = terms.net_ids().filter(|&net| self.desk.is_locked(net)).collect();
        let (nets, amount) = (terms.net_count(), terms.amount(self.desk.wiring().amount(terms)));
        let mut text = format!("{} of {} routed; {amount}.", nets - open.len(), count(nets, "net"));
        for (heading, nets) in [("Open", &open), ("Locked", &locked)] {
            if !nets.is_empty() {
                text += &self.label(&format!("\n{heading}:"), nets);
            }
        }
        let mut facts = totals(self.desk, terms);
        facts["locked"] = terms.names(&locked).into();
        Reply { text, facts }
    }

    fn show(&mut self, net: Option<&str>, window: Option<[Point; 2]>) -> Answer {
        let terms = self.terms;
        window.iter().flatten().try_for_each(|&corner| terms.within(corner).map(drop))?;
        let mut net = net.map(|name| terms.find(name)).transpose()?;
        // A board has a grid only as some net sees it.
        if terms.board().is_some() {
            net = net.or(self.desk.open_nets().first().copied()).or(terms.net_ids().next());
        }
        let walls = net.map(|net| self.explain(net, false)).transpose()?;
        let mut picture = Err("the board has no nets to show".to_owned());
        self.desk.on_grid(walls.as_ref(), &mut |editor| {
            picture = show::show(editor, terms, walls.as_ref(), window)
        })?;
        Ok(Reply::says(picture?))
    }

    fn explain(&mut self, net: NetId, planned: bool) -> Result<Explanation, Refusal> {
        let known = self.memory.explanation.take().filter(|known| known.analysis.net == net);
        let mut explanation = known.map_or_else(|| self.desk.walls(net, self.watch), Ok)?;
        if planned && explanation.plans.is_none() {
            explanation.plans = Some(match self.desk.is_open(net) {
                true => self.desk.plans(&explanation, self.watch)?,
                false => Plans { list: Vec::new(), ending: Ending::Found },
            });
        }
        self.memory.explanation = Some(self.unless_stopped(explanation.clone())?);
        Ok(explanation)
    }

    fn try_set(&mut self, net: NetId, wires: &[NetId]) -> Result<Plan, Refusal> {
        self.unless_locked(wires)?;
        if wires.contains(&net) {
            return Err(format!(
                "{} is the net to route; name the wires in its way",
                self.terms.net(net)
            )
            .into());
        }
        let plan = self.desk.try_set(net, wires, self.watch)?;
        self.unless_stopped(plan)
    }

    fn score(&mut self, net: NetId, wires: &[NetId]) -> Answer {
        let (terms, analysis) = (self.terms, self.explain(net, false)?.analysis);
        let scores = analysis.cuts.iter().map(|cut| cut.score(wires));
        let Some([source, target]) = scores.min_by_key(|[a, b]| a.p().min(b.p())) else {
            return Err(format!(
                "nothing walls {} in, so there is no separator to score",
                terms.net(net)
            )
            .into());
        };
        let plan = analysis.admits(wires).then(|| self.try_set(net, wires)).transpose()?;
        let outcome =
            match plan.as_ref().map(|plan| (plan.outcome.is_ok(), words::plan(terms, plan).1)) {
                None => "That cannot work.".into(),
                Some((true, effect)) => format!("It was tried, and works: {effect}."),
                Some((false, effect)) => {
                    format!("That might work with rough routes, but as it was tried it {effect}.")
                }
            };
        let [on_source, on_target] =
            [source, target].map(|s| format!("P = {} (N {}, L {})", s.p(), s.n, s.l));
        Ok(Reply {
            text: format!(
                "Moving {} gives {on_source} on AS and {on_target} on BS. {outcome}",
                terms.nets(wires)
            ),
            facts: json!({
                "source": json::score(source),
                "target": json::score(target),
                "plan": plan.map(|plan| json::plan(terms, &plan)),
            }),
        })
    }

    fn fix(&mut self, net: NetId, moving: Option<Vec<NetId>>) -> Answer {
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

    fn close(&mut self, verb: &str, moving: bool) -> Answer {
        let open = self.desk.open_nets();
        let wiring = self.desk.close(moving, self.watch)?;
        let mut moved: Vec<NetId> = wiring.iter().map(|&(net, _)| net).collect();
        moved.retain(|net| open.binary_search(net).is_err());
        self.rewire(verb, &[], self.unless_stopped(wiring)?)?;
        let closed = count(open.len().saturating_sub(self.desk.open_nets().len()), "net");
        let others = if moved.is_empty() { "nothing".into() } else { count(moved.len(), "other") };
        let mut reply = self.report(format!("Routed {closed}, moving {others}."));
        reply.facts["moved"] = self.terms.names(&moved).into();
        Ok(reply)
    }

    fn route(&mut self, net: NetId, through: &[Point]) -> Answer {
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

    fn rip(&mut self, nets: &[NetId]) -> Answer {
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

    fn lock(&mut self, nets: &[NetId], locked: bool) -> Answer {
        let (verb, done) = if locked { ("lock", "Locked") } else { ("unlock", "Unlocked") };
        let locks = nets.iter().map(|&net| (net, locked)).collect();
        self.step(Step::Do(Change { label: self.label(verb, nets), wiring: Vec::new(), locks }))?;
        Ok(self.report(format!("{done} {}.", self.terms.nets(nets))))
    }

    fn travel(&mut self, step: Step) -> Answer {
        let (verb, done, label) = match step {
            Step::Undo => ("undo", "Undid", self.memory.history.undoable()),
            _ => ("redo", "Redid", self.memory.history.redoable()),
        };
        let text = format!("{done}: {}.", label.ok_or(format!("there is nothing to {verb}"))?);
        self.step(step)?;
        Ok(self.report(text))
    }
}
