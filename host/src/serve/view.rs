//! The board, as the page draws it. `workbench/types.d.ts` describes these documents.

use std::sync::Arc;

use axum::body::Bytes;
use serde_json::{Value, json};
use wfm_mapping::Mapping;
use wfm_router::Solution;
use wfm_router::ripup::Side;

use crate::explain::Terms;
use crate::session::{Console, Point};

/// The name of each example that the first screen offers, its title, and what it shows.
const EXAMPLES: [[&str; 3]; 6] = [
    [
        "rip-up/computer.toml",
        "A small computer",
        "Start here: two layers, and five nets that Lee's method left open.",
    ],
    ["rip-up/one-wall.toml", "A wall of one wire", "The simplest failure, and its cure."],
    ["rip-up/two-walls.toml", "A wall of two wires", "Neither is enough to move on its own."],
    [
        "rip-up/useless-wire.toml",
        "A useless rip-up",
        "One wire in the way has P = 0: it needs its place back.",
    ],
    [
        "rip-up/either-order.toml",
        "Failing in either order",
        "Two nets that need a rough route from you.",
    ],
    [
        "layout-a.toml",
        "Like the paper's layout (a)",
        "59 nets on 128×128 cells: the size that the machine was built for.",
    ],
];

pub(super) fn examples() -> Value {
    EXAMPLES
        .iter()
        .map(|[name, title, about]| json!({ "name": name, "title": title, "about": about }))
        .collect()
}

/// One state of the board.
pub(super) struct Snapshot {
    pub(super) terms: Arc<Terms>,
    pub(super) wiring: Solution,
    pub(super) revision: u64,
    /// As JSON.
    pub(super) state: Bytes,
}

impl Snapshot {
    pub(super) fn of(console: &mut Console) -> Self {
        let terms = Arc::clone(&console.session.terms);
        let (wiring, nets) = console.inspect(|editor| {
            let nets = terms.problem.net_ids().map(|net| {
                json!({
                    "paths": editor.solution().paths(net),
                    "open": editor.is_open(net),
                    "locked": editor.is_locked(net),
                    "air": editor.air_wires(net),
                })
            });
            (editor.solution().clone(), nets.collect::<Value>())
        });
        let [undo, redo] = console.session.undo_and_redo();
        let measure = terms.measure(wiring.measure(&terms.problem));
        let state = json!({ "nets": nets, "measure": measure, "undo": undo, "redo": redo });
        Self {
            terms,
            wiring,
            revision: console.session.revision(),
            state: state.to_string().into(),
        }
    }
}

/// What never changes.
pub(super) fn problem(terms: &Terms, mapping: &Mapping) -> Value {
    let (problem, size) = (&terms.problem, terms.problem.size());
    let nets = problem.nets().iter().map(|net| {
        json!({ "name": net.name, "pins": net.pins.iter().map(|&pin| Point::from(pin)).collect::<Vec<_>>() })
    });
    json!({
        "name": terms.file,
        "size": [size.width(), size.height(), size.layers()],
        "layers": (0..size.layers()).map(|layer| terms.layer(layer)).collect::<Value>(),
        "blocks": problem.blocks().iter().map(|block| json!([block.low(), block.high()])).collect::<Value>(),
        "nets": nets.collect::<Value>(),
        "mapping": mapping.to_string(),
        "board": null,
    })
}

/// The free regions of the net that was last explained.
pub(super) fn regions(console: &mut Console) -> Value {
    let Some(analysis) = console.session.explanation().map(|known| known.analysis.clone()) else {
        return Value::Null;
    };
    console.inspect(|editor| {
        let runs = |side: &Side| -> Value {
            let runs = editor.region(analysis.net, side).into_iter();
            runs.flat_map(|run| [run.low().x, run.high().x, run.low().y, run.low().layer]).collect()
        };
        json!({
            "source": analysis.cuts.first().map_or(json!([]), |cut| runs(&cut.source)),
            "targets": analysis.cuts.iter().map(|cut| runs(&cut.target)).collect::<Value>(),
        })
    })
}
