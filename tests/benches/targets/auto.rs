//! The method auto, with one set of defaults on every kind of problem.

use std::path::Path;

use serde_json::Value;
use wfm_tests::{Run, Sandbox, data, data_files, sandbox};

use crate::line;

/// Routes a problem, and holds the result against the checker.
fn route(sandbox: &Sandbox, flags: &str, problem: &Path) -> (Run, Value) {
    let run = sandbox.run_on(&format!("route --json -o s.json {flags}"), problem);
    let checked = Run::of(sandbox.command("check --json").arg(problem).arg("s.json")).json();
    let report = run.json();
    assert!(checked["legal"] == true && checked["routed"] == report["routed"], "{checked}");
    (run, report)
}

fn name(path: &Path) -> String {
    path.file_stem().unwrap().to_string_lossy().into()
}

pub(crate) fn run() {
    let sandbox = sandbox!();
    lee_tm(&sandbox);
    labyrinths(&sandbox);
    numberlink(&sandbox);
    steiner(&sandbox);
    planted(&sandbox);
}

fn lee_tm(sandbox: &Sandbox) {
    for (board, most_vias, longest) in [("mainboard", 600, 146_000), ("memboard", 330, 131_500)] {
        let (run, report) =
            route(sandbox, "--time-limit 20", &data(&format!("lee-tm/{board}.txt")));
        let [open, vias, length] = [
            report["unrouted"].as_array().unwrap().len() as u64,
            report["vias"].as_u64().unwrap(),
            report["length"].as_u64().unwrap(),
        ];
        let measured = format!("{open} open, {vias} vias, length {length}, {:.1?}", run.wall);
        let met = open == 0 && vias <= most_vias && length <= longest;
        line(board, measured, &format!("0, ≤ {most_vias}, ≤ {longest}"), met);
    }
    let mainboard = data("lee-tm/mainboard.txt");
    let (all, _) = route(sandbox, "--no-polish", &mainboard);
    let (solution, megabytes) = (sandbox.read("s.json"), all.peak_bytes / 1_000_000);
    let met = all.status == Some(0) && all.wall.as_secs_f64() <= 3.0 && megabytes < 200;
    line(
        "mainboard: first complete",
        format!("{:.2?}, {megabytes} MB", all.wall),
        "≤ 3 s, < 200 MB",
        met,
    );
    let (one, _) = route(sandbox, "--no-polish --threads 1", &mainboard);
    let gain = one.wall.as_secs_f64() / all.wall.as_secs_f64();
    let same = solution == sandbox.read("s.json");
    let measured = format!("{gain:.2}× as fast, same result: {same}");
    line("mainboard: all threads against one", measured, "≥ 0.95×, the same", same && gain >= 0.95);
}

fn labyrinths(sandbox: &Sandbox) {
    let all = data_files("labyrinth", "txt");
    let (mut lost, mut cut_off, mut slowest) = (0, 0, 0f64);
    for path in &all {
        let (run, report) = route(sandbox, "--time-limit 60", path);
        for open in report["reasons"].as_array().unwrap() {
            let proved = open["reason"].as_str().unwrap().contains("is cut off");
            *(if proved { &mut cut_off } else { &mut lost }) += 1;
        }
        slowest = slowest.max(run.wall.as_secs_f64());
    }
    let measured = format!("{lost} open, {cut_off} cut off, slowest {slowest:.1} s");
    line(&format!("{} labyrinths", all.len()), measured, "0 open", lost == 0);
}

fn numberlink(sandbox: &Sandbox) {
    let mut all = data_files("numberlink", "txt");
    all.retain(|path| !name(path).starts_with("LICENSE"));
    let failed =
        all.iter().filter(|path| route(sandbox, "--time-limit 10", path).0.status != Some(0));
    let failed: Vec<String> = failed.map(|path| name(path)).collect();
    let solved = all.len() - failed.len();
    line("numberlink", format!("{solved} of {}; not {failed:?}", all.len()), "≥ 22", solved >= 22);
}

fn steiner(sandbox: &Sandbox) {
    let optima = [(1, 2598), (2, 4135), (3, 5416), (4, 5907), (5, 7407), (10, 16_415)];
    let excess = optima.map(|(number, optimum)| {
        let (run, report) =
            route(sandbox, "--time-limit 7", &data(&format!("steiner/rc{number:02}.toml")));
        run.exits(0);
        100.0 * (report["length"].as_f64().unwrap() / f64::from(optimum) - 1.0)
    });
    let (mean, worst) = (excess.iter().sum::<f64>() / 6.0, excess.into_iter().fold(0.0, f64::max));
    let measured = format!("mean {mean:.2}%, worst {worst:.2}%");
    line("steiner: above the optimum", measured, "≤ 1.5%, ≤ 3%", mean <= 1.5 && worst <= 3.0);
}

fn planted(sandbox: &Sandbox) {
    const SEEDS: usize = 5;
    for (size, nets) in [("64x64x1", 150), ("128x128x1", 200), ("64x64x2", 350), ("48x48x4", 400)] {
        let complete = (1..=SEEDS).filter(|seed| {
            let recipe =
                format!("generate planted --size {size} --nets {nets} --seed {seed} -o p.toml");
            sandbox.run(&recipe).exits(0);
            route(sandbox, "--time-limit 10", &sandbox.path("p.toml")).0.status == Some(0)
        });
        let complete = complete.count();
        let measured = format!("{complete} of {SEEDS} seeds complete");
        line(&format!("planted: {nets} nets on {size}"), measured, "all", complete == SEEDS);
    }
}
