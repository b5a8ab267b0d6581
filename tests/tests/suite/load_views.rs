//! Traces, heat maps, animations and drawings.

use std::collections::BTreeMap;

use serde_json::Value;
use wfm_tests::{Sandbox, sandbox};

fn board() -> Sandbox {
    let sandbox = sandbox!();
    sandbox
        .run("generate planted --size 16x12x2 --nets 5 --seed 3 -o p.toml --planted s.json")
        .exits(0);
    sandbox
}

fn nanos(micros: &Value) -> u64 {
    (micros.as_f64().unwrap() * 1e3).round() as u64
}

/// The slices of each thread, by its name.
fn tracks(text: &str) -> BTreeMap<String, Vec<Value>> {
    let trace: Value = serde_json::from_str(text).unwrap();
    let events = trace["traceEvents"].as_array().unwrap();
    assert!(events.iter().all(|event| event["pid"] == 1 && event["name"].is_string()));
    let named = events.iter().filter(|event| event["ph"] == "M" && event["name"] == "thread_name");
    let track = |thread: &Value| {
        let slices =
            events.iter().filter(|event| event["ph"] == "X" && event["tid"] == thread["tid"]);
        (thread["args"]["name"].as_str().unwrap().to_owned(), slices.cloned().collect())
    };
    named.map(track).collect()
}

fn total(slices: &[Value], names: &[&str]) -> u64 {
    let wanted = slices.iter().filter(|slice| names.contains(&slice["name"].as_str().unwrap()));
    wanted.map(|slice| nanos(&slice["dur"])).sum()
}

#[test]
fn the_slices_of_a_trace_add_up_to_the_report_and_never_overlap() {
    let sandbox = board();
    for flags in ["--mapping twisted:1,2,1", "--mapping mirror:3x2 --machine modern"] {
        let report = &sandbox.run(&format!("emulate p.toml --json --trace t.json {flags}")).json()
            ["machine"];
        let reported = |seconds: &Value| (seconds.as_f64().unwrap() * 1e9).round() as u64;
        let tracks = tracks(&sandbox.read("t.json"));
        assert_eq!(tracks.len() as u64, report["pes"].as_u64().unwrap() + 1);
        for (phase, time) in report["phases"].as_object().unwrap() {
            assert_eq!(
                total(&tracks["control unit"], &[phase.trim_end_matches("_s")]),
                reported(time)
            );
        }
        for load in report["per_pe"].as_array().unwrap() {
            let slices = &tracks[&format!("PE {}", load["pe"])];
            assert_eq!(total(slices, &["compute"]), reported(&load["compute_s"]));
            assert_eq!(total(slices, &["send", "receive"]), reported(&load["link_s"]));
            assert_eq!(total(slices, &["bus"]), reported(&load["bus_s"]));
            let parts = ["compute_s", "link_s", "bus_s", "port_wait_s", "barrier_wait_s"];
            assert_eq!(
                parts.map(|part| reported(&load[part])).iter().sum::<u64>(),
                reported(&report["time_s"])
            );
        }
        for pair in tracks.values().flat_map(|slices| slices.windows(2)) {
            assert!(nanos(&pair[0]["ts"]) + nanos(&pair[0]["dur"]) <= nanos(&pair[1]["ts"]));
        }
    }
}

#[test]
fn a_trace_can_be_limited_to_some_nets() {
    let sandbox = board();
    let commands = |flags: &str| {
        sandbox.run(&format!("emulate p.toml --mapping torus:2x2 --trace t.json {flags}"));
        tracks(&sandbox.read("t.json")).remove("control unit").unwrap()
    };
    let mut expected = commands("");
    expected.retain(|slice| slice["args"]["net"] == "n2" || slice["args"]["net"] == "n4");
    assert!(expected.len() > 10);
    assert_eq!(commands("--trace-net n2 --trace-net n4"), expected);
    sandbox.run("emulate p.toml --trace t.json --trace-net n22").refused(&["did you mean \"n2\""]);
}

#[test]
fn views_are_written_for_any_mapping_and_change_no_figure() {
    let sandbox = board();
    for mapping in ["twisted:4,4,1", "mirror:2x2", "torus:1x1"] {
        let words = format!("emulate p.toml --json --mapping {mapping}");
        let report = sandbox.run(&format!("{words} --views v")).json();
        assert_eq!(report, sandbox.run(&words).json());
        assert_eq!(sandbox.read("v/pes.csv").lines().count() as u64 - 1, report["machine"]["pes"]);
        for (view, label) in [
            ("array", "PE row"),
            ("links", "bytes"),
            ("generations", "expansion step"),
            ("split", "barrier wait"),
        ] {
            assert!(sandbox.read(&format!("v/{view}.svg")).contains(label));
        }
    }
}

#[test]
fn an_animation_has_a_frame_for_each_generation() {
    let sandbox = sandbox!();
    sandbox.run("generate empty --size 4x3 -o p.toml").exits(0);
    let wave = sandbox.run("wave p.toml --from 0,0 --animate w.gif --json").exits(0).json();
    let file = std::fs::File::open(sandbox.path("w.gif")).unwrap();
    let frames = gif::DecodeOptions::new().read_info(file).unwrap().into_iter().count();
    assert_eq!((frames, wave["generations"].as_array().unwrap().len()), (6, 6));
    sandbox.run("wave p.toml --from 0,0 --animate w.svg").refused(&[".gif"]);
}

#[test]
fn draw_shows_what_it_is_asked_for() {
    let sandbox = board();
    for (flags, shown) in [
        ("", "unrouted net"),
        ("--solution s.json", "5 of 5 nets routed"),
        ("--solution s.json --net n3 --split", ">n3<"),
        ("--colour owner", "owner (PE number)"),
        ("--from 0,0 --window 0,0,99,5 --layer 1", "generation"),
    ] {
        sandbox.run(&format!("draw p.toml -o d.svg {flags}")).exits(0);
        assert!(sandbox.read("d.svg").contains(shown), "{flags}");
    }
    sandbox.run("draw p.toml -o d.PNG").exits(0);
    assert!(std::fs::read(sandbox.path("d.PNG")).unwrap().starts_with(b"\x89PNG"));
    sandbox.run("draw p.toml -o d.jpg").refused(&[".svg or .png"]);
    sandbox.run("draw p.toml -o d.svg --layer 2").refused(&["off the 16×12×2 grid"]);
}
