//! What each command does.

use serde_json::{Value, json};
use wfm_router::ripup::{Editor, Plan, Rewiring, Unrouted};
use wfm_router::{NetId, Pin, Watch};

use super::command::{self, Command, Point, as_word};
use super::history::{Change, Step};
use super::{Answer, Memory, Refusal, Reply, auto, show};
use crate::args::on_grid;
use crate::explain::words::{self, count};
use crate::explain::{Explanation, Terms, json};

/// Points of one rough route.
const POINTS: usize = 1000;

/// A session, for the length of one command.
pub(super) struct Turn<'t, 'e> {
    pub(super) terms: &'t Terms,
    pub(super) editor: &'t mut Editor<'e>,
    pub(super) memory: &'t mut Memory,
    pub(super) watch: &'t dyn Watch,
}

/// The totals that `route --json` has too.
pub(super) fn totals(editor: &Editor, terms: &Terms) -> Value {
    let (nets, open) = (terms.problem.nets().len(), editor.open_nets());
    let measure = editor.solution().measure(&terms.problem);
    json!({
        "nets": nets,
        "routed": nets - open.len(),
        "unrouted": terms.names(&open),
        "length": measure.length,
        "vias": measure.vias,
    })
}

impl Turn<'_, '_> {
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
            Command::Auto => self.close_many("auto", auto::fix_all),
            Command::Lee => self.close_many("lee", auto::route_all),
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

    /// The one place where the board changes.
    fn step(&mut self, step: Step, text: String) -> Answer {
        if self.watch.should_stop() {
            return Err(Refusal::stopped());
        }
        if let Some(journal) = &mut self.memory.journal {
            journal.append(&step)?;
        }
        self.memory.revision += 1;
        self.memory.explanation = None;
        self.memory.history.take(step, self.editor)?;
        Ok(self.report(text))
    }

    fn report(&self, text: String) -> Reply {
        let open = match self.editor.open_nets().len() {
            0 => "Every net is routed.".into(),
            1 => "1 net is open.".into(),
            many => format!("{} are open.", count(many, "net")),
        };
        Reply { text: format!("{text} {open}"), facts: totals(self.editor, self.terms) }
    }

    fn label(&self, verb: &str, nets: &[NetId]) -> String {
        nets.iter().fold(verb.into(), |label, &net| label + " " + &as_word(self.terms.name(net)))
    }

    fn rewire(&mut self, label: String, wiring: Rewiring, text: String) -> Answer {
        self.step(Step::Do(Change { label, wiring, locks: Vec::new() }), text)
    }

    fn status(&self) -> Reply {
        let (terms, open) = (self.terms, self.editor.open_nets());
        let locked: Vec<NetId> =
            terms.problem.net_ids().filter(|&net| self.editor.is_locked(net)).collect();
        let (nets, measure) =
            (terms.problem.nets().len(), self.editor.solution().measure(&terms.problem));
        let mut text = format!(
            "{} of {} routed; {}.",
            nets - open.len(),
            count(nets, "net"),
            terms.measure(measure)
        );
        for (heading, nets) in
            [("Open", &open), ("Locked", &locked)].into_iter().filter(|list| !list.1.is_empty())
        {
            let names: Vec<String> = nets.iter().map(|&net| as_word(terms.name(net))).collect();
            text += &format!("\n{heading}: {}", names.join(" "));
        }
        let mut facts = totals(self.editor, terms);
        facts["locked"] = terms.names(&locked).into();
        Reply { text, facts }
    }

    fn show(&mut self, net: Option<&str>, window: Option<[Point; 2]>) -> Answer {
        let net = net.map(|name| self.terms.find(name)).transpose()?;
        let explanation = net.map(|net| self.explain(net, false)).transpose()?;
        let subject =
            explanation.as_ref().map(|known| (known.analysis.net, known.analysis.cuts.first()));
        let corners = window.map(|corners| self.points(&corners)).transpose()?;
        let window = corners.map(|corners| [corners[0].cell(), corners[1].cell()]);
        Ok(Reply::says(show::show(self.editor, self.terms, subject, window)?))
    }

    fn points(&self, points: &[Point]) -> Result<Vec<Pin>, Refusal> {
        if points.len() > POINTS {
            return Err(format!("that is past the limit of {POINTS} points; give fewer").into());
        }
        let checked = |&point: &Point| {
            on_grid("the point", point.into(), self.terms.problem.size()).map(|()| point.into())
        };
        Ok(points.iter().map(checked).collect::<Result<_, _>>()?)
    }

    fn explain(&mut self, net: NetId, planned: bool) -> Result<Explanation, Refusal> {
        let known = self.memory.explanation.take().filter(|known| known.analysis.net == net);
        let mut explanation = known.map_or_else(|| Explanation::of(self.editor, net), Ok)?;
        if planned {
            explanation.plan(self.editor, self.watch)?;
        }
        if self.watch.should_stop() {
            return Err(Refusal::stopped());
        }
        Ok(self.memory.explanation.insert(explanation).clone())
    }

