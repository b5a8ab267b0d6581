//! `study paper`, and sweeps from a file.

use std::fs;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use wfm_tests::{Run, Sandbox, sandbox};

const STUDY: &str = r#"version = 1

[[workload]]
generator = "random"
size = [40, 30, 2]
blocks = 2
nets = 6

[[workload]]
name = "=given"
file = "p.toml"

[sweep]
seeds = { from = 1, to = 12 }
mappings = ["twisted", "table:t.csv"]
pes = [4, 16]
methods = ["lee", "line-search"]
"#;

fn study(text: &str) -> Sandbox {
    let sandbox = sandbox!();
    sandbox.run("generate planted --size 20x20x2 --nets 9 -o p.toml").exits(0);
    sandbox.write("t.csv", "0,1,2\n3,0,1\n").write("s.toml", text);
    sandbox
}

fn assert_same_results(sandbox: &Sandbox, one: &str, other: &str) {
    for file in ["results.csv", "results.json", "summary.csv", "report.html", "study.json"] {
        assert!(
            sandbox.read(&format!("{one}/{file}")) == sandbox.read(&format!("{other}/{file}")),
            "{file}"
        );
    }
}

#[test]
fn each_point_of_a_sweep_equals_its_own_emulation() {
    let sandbox = study(
        &(STUDY.replace("to = 12", "to = 1")
            + "tiles = [1, 3]\n[parameters]\nlink_byte_us = [0.5, 85]\n"),
    );
    assert_eq!(
        sandbox.run("study s.toml -o out --json").exits(0).json()["points"],
        2 * (3 * 2 * 2 + 1)
    );
    sandbox.run("generate random --size 40x30x2 --blocks 2 --nets 6 --seed 1 -o g.toml").exits(0);
    let results: Value = serde_json::from_str(&sandbox.read("out/results.json")).unwrap();
    for row in results["results"].as_array().unwrap().iter().filter(|row| row["method"] == "lee") {
        sandbox.write("m.toml", format!("version = 1\nlink_byte_us = {}", row["link_byte_us"]));
        let (file, mapping) =
            (if row["seed"] == 1 { "g.toml" } else { "p.toml" }, row["mapping"].as_str().unwrap());
        let run = sandbox
            .run(&format!(
                "emulate {file} --machine m.toml --mapping {mapping} --tile {} --json",
                row["tile"]
            ))
            .json();
        assert_eq!(
            (&row["time_s"], &row["length_cells"]),
            (&run["machine"]["time_s"], &run["length"])
        );
    }
    assert!(sandbox.read("out/results.csv").contains(",'=given,"));
    assert_eq!(
        results["settings"]["input_sha256"]["t.csv"],
        "86fce72e775df5fa320553edd62424c2ccf16420f3e4860c36de9ec8da7239c5"
    );
}

