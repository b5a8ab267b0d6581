//! What a session's journal survives, and what it refuses.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::time::Duration;

use wfm_tests::{Run, Sandbox, sandbox};

const SESSION: &str = "session example:rip-up/two-walls --journal j";

fn resume(sandbox: &Sandbox, script: &str) -> Run {
    sandbox.write("s", script).run(&format!("{SESSION} --script s -o out.json"))
}

#[test]
fn killed_at_200_moments_it_loses_no_acknowledged_command() {
    // Each line of a round leaves another board, so the board says how many were carried out.
    const ROUND: usize = 40;
    let sandbox = sandbox!();
    let nets: Vec<String> =
        (0..ROUND).map(|n| format!("{{name = 'n{n}', pins = [[0, {n}], [9, {n}]]}}")).collect();
    sandbox.write(
        "p.toml",
        format!("version = 1\nsize = [10, {ROUND}, 1]\nnet = [{}]", nets.join(",")),
    );
    let script: String = (0..ROUND).map(|n| format!("route n{n}\n")).collect();
    let (rng, mut midway) = (&mut fastrand::Rng::with_seed(1), 0);
    for _ in 0..200 {
        let _ = std::fs::remove_file(sandbox.path("j"));
        let mut command = sandbox.command("session p.toml --journal j");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(script.as_bytes()).unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        let awaited = answers.by_ref().take(rng.usize(..ROUND / 4)).count();
        std::thread::sleep(Duration::from_micros(rng.u64(..if awaited == 0 { 8000 } else { 800 })));
        child.kill().unwrap();
        child.wait().unwrap();
        let acknowledged = awaited + answers.count();

        let board = sandbox.run("session p.toml --journal j --json").json();
        let routed = board["routed"].as_u64().unwrap() as usize;
        assert!((acknowledged..=acknowledged + 1).contains(&routed), "{routed} of {acknowledged}");
        assert!(routed == ROUND || board["unrouted"][0] == format!("n{routed}"));
        midway += usize::from(0 < routed && routed < ROUND);
    }
    assert!(midway >= 20, "only {midway} kills fell among the commands");
}

#[test]
fn it_resumes_with_locks_and_history_and_drops_a_torn_record() {
    let sandbox = sandbox!();
    resume(&sandbox, "").exits(1);
    let start = sandbox.read("out.json");
    resume(&sandbox, "fix data\nlock read\nrip write\nundo").exits(0);
    let (fixed, whole) = (sandbox.read("out.json"), sandbox.read("j"));
    assert!(
        resume(&sandbox, "status\nredo\nundo\nundo\nundo").exits(1).out.contains("Locked: read")
    );
    assert_eq!(sandbox.read("out.json"), start);

    for torn in [r#"{"crc":12,"st"#, "\0\0\0\0", "{\"crc\":1,\"step\":\"undo\"}\n"] {
        sandbox.write("j", format!("{whole}{torn}"));
        assert!(
            resume(&sandbox, "").exits(0).err.contains("line 7: the last record was cut short")
        );
        assert_eq!([sandbox.read("out.json"), sandbox.read("j")], [fixed.clone(), whole.clone()]);
    }
}

#[test]
fn what_it_refuses_it_leaves_untouched() {
    let sandbox = sandbox!();
    resume(&sandbox, "fix data\nundo").exits(1);
    let good = sandbox.read("j");
    for (text, words, complaint) in [
        (good.clone() + "torn", "session example:rip-up/one-wall --journal j", "another problem"),
        (good.replace("fix data", "fix date"), SESSION, "line 3: the journal is damaged"),
        (good.replace("\"version\":1", "\"version\":2"), SESSION, "upgrade"),
        (good.replace('\n', "\r"), SESSION, "line 1: the journal is damaged"),
        ("my notes".into(), SESSION, "is no journal"),
        (good.clone(), &format!("{SESSION} -o j"), "is an input"),
    ] {
        sandbox.write("j", &text).run(words).refused(&[complaint]);
        assert_eq!(sandbox.read("j"), text);
    }

    let mut first =
        sandbox.command(SESSION).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    first.stdin.as_mut().unwrap().write_all(b"status\n").unwrap();
    BufReader::new(first.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    resume(&sandbox, "redo").refused(&["is in use"]);
    first.wait().unwrap();
    assert_eq!(sandbox.read("j"), good);
}
