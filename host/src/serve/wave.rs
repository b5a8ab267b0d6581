//! One wave for the machine view, run on the actors and read off the emulator's monitor.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use wfm_board::{Settings, View};
use wfm_emulator::{Phase, Replay, Step, Time};
use wfm_mapping::{Array, Mapping, PeId};
use wfm_router::engine::{Until, WaveEngine};
use wfm_router::{Cell, LayerSet, NetId, Problem, Size, Solution};

use super::Server;
use super::view::{self, Snapshot};
use crate::args::free_cells;
use crate::design::Design;
use crate::desk::{Point, Wiring};
use crate::explain::{locate, position};
use crate::failure::{Failure, Result};
use crate::workload::array_on;

/// The page holds every cell of the wave, and draws links only between few enough PEs.
const CELLS: usize = 4_000_000;
const LINKED_PES: usize = 4096;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Request {
    mapping: String,
    /// The wave runs from this net's first pin to the next that it meets, its own wiring lifted.
    net: Option<String>,
    /// Or else from here until it dies.
    from: Option<Point>,
}

#[derive(Serialize)]
struct Generation {
    cells: Vec<i32>,
    load: Vec<usize>,
    bytes: Vec<usize>,
    multiplicity: usize,
    utilization: f64,
    time_s: Time,
}

struct Wave {
    title: String,
    sources: Vec<Cell>,
    targets: Vec<Cell>,
    layers: LayerSet,
}

pub(super) fn record(server: &Server, board: &Snapshot, request: &Request) -> Result<Value> {
    let terms = &board.terms;
    let net = request.net.as_deref().map(|name| terms.find(name)).transpose()?;
    let mut seen = None;
    let (problem, wiring, seen) = stage(board, net, &mut seen)?;
    let size = problem.size();
    if size.cells() > CELLS {
        return Err(format!(
            "the machine view's limit is {CELLS} cells; use wfm wave for this grid"
        )
        .into());
    }
    let (mapping, hardware) = (mapping(server, &request.mapping)?, &server.hardware);
    let array = array_on(size, &mapping)?;
    let wave = match (net, request.from) {
        (Some(net), None) => of_net(problem, net, terms.net(net))?,
        (None, Some(from)) => {
            from_point(problem, position(terms, seen, terms.within(from)?), terms.place(from))?
        }
        _ => return Err(Failure::new("give either net or from")),
    };

    let mut machine = hardware.machine_under(mapping.clone()).recording();
    let mut replay = Replay::new(mapping.clone(), hardware.description.clone());
    let mut rules = problem.load_into(&mut machine, &wiring)?;
    (rules.along_x, rules.along_y) =
        (rules.along_x.and(wave.layers), rules.along_y.and(wave.layers));
    replay.feed(&machine.take_recording()?)?;
    machine.seed(&wave.sources, &wave.targets, rules)?;
    machine.expand(Until::Contact)?;
    let recording = machine.take_recording()?;
    let path = machine.contacts()?.first().map(|&met| machine.trace(met)).transpose()?;

    // The sources are generation 0, whose time is that of seeding. A last step may label nothing.
    let (mut fronts, mut generations) = (recording.fronts(), Vec::<Generation>::new());
    replay.observe(&recording, |step| {
        if (generations.is_empty() || step.phase == Phase::Label)
            && let Some(front) = fronts.next()
            && front.cells().len() > 0
        {
            generations.push(generation(step, &front.cells().collect::<Vec<_>>(), &array));
        }
    })?;
    let time_s: f64 = generations.iter().map(|each| each.time_s.seconds()).sum();
    let active: f64 = generations.iter().map(|each| each.time_s.seconds() * each.utilization).sum();
    let multiplicity: usize = generations.iter().map(|each| each.multiplicity).sum();
    let owners = (0..size.height()).flat_map(|y| (0..size.width()).map(move |x| (x, y)));
    Ok(json!({
        "title": wave.title,
        "mapping": mapping.to_string(),
        "pes": array.pes(),
        "columns": array.shape().0,
        "links": links(&array, size),
        "owners": owners.map(|(x, y)| array.owner(x, y)).collect::<Vec<_>>(),
        "grid": view::grid(terms, seen, size),
        "path": path.into_iter().flatten().map(|cell| locate(terms, seen, cell)).collect::<Vec<_>>(),
        "multiplicity_mean": multiplicity as f64 / generations.len() as f64,
        "utilization": if time_s > 0.0 { active / time_s } else { 0.0 },
        "time_s": time_s,
        "link_bytes": replay.report().link_bytes,
        "generations": generations,
    }))
}