#[test]
fn killed_sharded_and_straight_runs_agree() {
    let sandbox = study(STUDY);
    sandbox.run("study s.toml -o straight").exits(0);

    let journal = sandbox.path("killed/points/1-of-1.jsonl");
    let mut child = sandbox
        .command("study s.toml -o killed --threads 1")
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let started = Instant::now();
    while fs::metadata(&journal).map_or(0, |file| file.len()) < 3000 {
        assert!(started.elapsed() < Duration::from_secs(60), "no point was ever finished");
        std::thread::sleep(Duration::from_micros(200));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    // Wherever the kill fell, leave a torn line and points to do.
    fs::write(&journal, &fs::read(&journal).unwrap()[..2900]).unwrap();
    let resumed = sandbox.run("study s.toml -o killed --json").exits(0).json();
    assert!(resumed["reused"].as_u64() > Some(0) && resumed["ran"].as_u64() > Some(0));
    assert_same_results(&sandbox, "straight", "killed");

    sandbox.run("study s.toml -o merged --shard 1/3").exits(0);
    sandbox.run("study s.toml -o elsewhere --shard 3/3").exits(0);
    sandbox.run("study s.toml -o merged --merge elsewhere").refused(&["have not been run"]);
    sandbox.run("study s.toml -o merged --shard 2/3").exits(0);
    sandbox.run("study s.toml -o merged --merge elsewhere").exits(0);
    assert_same_results(&sandbox, "straight", "merged");
}

#[test]
#[ignore = "needs GNU parallel"]
fn gnu_parallel_spreads_a_sweep() {
    let sandbox = study(STUDY);
    let mut parallel = Command::new("parallel");
    parallel.current_dir(sandbox.path("")).env("PARALLEL_HOME", sandbox.path(""));
    parallel.args(["--will-cite", "-j4"]).arg(sandbox.command("").get_program());
    Run::of(parallel.args("study s.toml -o spread --shard {}/4 ::: 1 2 3 4".split(' '))).exits(0);
    sandbox.run("study s.toml -o spread --merge").exits(0);
    sandbox.run("study s.toml -o straight").exits(0);
    assert_same_results(&sandbox, "straight", "spread");
}

#[test]
fn a_changed_study_is_refused_but_a_comment_is_no_change() {
    let sandbox = study(STUDY);
    sandbox.run("study s.toml -o out --shard 1/9").exits(0);
    sandbox.write("s.toml", format!("# a note\n{STUDY}"));
    assert_eq!(sandbox.run("study s.toml -o out --shard 1/9 --json").exits(0).json()["ran"], 0);
    sandbox.write("s.toml", STUDY.replace("[4, 16]", "[4, 8]"));
    sandbox.run("study s.toml -o out").refused(&["different study", "mappings"]);
    sandbox.write("s.toml", STUDY).write("t.csv", "0,1,2\n3,0,2\n");
    sandbox.run("study s.toml -o out").refused(&["different study", "input_sha256"]);
    sandbox.run("study s.toml -o other --merge out").refused(&["different study"]);
    fs::remove_file(sandbox.path("out/study.json")).unwrap();
    sandbox.run("study s.toml -o out").refused(&["different study"]);
}

#[test]
fn a_bad_study_names_its_line_and_starts_nothing() {
    let sandbox = study(STUDY);
    sandbox.write("ragged.csv", "0,1\n2\n");
    for (good, bad, parts) in [
        ("mappings =", "mapings =", ["line 15", "\"mappings\""]),
        ("to = 12", "to = 0", ["line 14", "empty"]),
        ("to = 12", "too = 12", ["line 14", "\"to\""]),
        ("to = 12", "to = 1e12", ["line 14", "limit"]),
        ("to = 12", "to = 90000", ["line 3", "limit of 100000 points"]),
        ("[4, 16]", "[]", ["line 16", "empty"]),
        ("[4, 16]", "[4, 4]", ["line 16", "twice"]),
        ("[4, 16]", "[4.5]", ["line 16", "whole numbers"]),
        ("[4, 16]", "[6]", ["line 15", "multiple of 4"]),
        ("\"twisted\"", "\"twsted\"", ["line 15", "\"twisted\""]),
        ("\"twisted\"", "\"cell\"", ["line 16", "size of its own"]),
        ("t.csv", "ragged.csv", ["line 15", "ragged.csv, line 2"]),
        ("\"lee\"", "\"le\"", ["line 17", "\"lee\""]),
        ("\"random\"", "\"planted\"", ["line 6", "no use for blocks"]),
        ("40, 30", "900000, 900000", ["line 5", "limit"]),
        ("p.toml", "gone.toml", ["line 11", "cannot read"]),
        ("[sweep]", "[parameters]\nlink_byte = 1\n[sweep]", ["line 14", "\"link_byte_us\""]),
        ("[sweep]", "[parameters]\nscan_us = [1, -1]\n[sweep]", ["line 14", "from 0"]),
    ] {
        sandbox.write("s.toml", STUDY.replace(good, bad));
        sandbox.run("study s.toml -o out").refused(&parts);
        assert!(!sandbox.path("out").exists());
    }
}

#[test]
fn boards_of_another_generator_take_the_published_time() {
    let sandbox = sandbox!();
    let mut complete = 0;
    for (seed, blocks) in (0..12).zip([6, 14, 24].into_iter().cycle()) {
        sandbox
            .run(&format!("generate random --blocks {blocks} --nets 5 --seed {seed} -o p.toml"))
            .exits(0);
        let run = sandbox.run("emulate p.toml --json").json();
        if run["routed"] == 5 {
            let number = |value: &Value| value.as_f64().unwrap();
            let milliseconds = 1e3 * number(&run["machine"]["time_s"]) / number(&run["length"]);
            assert!((24.0 * 0.85..=27.0 * 1.15).contains(&milliseconds), "{milliseconds}");
            assert!((0.36..=0.61).contains(&number(&run["machine"]["utilization"])));
            complete += 1;
        }
    }
    assert!(complete >= 4);
}

#[test]
#[ignore = "takes a while without optimisation"]
fn the_paper_is_reproduced_on_the_layouts_that_were_not_fitted() {
    let sandbox = sandbox!();
    let tables = sandbox.run("study paper -o out --seeds 2 --largest 64 --json").exits(0).json();
    let number = |value: &Value| value.as_f64().unwrap();
    let rows = |table: &str| tables[table].as_array().unwrap();
    assert_eq!(rows("layouts").len(), 4 * 9);
    for row in rows("layouts").iter().filter(|row| row["used_in_fit"] == false) {
        let (ours, theirs) = (number(&row["measured_mean"]), number(&row["published"]));
        match row["quantity"].as_str().unwrap() {
            "utilization_percent" => assert!((ours - theirs).abs() <= 8.0, "{row}"),
            "multiplicity_mean" => assert!((2.7..=3.8).contains(&ours), "{row}"),
            _ => assert!((ours / theirs - 1.0).abs() <= 0.15, "{row}"),
        }
    }
    assert!((number(&tables["slope"][0]["measured_slope"]) - 1.16).abs() <= 0.15);
    assert!(rows("single_waves_summary").iter().all(|wave| wave["between_the_lines"] == true));
    assert!(rows("single_waves_summary").iter().all(|wave| number(&wave["generations"]) >= 128.0));
    let page = sandbox.read("out/report.html");
    assert!(
        page.matches("<figure>").count() >= 8 && !page.contains(" src=") && !page.contains("<link")
    );
}

#[test]
fn a_sweep_sets_the_aap1_beside_the_wavefront_machine() {
    let sweep = "[sweep]\nmachines = ['ideal', 'aap1']\nmethods = ['lee', 'par1:inf', 'auto']";
    let sandbox = study(&format!("version = 1\n[[workload]]\nfile = 'p.toml'\n{sweep}"));
    sandbox.run("study s.toml -o out").exits(0);
    let results: Value = serde_json::from_str(&sandbox.read("out/results.json")).unwrap();
    let rows = results["results"].as_array().unwrap();
    let machines: Vec<&Value> = rows.iter().map(|row| &row["machine"]).collect();
    assert_eq!(machines, ["ideal", "aap1", "ideal", "aap1", "native"]);
    let emulated =
        sandbox.run("emulate p.toml --machine aap1 --method par1 --reach inf --json").json();
    assert_eq!(rows[3]["time_s"], emulated["machine"]["time_s"]);
}
