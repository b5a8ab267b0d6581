//! An explanation as JSON, for scripts and for the workbench.

use serde_json::{Value, json};
use wfm_router::ripup::{Cut, Ending, Score};
use wfm_router::{Cell, Pin};

use super::{Explanation, words};
use crate::desk::number;
use crate::desk::{Plan, Point, Terms, Wire};

pub(crate) fn score(score: Score) -> Value {
    json!({"n": score.n, "l": score.l, "p": score.p()})
}

/// `paths` as in a solution, or a board's `tracks` and `vias`.
pub(crate) fn wire(terms: &Terms, wire: &Wire) -> Value {
    let at = |point| terms.board().map(|board| Point::on_board(board, point, None));
    match wire {
        Wire::Paths(paths) => json!({ "paths": paths }),
        Wire::Copper { tracks, vias } => {
            let tracks = tracks.iter().map(|track| {
                let points: Vec<_> = track.points.iter().copied().map(at).collect();
                json!({"layer": track.layer, "width": track.width, "points": points, "filled": track.filled})
            });
            let vias = vias.iter().map(|via| json!({"at": at(via.at), "padstack": via.padstack}));
            json!({"tracks": tracks.collect::<Value>(), "vias": vias.collect::<Value>()})
        }
    }
}

pub(crate) fn plan(terms: &Terms, plan: &Plan) -> Value {
    let (title, effect) = words::plan(terms, plan);
    let mut value = json!({
        "rip": terms.names(&plan.rip),
        "verified": plan.outcome.is_ok(),
        "title": title,
        "effect": effect,
    });
    match &plan.outcome {
        Ok((rewiring, added)) => {
            value["added_length"] = number(added.length);
            value["added_vias"] = added.vias.into();
            let named = rewiring.iter().map(|(net, new)| {
                let mut entry = wire(terms, new);
                entry["name"] = terms.name(*net).into();
                entry
            });
            value["wiring"] = named.collect();
        }
        Err(net) => value["stuck"] = terms.name(*net).into(),
    }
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
        if let Some(view) = &self.view {
            value["unit"] = "mm".into();
            value["pitch"] = view.pitch().into();
            value["layers"] = terms.layers().into();
        }
        if let Some(plans) = &self.plans {
            value["plans"] = plans.list.iter().map(|each| plan(terms, each)).collect();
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
        let pins = |pins: &[Pin]| -> Vec<Point> {
            self.distinct(pins).into_iter().map(|pin| self.pin_point(terms, pin)).collect()
        };
        let cells = |cells: &[Cell]| -> Vec<Point> {
            cells.iter().map(|&cell| self.point(terms, cell)).collect()
        };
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
        let fixed = cut
            .fixed
            .as_ref()
            .map(|wall| json!({"cells": cells(&wall.cells), "things": self.things(terms, wall)}));
        json!({
            "title": self.title(cut),
            "summary": self.about(terms, cut),
            "pins": {"source": pins(&cut.source.pins), "target": pins(&cut.target.pins)},
            "separators": {"source": cells(&cut.source.separator), "target": cells(&cut.target.separator)},
            "wires": wires.collect::<Value>(),
            "fixed": fixed,
        })
    }
}
