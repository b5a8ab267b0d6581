//! Rip-up on a real board, in the library and in the browser, and a study of how to choose wires.

use std::collections::BTreeSet;
use std::process::Command;
use std::time::Instant;

use wfm_router::generate::Recipe;
use wfm_router::methods::{Method, Options};
use wfm_router::ripup::Editor;
use wfm_router::{NativeEngine, NetId, Problem, Size, Solution, Unwatched, format};
use wfm_tests::{Run, data, problem, repository, sandbox};

use crate::line;

/// Boards of each kind in the study, and failures taken from each.
const BOARDS: u64 = 60;
const FAILURES: usize = 5;

fn by_lee(problem: &Problem) -> Solution {
    Method::Lee
        .route(problem, &mut NativeEngine::new(), &Options::default(), &Unwatched)
        .unwrap()
        .solution
}

fn within(work: &str, milliseconds: f64, target: f64) {
    line(work, format!("{milliseconds:.1} ms"), &format!("≤ {target} ms"), milliseconds <= target);
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub(crate) fn run() {
    let path = data("lee-tm/mainboard.txt");
    let problem = problem(&path);
    let (wiring, mut engine) = (by_lee(&problem), NativeEngine::new());
    let mut editor = Editor::load(&problem, &wiring, &mut engine).unwrap();
    let open = editor.open_nets();
    let (mut separators, mut plans) = (Vec::new(), Vec::new());
    for &net in &open {
        let start = Instant::now();
        let analysis = editor.analyse(net).unwrap();
        separators.push(start.elapsed().as_secs_f64() * 1e3);
        let found = editor.plans(&analysis, &Unwatched).unwrap().best().is_some();
        plans.push(if found { start.elapsed().as_secs_f64() * 1e3 } else { f64::INFINITY });
    }
    within("mainboard: separators and scores, median", median(separators), 50.0);
    within("mainboard: those and a verified plan, median", median(plans), 500.0);

    let sandbox = sandbox!();
    sandbox.write("lee.json", format::write_solution(&problem, &wiring)).write("s", "auto");
    let run = sandbox.run_on("session --solution lee.json --script s -o out.json --json", &path);
    let checked = Run::of(sandbox.command("check").arg(&path).arg("out.json"));
    let closed = open.len() - run.json()["unrouted"].as_array().unwrap().len();
    let measured = format!("{closed} of {} in {:.2} s", open.len(), run.wall.as_secs_f64());
    line(
        "mainboard: open nets that auto closes",
        measured,
        "≥ 90%",
        closed * 10 >= open.len() * 9 && checked.status == run.status,
    );
}

/// Needs Node, Chromium, and `npm ci` in `tests/browser`.
pub(crate) fn workbench() {
    let (sandbox, path) = (sandbox!(), data("lee-tm/mainboard.txt"));
    let problem = problem(&path);
    sandbox.write("lee.json", format::write_solution(&problem, &by_lee(&problem)));
    let folder = repository("tests/browser");
    if !folder.join("node_modules").exists() {
        Run::of(Command::new("npm").arg("ci").current_dir(&folder)).exits(0);
    }
    let mut node = Command::new("node");
    node.arg(folder.join("bench.js")).arg(path).arg(sandbox.path("lee.json"));
    let times = Run::of(node.env("WFM", sandbox.command("").get_program())).exits(0).json();
    let time = |key: &str| times[key].as_f64().unwrap();
    within("mainboard: first picture", time("first_picture"), 1000.0);
    within("mainboard: script time of a frame, median", time("frame"), 16.0);
    within("mainboard: script time of a frame, worst", time("worst_frame"), 16.0);
    within("mainboard: click to separators, median", time("separators"), 200.0);
}

/// How often each way of choosing ends with the failed net and all that moved connected.
pub(crate) fn choosing() {
    let size = |side, layers| Size::new(side, side, layers).unwrap();
    let kinds = [
        ("planted, 64×64×1, 60 nets", Recipe::Planted { size: size(64, 1), nets: 60 }),
        ("planted, 48×48×2, 190 nets", Recipe::Planted { size: size(48, 2), nets: 190 }),
        (
            "random, 64×64×1, 14 nets",
            Recipe::Random { size: size(64, 1), blocks: 4, nets: 14, pins: 2 },
        ),
        (
            "random, 48×48×2, 45 nets",
            Recipe::Random { size: size(48, 2), blocks: 2, nets: 45, pins: 2 },
        ),
    ];
    println!(
        "| Boards | Failures | Any touched wire | Any that both waves touch | Highest P | Best single wire | Plans |"
    );
    for (name, recipe) in kinds {
        let mut trials = Vec::new();
        for seed in 0..BOARDS {
            let problem = recipe.generate(seed).unwrap().problem;
            let (wiring, mut engine) = (by_lee(&problem), NativeEngine::new());
            let mut editor = Editor::load(&problem, &wiring, &mut engine).unwrap();
            let open = editor.open_nets().into_iter().take(FAILURES);
            trials.extend(open.filter_map(|net| chances(&mut editor, net)));
        }
        let share = |way: usize| {
            100.0 * trials.iter().map(|trial| trial[way]).sum::<f64>() / trials.len() as f64
        };
        let shares: String = (0..5).map(|way| format!(" {:.0}% |", share(way))).collect();
        println!("| {name} | {} |{shares}", trials.len());
    }
}

/// Every touched wire is tried, so the chances of a random choice are exact. A net that fixed
/// cells cut off is left out.
fn chances(editor: &mut Editor, net: NetId) -> Option<[f64; 5]> {
    let analysis = editor.analyse(net).unwrap();
    let cut = analysis.cuts.first().filter(|cut| cut.fixed.is_none())?;
    let touched: BTreeSet<NetId> =
        cut.source.touched.iter().chain(&cut.target.touched).copied().collect();
    let works =
        |&wire: &NetId| editor.try_set(net, &[wire], &Unwatched).unwrap().rewiring().is_some();
    let working: BTreeSet<NetId> = touched.iter().copied().filter(works).collect();
    let among = |wires: Vec<NetId>| {
        wires.iter().filter(|wire| working.contains(wire)).count() as f64
            / wires.len().max(1) as f64
    };
    let highest = cut.wires.iter().map(|wire| wire.p()).max();
    Some([
        among(touched.into_iter().collect()),
        among(cut.wires.iter().filter(|wire| wire.touched_by_both).map(|wire| wire.net).collect()),
        among(
            cut.wires
                .iter()
                .filter(|wire| Some(wire.p()) == highest)
                .map(|wire| wire.net)
                .collect(),
        ),
        f64::from(!working.is_empty()),
        f64::from(editor.plans(&analysis, &Unwatched).unwrap().best().is_some()),
    ])
}
