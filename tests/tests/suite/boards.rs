//! Real circuit boards: DSN in, SES out, and KiCad as the judge.

use serde_json::json;
use wfm_tests::{Run, data, data_files, kicad, repository, sandbox};

fn blinker() -> String {
    std::fs::read_to_string(repository("examples/board/blinker.dsn")).unwrap()
}

#[test]
fn every_command_takes_a_board() {
    let sandbox = sandbox!();
    sandbox.write("b.dsn", blinker());
    let routed = sandbox.run("route b.dsn -o b.ses --json").exits(0).json();
    assert_eq!((&routed["open_connections"], &routed["unit"]), (&json!(0), &json!("mm")));
    let checked = sandbox.run("check b.dsn b.ses --json").exits(0).json();
    assert_eq!(checked["vias"], routed["vias"]);
    sandbox
        .run("draw b.dsn --solution b.ses --layer f.cu --net VCC --window 5,0,25.5,20 -o b.svg")
        .exits(0);
    assert!(sandbox.read("b.svg").contains("F.Cu") && !sandbox.read("b.svg").contains("B.Cu"));

    let emulated = sandbox.run("emulate b.dsn -o e.ses --json").json();
    let checked = sandbox.run("check b.dsn e.ses --json").json();
    assert_eq!((&checked["legal"], &checked["routed"]), (&json!(true), &emulated["routed"]));
    assert!(emulated["routed"].as_u64() > Some(3));
    assert!(
        sandbox.run("mapping rank b.dsn --pes 8 --json").exits(0).json()["mappings"][0].is_object()
    );
}

#[test]
fn a_design_reads_the_same_however_it_was_saved() {
    let text = blinker().replace("TIMING", "Zeitglied_ä");
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin = text.chars().map(|c| c as u8).collect();
    let loose = text.replace('\n', " \r\n\r\n").replace("  ", "\t").replace("(net ", "(NET ");
    let sessions =
        [text.clone().into_bytes(), utf16, latin, loose.trim_end().into()].map(|bytes| {
            let sandbox = sandbox!();
            sandbox.write("b.dsn", bytes).run("route b.dsn --no-polish -o b.ses").exits(0);
            sandbox.read("b.ses")
        });
    assert!(sessions[0].contains("Zeitglied_ä") && sessions.iter().all(|ses| *ses == sessions[0]));
}

#[test]
fn bad_designs_leave_the_old_output_alone() {
    let (sandbox, good) = (sandbox!(), blinker());
    let route = |text: &str| sandbox.write("b.dsn", text).run("route b.dsn --no-polish -o b.ses");
    sandbox.write("b.ses", "earlier");
    route(&good[..good.len() / 2]).refused(&["b.dsn", "cut off", "again"]);
    route(&good.replace("(padstack chip", "(padstack other")).refused(&["b.dsn", "\"chip\""]);
    sandbox.write("b.dsn", &good).run("route b.dsn --pitch 0.001 -o b.ses").refused(&["--pitch"]);
    assert_eq!(sandbox.read("b.ses"), "earlier");
    assert!(route(&good.replace("U1-5", "U1-55")).exits(0).err.contains("unknown pin \"U1-55\""));
    assert!(
        route(&good.replace("0 2000  2000 0))", "0 2000))")).exits(0).err.contains("not closed")
    );
    sandbox.run("route b.ses").refused(&["session", "DSN"]);
}

#[test]
#[ignore = "needs the public data and KiCad"]
fn kicad_finds_nothing_in_routed_boards_and_does_find_a_short() {
    let sandbox = sandbox!();
    for name in ["rxadc14", "bms", "beehive"] {
        sandbox.run_on("route -o b.ses", data(&format!("boards/{name}.dsn"))).exits(0);
        let verdict = kicad(name, &sandbox.path("b.ses"));
        assert_eq!(
            (&verdict["unconnected"], &verdict["violations"]),
            (&json!(0), &json!({})),
            "{name}"
        );
    }

    // The first net gets a wire from where it starts to where the next net does.
    let session = sandbox.read("b.ses");
    let starts = session.split("(wire (path ").skip(1);
    let starts: Vec<Vec<&str>> =
        starts.map(|wire| wire.split_whitespace().take(4).collect()).collect();
    let next = session.split("(net ").nth(1).unwrap().matches("(wire ").count();
    let short =
        format!("(wire (path {} {})) (wire ", starts[0].join(" "), starts[next][2..].join(" "));
    sandbox.write("short.ses", session.replacen("(wire ", &short, 1));
    let found = kicad("beehive", &sandbox.path("short.ses"))["violations"].to_string();
    assert!(["clearance", "short", "crossing"].iter().any(|kind| found.contains(kind)), "{found}");
    let ours =
        Run::of(sandbox.command("check --json").arg(data("boards/beehive.dsn")).arg("short.ses"));
    assert!(ours.exits(1).out.contains(r#""kind":"short""#));
}

#[test]
#[ignore = "needs the public data"]
fn other_exporters_boards_are_routed_and_their_wiring_survives() {
    let designs = data_files("boards", "dsn").into_iter();
    for path in designs.filter(|path| !path.with_extension("kicad_pcb").exists()) {
        let sandbox = sandbox!();
        let before = sandbox.run_on("route --time-limit 0 -o old.ses", &path);
        assert!(before.status < Some(2), "{}", before.err);
        sandbox.run_on("route --no-polish -o new.ses", &path).exits(0);
        Run::of(sandbox.command("check").arg(&path).arg("new.ses")).exits(0);
        let (old, new) = (sandbox.read("old.ses"), sandbox.read("new.ses"));
        let wires = std::fs::read_to_string(&path).unwrap().matches("(wire ").count();
        assert_eq!(old.matches("(wire ").count(), wires, "{}", path.display());
        assert!(old.lines().all(|line| new.contains(line)), "{}", path.display());
    }
}
