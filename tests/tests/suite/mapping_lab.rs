//! `mapping rank` and `mapping search`.

use serde_json::Value;
use wfm_tests::{Sandbox, sandbox};

fn boards() -> Sandbox {
    let sandbox = sandbox!();
    sandbox.run("generate planted --size 24x20x3 --nets 14 --seed 1 -o one.toml").exits(0);
    sandbox
        .run("generate random --size 40x40 --blocks 2 --nets 5 --pins 3 --seed 2 -o two.toml")
        .exits(0);
    sandbox
}

fn mappings(ranking: &Value) -> &[Value] {
    ranking["mappings"].as_array().unwrap()
}

#[test]
fn every_lattice_of_64_pes_has_the_figures_of_emulate() {
    let sandbox = boards();
    let ranking = sandbox.run("mapping rank one.toml --pes 64 --json").exits(0).json();
    assert_eq!(mappings(&ranking).len(), 127);
    assert_eq!(mappings(&ranking).iter().filter(|each| each["two_colour"] == true).count(), 63);
    assert!(mappings(&ranking).is_sorted_by_key(|each| each["time_s"].as_f64()));
    assert_eq!(ranking["paper"]["mapping"], "lattice:8,8,2");
    for each in mappings(&ranking) {
        let name = each["mapping"].as_str().unwrap();
        let emulated =
            &sandbox.run(&format!("emulate one.toml --json --mapping {name}")).json()["machine"];
        for field in ["time_s", "multiplicity_mean", "utilization", "link_bytes", "two_colour"] {
            assert_eq!(each[field], emulated[field], "{field} of {name}");
        }
        assert!(each["multiplicity_mean"].as_f64() >= ranking["multiplicity_bound"].as_f64());
    }
}

#[test]
fn named_mappings_tiles_and_several_problems_add_up() {
    let sandbox = boards();
    sandbox.write("t.csv", "0,1,2\n3,0,1\n");
    let flags = "--tile 2 --machine modern --method territory --json";
    let named = "--mapping mirror:2x3 --mapping table:t.csv --mapping cell";
    let ranking = sandbox
        .run(&format!("mapping rank one.toml two.toml --pes 4 {named} {flags} -o out"))
        .exits(0)
        .json();
    assert_eq!(mappings(&ranking).len(), 7 + 3);
    assert_eq!(sandbox.read("out/ranking.csv").lines().count(), 11);
    for each in mappings(&ranking) {
        let time = |file| {
            let words =
                format!("emulate {file} {flags} --mapping {}", each["mapping"].as_str().unwrap());
            sandbox.run(&words).json()["machine"]["time_s"].as_f64().unwrap()
        };
        assert!(
            (each["time_s"].as_f64().unwrap() - time("one.toml") - time("two.toml")).abs() < 1e-12
        );
    }
}

#[test]
fn a_session_script_is_a_workload() {
    let sandbox = sandbox!();
    sandbox.write("s.txt", "auto\n");
    let time = |flags: &str| {
        let ranking =
            sandbox.run(&format!("mapping rank example:rip-up/one-wall --pes 4 --json {flags}"));
        ranking.exits(0).json()["paper"]["time_s"].as_f64().unwrap()
    };
    assert!(time("--script s.txt") > time(""));
    sandbox.write("s.txt", "status\nfxi\n");
    sandbox.run("mapping rank example:rip-up/one-wall --script s.txt").refused(&["line 2", "fix"]);
}

#[test]
fn the_winner_of_a_search_scores_as_reported_when_read_as_a_table() {
    let sandbox = boards();
    for by in ["time", "multiplicity"] {
        let words = format!(
            "mapping search two.toml --test one.toml --pes 6 --effort 1 --by {by} -o w.csv --json"
        );
        let found = sandbox.run(&words).exits(0).json();
        for (side, file) in [("training", "two.toml"), ("held_out", "one.toml")] {
            let emulated =
                sandbox.run(&format!("emulate {file} --mapping table:w.csv --json")).json();
            for field in ["time_s", "multiplicity_mean"] {
                assert_eq!(
                    found["winner"][side][field], emulated["machine"][field],
                    "{side} {field}"
                );
            }
        }
        assert_eq!(found["beats_best_lattice"], found["winner"] != found["best_lattice"]);
        if by == "multiplicity" {
            let trained = |each: &Value| each["training"]["multiplicity_mean"].as_f64();
            assert!(
                found["finalists"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .any(|each| trained(each) < trained(&found["best_lattice"]))
            );
            assert_eq!(sandbox.run(&format!("{words} --threads 1")).json(), found);
        }
    }
    sandbox.run("mapping search one.toml --test one.toml").refused(&["both trained and scored"]);
}
