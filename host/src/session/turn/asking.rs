//! The commands that only look at the board.

use serde_json::json;
use wfm_router::NetId;
use wfm_router::ripup::Ending;

use super::Turn;
use crate::desk::{Plan, Plans, Point};
use crate::explain::{Explanation, json, words};
use crate::session::{Answer, Refusal, Reply, show};

impl Turn<'_> {
    pub(super) fn status(&self) -> Reply {
        let (terms, open) = (self.terms, self.desk.open_nets());
        let locked: Vec<NetId> = terms.net_ids().filter(|&net| self.desk.is_locked(net)).collect();
        let totals = self.desk.totals();
        let mut text = totals.sentence() + ".";
        for (heading, nets) in [("Open", &open), ("Locked", &locked)] {
            if !nets.is_empty() {
                text += &self.label(&format!("\n{heading}:"), nets);
            }
        }
        let mut facts = json!(totals);
        facts["locked"] = terms.names(&locked).into();
        Reply { text, facts }
    }

    pub(super) fn show(&mut self, net: Option<&str>, window: Option<[Point; 2]>) -> Answer {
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

    pub(super) fn explain(&mut self, net: NetId, planned: bool) -> Result<Explanation, Refusal> {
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

    pub(super) fn try_set(&mut self, net: NetId, wires: &[NetId]) -> Result<Plan, Refusal> {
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

    pub(super) fn score(&mut self, net: NetId, wires: &[NetId]) -> Answer {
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
}
