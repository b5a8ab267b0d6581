//! `wfm explain`, on boards whose answers can be worked out by hand.

use serde_json::{Value, json};
use wfm_tests::sandbox;

fn explain(example: &str) -> Value {
    sandbox!().run(&format!("explain example:rip-up/{example} --net data --json")).exits(0).json()
}

/// Each wire's name, and its N, L and P on AS and on BS.
fn scores(answer: &Value) -> Value {
    let row = |wire: &Value| {
        let side = |side: &str| json!(["n", "l", "p"].map(|key| &wire[side][key]));
        json!([wire["net"], side("source"), side("target")])
    };
    answer["wires"].as_array().unwrap().iter().map(row).collect()
}

#[test]
fn a_wall_of_one_wire() {
    let answer = explain("one-wall");
    assert_eq!(answer["reachable"], false);
    assert_eq!(answer["separators"], json!({"source": [[11, 7, 0]], "target": [[11, 7, 0]]}));
    assert_eq!(scores(&answer), json!([["clock", [1, 0, 1], [1, 0, 1]]]));
    assert_eq!(
        [&answer["plans"][0]["rip"], &answer["plans"][0]["verified"]],
        [&json!(["clock"]), &json!(true)]
    );
}

#[test]
fn a_wall_that_needs_two() {
    let answer = explain("two-walls");
    assert_eq!(
        scores(&answer),
        json!([["read", [1, 0, 1], [0, 0, 0]], ["write", [0, 0, 0], [1, 0, 1]]])
    );
    assert_eq!(answer["plans"][0]["rip"], json!(["read", "write"]));
}

#[test]
fn a_wire_with_p_0_is_in_no_plan() {
    let answer = explain("useless-wire");
    assert_eq!(
        scores(&answer),
        json!([["reset", [1, 0, 1], [1, 0, 1]], ["ground", [1, 1, 0], [1, 1, 0]]])
    );
    assert_eq!(answer["plans"].as_array().unwrap().len(), 1);
    assert_eq!(answer["plans"][0]["rip"], json!(["reset"]));
}

#[test]
fn it_tells_a_proof_from_a_search_that_ran_out() {
    let sandbox = sandbox!();
    let ask = |size: &str, rest: &str| {
        sandbox.write("p.toml", format!("version = 1\nsize = {size}\n{rest}"));
        (
            sandbox.run("explain p.toml --net a --json").exits(0).json(),
            sandbox.run("explain p.toml --net a").out,
        )
    };
    let (answer, text) = ask(
        "[5, 2, 1]",
        "blocks = [[2, 0, 2, 0]]\nnet = [{name = 'a', pins = [[0, 0], [4, 0]]}, {name = 'b', pins = [[2, 1]]}]",
    );
    assert_eq!(answer["search"], "impossible");
    assert_eq!(answer["cuts"][0]["fixed"]["cells"], json!([[2, 0, 0], [2, 1, 0]]));
    assert!(
        text.contains("no rip-up can help")
            && text.contains("pin (2, 1) of b and the block at (2, 0)"),
        "{text}"
    );

    // Two nets that join opposite edges must cross. The scores pass, so nothing proves it.
    let crossing = "net = [{name = 'a', pins = [[0, 2], [4, 2]]},
        {name = 'b', pins = [[2, 0], [2, 4]], wires = [[[2, 0, 0], [2, 4, 0]]]}]";
    let (answer, text) = ask("[5, 5, 1]", crossing);
    assert_eq!(
        [&answer["search"], &answer["plans"][0]["verified"]],
        [&json!("limit"), &json!(false)]
    );
    assert!(text.contains("stopped at its limit"), "{text}");

    let (answer, _) =
        ask("[5, 5, 2]", &crossing.replace("[[2, 0], [2, 4]]", "[[2, 0, 0], [2, 4, 0]]"));
    assert_eq!([&answer["reachable"], &answer["wires"]], [&json!(true), &json!([])]);
}

#[test]
fn the_machine_gives_the_same_answer_and_its_cost() {
    let sandbox = sandbox!();
    let words = "explain example:rip-up/computer --net wait --json";
    let native = sandbox.run(&format!("{words} -o why.svg")).exits(0).json();
    assert!(sandbox.read("why.svg").contains("separator BS"));
    for flags in ["--machine prototype", "--mapping mirror:3x2"] {
        let mut answer = sandbox.run(&format!("{words} {flags}")).exits(0).json();
        let mut seconds =
            |key| answer.as_object_mut().unwrap().remove(key).unwrap()["time_s"].as_f64().unwrap();
        let (analysis, all) = (seconds("analysis"), seconds("machine"));
        assert!(0.0 < analysis && analysis < all);
        assert_eq!(answer, native);
    }
    sandbox.run("explain example:rip-up/computer --net clok").refused(&["did you mean \"clock\""]);
    sandbox.run(&format!("{words} -o why.pdf")).refused(&[".svg or .png"]);
}

#[test]
fn a_plan_for_a_net_of_many_pins_completes_the_board() {
    let sandbox = sandbox!();
    let pins: Vec<[usize; 2]> =
        (0..400).map(|n| [n % 20 * 3, n / 20 * 3 + n % 2]).chain([[64, 64]]).collect();
    let ring = "[[63, 63, 0], [65, 63, 0], [65, 65, 0], [63, 65, 0], [63, 63, 0]]";
    let nets = format!(
        "{{name = 'many', pins = {pins:?}}}, {{name = 'ring', pins = [[63, 63], [65, 65]], wires = [{ring}]}}"
    );
    sandbox
        .write("p", format!("version = 1\nsize = [70, 70, 1]\nnet = [{nets}]"))
        .write("s", "fix many");
    assert!(sandbox.run("session p --script s -o out").exits(0).out.contains("moving ring"));
    sandbox.run("check p out").exits(0);
}
