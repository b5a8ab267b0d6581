//! The board, as the page draws it. `workbench/types.d.ts` describes these documents.

use std::sync::Arc;

use axum::body::Bytes;
use serde_json::{Value, json};
use wfm_board::{Board, Shape, View};
use wfm_mapping::Mapping;
use wfm_router::ripup::Side;
use wfm_router::{Cell, Size};

use crate::design::Design;
use crate::desk::{Point, Terms, Wiring};
use crate::explain::{json, locate};
use crate::failure::Result;
use crate::session::Console;

/// The name of each example that the first screen offers, its title, and what it shows.
const EXAMPLES: [[&str; 3]; 7] = [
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
    ["rip-up/walled-pad.dsn", "A real board", "Pads and tracks from a DSN file, in millimetres."],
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
    pub(super) wiring: Wiring,
    pub(super) revision: u64,
    /// As JSON.
    pub(super) state: Bytes,
}

impl Snapshot {
    pub(super) fn of(console: &mut Console) -> Self {
        let terms = Arc::clone(&console.session.terms);
        let (wiring, nets) = console.inspect(|desk| {
            let open = desk.open_nets();
            let nets = terms.net_ids().map(|net| {
                let mut entry = json::wire(&terms, &desk.wire(net));
                entry["open"] = open.binary_search(&net).is_ok().into();
                entry["locked"] = desk.is_locked(net).into();
                entry["air"] = json!(desk.air_wires(net));
                entry
            });
            (desk.wiring(), nets.collect::<Value>())
        });
        let [undo, redo] = console.session.undo_and_redo();
        let measure = terms.amount(wiring.amount(&terms));
        let state = json!({ "nets": nets, "measure": measure, "undo": undo, "redo": redo });
        Self {
            terms,
            wiring,
            revision: console.session.revision(),
            state: state.to_string().into(),
        }
    }

    /// What never changes.
    pub(super) fn problem(&self, mapping: &Mapping) -> Value {
        let terms = &self.terms;
        let mut value = match &terms.design {
            Design::Board(board) => real_shapes(board, &self.wiring),
            Design::Grid(problem) => {
                let pins = problem
                    .nets()
                    .iter()
                    .map(|net| net.pins.iter().map(|&pin| Point::from(pin)).collect::<Vec<_>>());
                json!({
                    "extent": [0, 0, problem.size().width() - 1, problem.size().height() - 1],
                    "blocks": problem.blocks().iter().map(|block| json!([block.low(), block.high()])).collect::<Value>(),
                    "pins": pins.collect::<Vec<_>>(),
                    "board": null,
                })
            }
        };
        value["name"] = terms.file.as_str().into();
        value["layers"] = terms.layers().into();
        value["nets"] = terms.net_ids().map(|net| terms.name(net)).collect();
        value["mapping"] = mapping.to_string().into();
        value
    }
}

fn real_shapes(board: &Board, wiring: &Wiring) -> Value {
    let at = |point| Point::on_board(board, point, None);
    let line = |points: &mut dyn Iterator<Item = &wfm_board::Point>| {
        points.copied().map(at).collect::<Vec<_>>()
    };
    let shape = |layer: Option<usize>, shape: &Shape| json!({"layer": layer, "points": line(&mut shape.points.iter()), "width": 2.0 * shape.radius, "filled": shape.filled});
    let pads = board.pads().iter().map(|pad| {
        let through =
            pad.shapes.len() > 1 && pad.shapes.iter().all(|other| other.1 == pad.shapes[0].1);
        let shapes = pad.shapes.iter().take(if through { 1 } else { usize::MAX });
        let shapes: Value =
            shapes.map(|(layer, own)| shape((!through).then_some(*layer), own)).collect();
        json!({"name": pad.name, "net": pad.net, "shapes": shapes})
    });
    let outline = board.outline().iter().map(|ring| {
        json!({"layer": null, "points": line(&mut ring.iter().chain(ring.first())), "width": 0, "filled": false})
    });
    let pins = board
        .nets()
        .iter()
        .map(|net| net.pads.iter().map(|&pad| at(board.pads()[pad].centre)).collect::<Vec<_>>());
    let padstacks = if let Wiring::Board(wiring) = wiring { &wiring.padstacks[..] } else { &[] };
    let area = board.bounds();
    let [low, high] = [(area.x0, area.y0), (area.x1, area.y1)].map(|corner| at(corner.into()));
    json!({
        "extent": [low.x, low.y.min(high.y), high.x, low.y.max(high.y)],
        "blocks": [],
        "pins": pins.collect::<Vec<_>>(),
        "board": {
            "y_down": low.y < high.y,
            "outline": outline.collect::<Value>(),
            "keepouts": board.keepouts().iter().map(|keepout| shape(None, &keepout.shape)).collect::<Value>(),
            "planes": board.planes().iter().map(|plane| shape(Some(plane.layer), &plane.shape)).collect::<Value>(),
            "pads": pads.collect::<Value>(),
            "padstacks": padstacks.iter().map(|padstack| 2.0 * padstack.radius()).collect::<Value>(),
        },
    })
}

/// Where the cells of a grid lie: that of the problem, or a board's `view`.
pub(super) fn grid(terms: &Terms, view: Option<&View>, size: Size) -> Value {
    let [origin, next] = [0, 1].map(|step| locate(terms, view, Cell::new(step, step, 0)));
    json!({
        "size": [size.width(), size.height()],
        "origin": [origin.x, origin.y],
        "step": [next.x - origin.x, next.y - origin.y],
        "layers": (0..size.layers()).map(|layer| locate(terms, view, Cell::new(0, 0, layer)).layer).collect::<Vec<_>>(),
    })
}

/// The free regions of the net that was last explained.
pub(super) fn regions(console: &mut Console) -> Result<Value> {
    let (terms, mut regions) = (Arc::clone(&console.session.terms), Value::Null);
    let Some(walls) =
        console.session.explanation().filter(|walls| !walls.analysis.cuts.is_empty()).cloned()
    else {
        return Ok(regions);
    };
    let (net, cuts) = (walls.analysis.net, &walls.analysis.cuts);
    console.inspect(|desk| {
        desk.on_grid(Some(&walls), &mut |editor| {
            let runs = |side: &Side| -> Value {
                let runs = editor.region(net, side).into_iter();
                runs.flat_map(|run| [run.low().x, run.high().x, run.low().y, run.low().layer])
                    .collect()
            };
            regions =
                json!({ "grid": grid(&terms, walls.view.as_deref(), editor.problem().size()) });
            regions["source"] = runs(&cuts[0].source);
            regions["targets"] = cuts.iter().map(|cut| runs(&cut.target)).collect();
        })
    })?;
    Ok(regions)
}