    fn unless_locked(&self, nets: &[NetId]) -> Result<(), Refusal> {
        match nets.iter().find(|&&net| self.editor.is_locked(net)) {
            Some(&net) => {
                Err(format!("net {} is locked; unlock it first", self.terms.net(net)).into())
            }
            None => Ok(()),
        }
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
        let plan = self.editor.try_set(net, wires, self.watch)?;
        if self.watch.should_stop() { Err(Refusal::stopped()) } else { Ok(plan) }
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
        let outcome = match plan.as_ref().map(|plan| (plan.rewiring(), words::plan(terms, plan).1))
        {
            None => "That cannot work.".into(),
            Some((Some(_), effect)) => format!("Tried, it works: {effect}."),
            Some((None, effect)) => format!("That could work, but by shortest paths it {effect}."),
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
        if !self.editor.is_open(net) {
            return Ok(self.report(format!("{name} is already connected.")));
        }
        let explanation = self.explain(net, true)?;
        let plans = explanation.plans.iter().flat_map(|plans| &plans.list);
        let mut verified = plans.filter(|plan| plan.rewiring().is_some());
        let plan = match (
            verified.find(|plan| moving.as_ref().is_none_or(|wires| *wires == plan.rip)),
            &moving,
        ) {
            (Some(plan), _) => plan.clone(),
            (None, Some(wires)) => self.try_set(net, wires)?,
            (None, None) => {
                let verdict = explanation.verdict(terms).unwrap_or_default();
                return Err(Refusal::unmet(format_args!("cannot fix {name}. {verdict}")));
            }
        };
        let effect = words::plan(terms, &plan).1;
        let Some(wiring) = plan.rewiring() else {
            return Err(Refusal::unmet(format_args!(
                "moving {} {effect}; try other wires",
                terms.nets(&plan.rip)
            )));
        };
        let moved = if plan.rip.is_empty() { "nothing".into() } else { terms.nets(&plan.rip) };
        let text = format!("Routed {name}, moving {moved}: {effect}.");
        let mut reply = self.rewire(self.label("fix", &[net]), wiring.clone(), text)?;
        reply.facts["moved"] = terms.names(&plan.rip).into();
        Ok(reply)
    }

    fn close_many(&mut self, label: &str, work: auto::Work) -> Answer {
        let open = self.editor.open_nets();
        let wiring = auto::as_one(self.editor, self.watch, work)?;
        if self.watch.should_stop() {
            return Err(Refusal::stopped());
        }
        if wiring.is_empty() {
            return Ok(self.report("Nothing was routed.".into()));
        }
        let moved: Vec<NetId> = wiring
            .iter()
            .map(|&(net, _)| net)
            .filter(|net| open.binary_search(net).is_err())
            .collect();
        self.rewire(label.into(), wiring, String::new())?;
        let closed = count(open.len() - self.editor.open_nets().len(), "net");
        let others = if moved.is_empty() { "nothing".into() } else { count(moved.len(), "other") };
        let mut reply = self.report(format!("Routed {closed}, moving {others}."));
        reply.facts["moved"] = self.terms.names(&moved).into();
        Ok(reply)
    }

    fn route(&mut self, net: NetId, through: &[Point]) -> Answer {
        let (terms, name, points) = (self.terms, self.terms.net(net), self.points(through)?);
        if !self.editor.is_open(net) {
            if points.is_empty() || terms.problem.net(net).pins.len() < 2 {
                return Ok(self.report(format!("{name} is already connected.")));
            }
            self.unless_locked(&[net])?;
        }
        let unmet = |obstacle: String, remedy: &str| {
            Refusal::unmet(format_args!(
                "cannot route {name}: no free path leads {obstacle}; {remedy}"
            ))
        };
        let wiring =
            self.editor.route_through(net, &points, self.watch).map_err(
                |unrouted| match unrouted {
                    Unrouted::Engine(error) => error.into(),
                    Unrouted::Pin(pin) if points.is_empty() => {
                        unmet(format!("to {}", terms.pin(net, pin)), "explain it to see why")
                    }
                    Unrouted::Pin(pin) => unmet(
                        format!("on to {}", terms.pin(net, pin)),
                        "move the points, or a wire in the way",
                    ),
                    Unrouted::Point(index) => unmet(
                        format!("near {}", terms.place(points[index])),
                        "move that point, or a wire in the way",
                    ),
                    _ => Refusal::stopped(),
                },
            )?;
        if !wiring.is_empty() {
            self.rewire(self.label("route", &[net]), wiring, String::new())?;
        }
        let measure = self.editor.solution().measure_net(&terms.problem, net);
        Ok(self.report(format!("Routed {name}: {}.", terms.measure(measure))))
    }

    fn rip(&mut self, nets: &[NetId]) -> Answer {
        self.unless_locked(nets)?;
        let wired: Vec<NetId> = nets
            .iter()
            .copied()
            .filter(|&net| !self.editor.solution().paths(net).is_empty())
            .collect();
        if wired.is_empty() {
            return Ok(self.report("There is no wiring to rip up.".into()));
        }
        let wiring = wired.iter().map(|&net| (net, Vec::new())).collect();
        self.rewire(
            self.label("rip", &wired),
            wiring,
            format!("Ripped up {}.", self.terms.nets(&wired)),
        )
    }

    fn lock(&mut self, nets: &[NetId], locked: bool) -> Answer {
        let (verb, done) = if locked { ("lock", "Locked") } else { ("unlock", "Unlocked") };
        let locks = nets.iter().map(|&net| (net, locked)).collect();
        let change = Change { label: self.label(verb, nets), wiring: Vec::new(), locks };
        self.step(Step::Do(change), format!("{done} {}.", self.terms.nets(nets)))
    }

    fn travel(&mut self, step: Step) -> Answer {
        let (verb, done, label) = match step {
            Step::Undo => ("undo", "Undid", self.memory.history.undoable()),
            _ => ("redo", "Redid", self.memory.history.redoable()),
        };
        let text = format!("{done}: {}.", label.ok_or(format!("there is nothing to {verb}"))?);
        self.step(step, text)
    }
}
