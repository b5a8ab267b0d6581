//! `wfm session`, by script and by pipe.

use std::fs::File;

use serde_json::json;
use wfm_tests::{Run, data, sandbox};

const PAIR: &str = "example:rip-up/either-order";

#[test]
fn a_pair_that_fails_in_either_order_yields_to_a_rough_route() {
    let sandbox = sandbox!();
    let run = |script: &str| {
        sandbox.write("s", script).run(&format!("session {PAIR} --script s -o out.json"))
    };
    for script in ["route east\nroute west", "route west\nroute east"] {
        assert!(run(script).exits(1).err.contains("s, line 2: cannot route"));
        sandbox.run(&format!("check {PAIR} out.json")).exits(1);
    }
    for script in [
        "route east through 10,3 19,3\nroute west",
        "lee\nroute east through 10,3 19,3\nroute west",
    ] {
        run(script).exits(0);
        sandbox.run(&format!("check {PAIR} out.json")).exits(0);
    }
}

#[test]
fn a_script_stops_at_its_first_error_and_gives_one_json_document() {
    let sandbox = sandbox!();
    sandbox.write("s", "# a comment\n\nROUTE east\nexplain west\nfxi west\nfix west\n");
    let run = sandbox.run(&format!("session {PAIR} --script s --json")).exits(2);
    assert!(
        run.err.contains("s, line 5") && run.err.contains("did you mean \"fix\""),
        "{}",
        run.err
    );
    assert!(run.err.contains("not saved"), "{}", run.err);
    let document = run.json();
    assert_eq!([&document["error"]["line"], &document["unrouted"]], [&json!(5), &json!(["west"])]);
    assert_eq!(document["commands"].as_array().unwrap().len(), 2);
    assert_eq!(document["commands"][1]["wires"][0]["net"], "east");

    for (script, parts) in [
        ("route east through 99,1", ["line 1", "off the 21×11×1 grid"]),
        ("lee\nlock east\nrip west east", ["line 3", "east is locked"]),
        ("undo", ["line 1", "nothing to undo"]),
        ("save s", ["line 1", "is an input"]),
        ("save no/folder.json", ["line 1", "create its folder"]),
        ("rip", ["line 1", "write: rip NET"]),
    ] {
        sandbox.write("s", script).run(&format!("session {PAIR} --script s")).refused(&parts);
    }
    sandbox.write("s", "lee\nlock east\nfix west");
    assert!(
        sandbox.run(&format!("session {PAIR} --script s")).exits(1).err.contains("unlock east")
    );
}

#[test]
fn a_pipe_takes_scripts_as_people_save_them() {
    let sandbox = sandbox!();
    let script = "lee\r\n\tfix  west \r\nstatus";
    let wide = format!("\u{feff}{script}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        script.into(),
        format!("\u{feff}{script}").into_bytes(),
        script.replace('\n', "").into(),
        wide,
    ] {
        sandbox.write("s", bytes);
        let mut command = sandbox.command(&format!("session {PAIR} --json"));
        let document =
            Run::of(command.stdin(File::open(sandbox.path("s")).unwrap())).exits(0).json();
        assert_eq!(
            [&document["commands"][1]["moved"], &document["commands"][2]["line"]],
            [&json!(["east"]), &json!(3)]
        );
    }
}

#[test]
fn the_machine_finishes_a_board_exactly_as_the_cpu_does() {
    let sandbox = sandbox!();
    let words = "session example:rip-up/computer --script example:rip-up/computer.session --json";
    sandbox.run(&format!("{words} -o native.json")).exits(0);
    let document =
        sandbox.run(&format!("{words} -o machine.json --mapping torus:4x4")).exits(0).json();
    assert_eq!(sandbox.read("native.json"), sandbox.read("machine.json"));
    assert!(document["machine"]["generations"].as_u64().unwrap() > 1000);
    sandbox.run("check example:rip-up/computer machine.json").exits(0);

    sandbox.write("s", "rip clock\nload\nsave native.json");
    let run = sandbox.run(
        "session example:rip-up/computer --solution native.json --script s --machine prototype",
    );
    assert!(run.out.contains("64 PEs") && run.err.is_empty(), "{run:?}");
    sandbox.run("check example:rip-up/computer native.json").exits(1);
}

#[test]
fn a_real_board_is_worked_on_in_its_own_names_and_millimetres() {
    const BOARD: &str = "example:rip-up/walled-pad";
    let sandbox = sandbox!();
    let run = |script: &str| {
        sandbox
            .write("s", script)
            .run(&format!("session {BOARD} --script s --journal j -o out.ses --json"))
    };
    let document = run("explain SDA\nshow SDA 12,8 14,10").exits(1).json();
    let (start, answer) = (sandbox.read("out.ses"), &document["commands"][0]);
    assert!(answer["text"].as_str().unwrap().contains("pad U1-3"));
    assert_eq!(
        [&answer["wires"][0]["net"], &answer["plans"][0]["rip"]],
        [&json!("CLK"), &json!(["CLK"])]
    );
    // The pad ends at y = 9, and the track's middle is at 9.6.
    let [x, y] = [0, 1].map(|axis| answer["separators"]["source"][0][axis].as_f64().unwrap());
    assert!((x - 13.0).abs() < 0.6 && (9.0..9.6).contains(&y), "{x} {y}");

    assert!(run("lock CLK\nfix SDA").exits(1).err.contains("unlock CLK"));
    run("route SCL through 5,5,In1.Cu").refused(&["unknown layer", "B.Cu"]);
    let document = run("undo\nfix SDA\nauto\nroute SCL through 3,15,F.Cu").exits(0).json();
    let length = |command: usize| document["commands"][command]["length"].as_f64().unwrap();
    assert!(length(3) > length(2) + 5.0, "the rough route is a detour");
    sandbox.run(&format!("check {BOARD} out.ses")).exits(0);
    run("undo\nundo\nundo").exits(1);
    assert_eq!(sandbox.read("out.ses"), start);
    sandbox.run(&format!("explain {BOARD} --net SCL --machine prototype -o why.png")).exits(0);
}

#[test]
#[ignore = "needs the public data"]
fn auto_finishes_what_lee_leaves_of_a_real_board() {
    let (sandbox, board) = (sandbox!(), data("lee-tm/mainboard.txt"));
    let document = sandbox
        .write("s", "lee\nauto")
        .run_on("session --script s -o out.json --json", &board)
        .exits(0)
        .json();
    assert!(document["commands"][0]["routed"].as_u64().unwrap() < 662);
    Run::of(sandbox.command("check").arg(board).arg("out.json")).exits(0);
}
