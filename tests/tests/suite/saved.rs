//! Files that a release has saved, which every later one must open whole. Never change the
//! samples: add new ones beside them.

use std::fs;

use wfm_tests::{Run, Sandbox, sample, sandbox};

#[test]
fn problems_solutions_machines_and_tables_of_version_1_open_whole() {
    let sandbox = sandbox!();
    for name in ["problem-v1.toml", "solution-v1.json", "machine-v1.toml", "table-v1.csv"] {
        sandbox.write(name, sample(name));
    }
    let checked = sandbox.run("check problem-v1.toml solution-v1.json --json").exits(0).json();
    assert_eq!([&checked["routed"], &checked["length"], &checked["vias"]], [2, 30, 1]);
    let words = "emulate problem-v1.toml --machine machine-v1.toml --mapping table:table-v1.csv";
    let load = &sandbox.run(&format!("{words} -o again.json --json")).exits(0).json()["machine"];
    assert_eq!((&load["name"], &load["pes"]), (&"sample".into(), &8.into()));
    assert_eq!(sandbox.read("again.json"), sample("solution-v1.json"));

    let problem = wfm_tests::problem(&sandbox.path("problem-v1.toml"));
    let rewritten = wfm_router::format::write_problem(&problem);
    assert_eq!(wfm_router::format::read_problem(&rewritten).unwrap(), problem);
}

/// Goes on with a saved journal, and writes the board to `out`.
fn resume(sandbox: &Sandbox, problem: &str, script: &str) -> Run {
    sandbox.write("s", script).run(&format!("session {problem} --journal j --script s -o out"))
}

#[test]
fn a_journal_of_version_1_restores_the_wiring_that_it_recorded() {
    let (sandbox, problem) = (sandbox!(), "example:rip-up/two-walls");
    sandbox.write("j", sample("journal-v1.jsonl"));
    assert!(resume(&sandbox, problem, "status").exits(0).out.contains("Locked: data"));
    assert!(sandbox.read("out").contains("[12, 6, 0], [12, 9, 0]"));
    assert!(resume(&sandbox, problem, "redo").exits(1).out.contains("Redid: rip read"));
}

#[test]
fn a_boards_session_and_journal_of_version_1_hold_the_same_copper() {
    let (sandbox, board) = (sandbox!(), "example:board/blinker");
    sandbox
        .write("saved.ses", sample("blinker-v1.ses"))
        .write("j", sample("blinker-journal-v1.jsonl"));
    let check = |file: &str| sandbox.run(&format!("check {board} {file} --json")).exits(0).json();
    let status = resume(&sandbox, board, "status").exits(1).out;
    assert!(status.contains("Open: VCC\n") && status.contains("Locked: OUT\n"), "{status}");
    resume(&sandbox, board, "undo\nundo\nundo\nundo").exits(0);
    assert_eq!(check("out"), check("saved.ses"));
}

#[test]
fn a_script_of_version_1_runs_to_its_end() {
    let sandbox = sandbox!();
    let script = sample("script-v1.session");
    let run = sandbox.write("s", &script).run("session example:rip-up/two-walls --script s --json");
    let commands = script.lines().filter(|line| !line.starts_with('#') && *line != "quit");
    assert_eq!(run.exits(0).json()["commands"].as_array().unwrap().len(), commands.count());
}

#[test]
fn a_study_of_version_1_resumes_and_merges_under_another_release() {
    let sandbox = sandbox!();
    let earlier =
        |name: &str| sample(&format!("study-v1/{name}")).replace("\"0.1.0\"", "\"0.0.1\"");
    let points = earlier("points/1-of-1.jsonl");
    fs::create_dir_all(sandbox.path("old/points")).unwrap();
    sandbox
        .write("study.toml", earlier("study.toml"))
        .write("old/study.json", earlier("study.json"))
        .write("old/points/1-of-1.jsonl", &points[..points.rfind('\n').unwrap()]);
    for (words, ran) in [("-o old", 1), ("-o new --merge old", 0)] {
        let run = sandbox.run(&format!("study study.toml --json {words}")).exits(0);
        assert_eq!([&run.json()["ran"], &run.json()["points"]], [ran, 4]);
        assert!(run.err.contains("another release of wfm ran 3 points"), "{}", run.err);
    }
    assert_eq!(sandbox.read("new/results.csv").matches(",0.0.1,").count(), 3);
}