/// A page may not name a file, so the only table is the one that the command line gave.
fn mapping(server: &Server, name: &str) -> Result<Mapping> {
    if name == server.hardware.mapping.to_string() {
        return Ok(server.hardware.mapping.clone());
    }
    if name.trim().to_lowercase().starts_with("table") {
        return Err(Failure::new(
            "a page cannot read a table; start wfm serve with --mapping table:FILE",
        ));
    }
    Ok(name.parse::<Mapping>()?.tiled(server.hardware.mapping.tile())?)
}

/// The grid that the wave runs on, and its wiring without that of `net`. For a real board that is a
/// view, which is kept in `seen`: the room that the net's tracks have, or else the first net's.
fn stage<'a>(
    board: &'a Snapshot,
    net: Option<NetId>,
    seen: &'a mut Option<View>,
) -> Result<(&'a Problem, Solution, Option<&'a View>)> {
    match (&board.terms.design, board.wiring.clone()) {
        (Design::Grid(problem), Wiring::Grid(mut wiring)) => {
            net.into_iter().for_each(|net| drop(wiring.replace(net, Vec::new())));
            Ok((problem, wiring, None))
        }
        (Design::Board(real), Wiring::Board(mut copper)) if !real.nets().is_empty() => {
            net.into_iter().for_each(|net| copper.rip(net));
            let view = seen.insert(View::new(
                real,
                &copper,
                net.unwrap_or(NetId::new(0)),
                &Settings::default(),
            )?);
            Ok((view.problem(), view.solution().clone(), Some(view)))
        }
        _ => Err(Failure::new("a board without nets has no grid for a wave")),
    }
}

fn of_net(problem: &Problem, id: NetId, name: String) -> Result<Wave> {
    let (net, size) = (problem.net(id), problem.size());
    let first = net.pins.first().ok_or(format!("{name} has no pins; pick another net"))?;
    let module = net.joined.iter().find(|group| group.contains(&0)).into_iter().flatten();
    let sources =
        module.map(|&pin| &net.pins[pin]).chain([first]).flat_map(|pin| pin.cells(size)).collect();
    Ok(Wave {
        title: format!("The wave of {name}"),
        sources,
        targets: net.pin_cells(size).collect(),
        layers: net.layers,
    })
}

fn from_point(problem: &Problem, from: wfm_router::Pin, place: String) -> Result<Wave> {
    let blocked = |_| format!("{place} is on a block; pick a free cell");
    let sources = free_cells("the point", from, problem).map_err(blocked)?;
    Ok(Wave {
        title: format!("A wave from {place}"),
        sources,
        targets: Vec::new(),
        layers: LayerSet::ALL,
    })
}

fn generation(step: &Step, front: &[Cell], array: &Array) -> Generation {
    let mut load: BTreeMap<PeId, usize> =
        step.labelled.iter().map(|&(pe, cells)| (pe, cells as usize)).collect();
    if step.phase != Phase::Label {
        load.clear();
        front.iter().for_each(|cell| *load.entry(array.owner(cell.x, cell.y)).or_default() += 1);
    }
    let mut cells = front.to_vec();
    cells.sort_unstable();
    Generation {
        cells: cells.into_iter().flat_map(<[i32; 3]>::from).collect(),
        multiplicity: load.values().copied().max().unwrap_or(0),
        load: load.into_iter().flat_map(|(pe, cells)| [pe.index(), cells]).collect(),
        bytes: step
            .messages
            .iter()
            .flat_map(|&(from, to, bytes)| [from.index(), to.index(), bytes as usize])
            .collect(),
        utilization: step.utilization(array.pes()),
        time_s: step.duration,
    }
}

/// Each pair of PEs that own neighbouring positions, with the step from the first to the second.
fn links(array: &Array, size: Size) -> BTreeSet<(PeId, PeId, i32, i32)> {
    let mut links = BTreeSet::new();
    for Cell { x, y, .. } in
        size.whole().cells().take_while(|cell| cell.layer == 0 && array.pes() <= LINKED_PES)
    {
        for (dx, dy) in [(1, 0), (0, 1)] {
            if size.contains(Cell::new(x + dx, y + dy, 0)) {
                links.insert((array.owner(x, y), array.owner(x + dx, y + dy), dx, dy));
            }
        }
    }
    links.retain(|(from, to, ..)| from != to);
    links
}
