//! An explanation as JSON, for scripts and for the workbench.

use serde_json::{Value, json};
use wfm_router::Pin;
use wfm_router::ripup::{Cut, Ending, Plan, Score, Trial};

use super::{Explanation, Terms, words};
use crate::session::Point;

pub(crate) fn score(score: Score) -> Value {
    json!({"n": score.n, "l": score.l, "p": score.p()})
}

pub(crate) fn plan(terms: &Terms, plan: &Plan) -> Value {
    let (title, effect) = words::plan(terms, plan);
    let wiring = plan.rewiring().into_iter().flatten();
    let wiring = wiring.map(|(net, paths)| json!({"name": terms.name(*net), "paths": paths}));
    let mut value = json!({
        "rip": terms.names(&plan.rip),
        "verified": plan.rewiring().is_some(),
        "title": title,
        "effect": effect,
    });
    match plan.outcome {
        Trial::Verified { length, vias, .. } => {
            value["added_length"] = length.into();
            value["added_vias"] = vias.into();
        }
        Trial::Stuck(net) => value["stuck"] = terms.name(net).into(),
    }
    value["wiring"] = wiring.collect();
    value
}

impl Explanation {
    /// `separators` and `wires` repeat those of the first cut, which for two pins is the only one.
    pub(crate) fn json(&self, terms: &Terms) -> Value {
        let cuts: Vec<Value> = self.analysis.cuts.iter().map(|cut| self.cut(terms, cut)).collect();
        let first =
            |key: &str, otherwise: Value| cuts.first().map_or(otherwise, |cut| cut[key].clone());
        let mut value = json!({
            "net": terms.name(self.analysis.net),
            "connected": self.connected,
            "reachable": self.reachable,
            "summary": self.summary(terms),
            "separators": first("separators", json!({"source": [], "target": []})),
            "wires": first("wires", json!([])),
            "cuts": cuts,
        });
        if let Some(plans) = &self.plans {
            let listed = plans.list.iter().filter(|_| !self.connected);
            value["plans"] = listed.map(|each| plan(terms, each)).collect();
            value["search"] = json!(match plans.ending {
                Ending::Found => "found",
                Ending::Fixed | Ending::NoRoom | Ending::Locked => "impossible",
                Ending::Stopped => "stopped",
                _ => "limit",
            });
            value["verdict"] = self.verdict(terms).into();
        }
        value
    }

    fn cut(&self, terms: &Terms, cut: &Cut) -> Value {
        let points = |pins: &[Pin]| pins.iter().map(|&pin| Point::from(pin)).collect::<Vec<_>>();
        let wires = cut.wires.iter().map(|wire| {
            json!({
                "net": terms.name(wire.net),
                "source": score(wire.source),
                "target": score(wire.target),
                "touched_by_both": wire.touched_by_both,
                "locked": self.locked.contains(&wire.net),
                "note": self.note(wire),
            })
        });
        let fixed = cut.fixed.as_ref().map(|wall| {
            let pins = wall
                .pins
                .iter()
                .map(|&(net, pin)| json!({"net": terms.name(net), "pin": Point::from(pin)}));
            json!({"cells": wall.cells, "blocks": wall.blocks, "pins": pins.collect::<Value>()})
        });
        json!({
            "title": self.title(terms, cut),
            "summary": self.about(terms, cut),
            "pins": {"source": points(&cut.source.pins), "target": points(&cut.target.pins)},
            "separators": {"source": cut.source.separator, "target": cut.target.separator},
            "wires": wires.collect::<Value>(),
            "fixed": fixed,
        })
    }
}
