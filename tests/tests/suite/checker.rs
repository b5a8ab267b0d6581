//! `wfm check` finds each kind of fault, and nothing in good wiring.

use serde_json::{Value, json};
use wfm_tests::sandbox;

const PROBLEM: &str = r#"
version = 1
size = [10, 10, 3]
blocks = [[4, 8, 5, 9, 0]]
[rules]
directions = ["any", "any", "vertical"]
via_spacing = 2
via_sites = [[0, 0, 7, 9]]
[[net]]
name = "a"
pins = [[0, 0], [9, 0, 0]]
[[net]]
name = "b"
pins = [[5, 2, 0]]
layers = [0, 2]
"#;

fn verdict(a: &Value, b: &Value) -> (Option<i32>, Value) {
    let solution =
        json!({"version": 1, "nets": [{"name": "a", "paths": a}, {"name": "b", "paths": b}]});
    let run =
        sandbox!().write("p", PROBLEM).write("s", solution.to_string()).run("check p s --json");
    (run.status, run.json())
}

#[test]
fn good_wiring_passes_and_a_through_pin_is_no_via() {
    let (status, found) =
        verdict(&json!([[[0, 0, 2], [0, 0, 1], [7, 0, 1], [7, 0, 0], [9, 0, 0]]]), &json!([]));
    assert_eq!(status, Some(0));
    assert_eq!([&found["routed"], &found["length"], &found["vias"]], [2, 9, 1]);
}

#[test]
fn wires_that_lie_side_by_side_or_on_other_layers_are_open() {
    for a in [
        json!([]),
        json!([[[0, 0, 0], [4, 0, 0]], [[5, 0, 0], [9, 0, 0]]]),
        json!([[[0, 0, 1], [9, 0, 1]]]),
    ] {
        let (status, found) = verdict(&a, &json!([]));
        assert_eq!(
            (status, &found["legal"], &found["unrouted"]),
            (Some(1), &json!(true), &json!(["a"]))
        );
    }
}

#[test]
fn each_broken_rule_is_named_with_its_cell() {
    for (path, kind, cell) in [
        (json!([[5, 2, 0], [5, 0, 0]]), "short", [5, 0, 0]),
        (json!([[0, 2, 2], [0, 0, 2]]), "short", [0, 0, 2]),
        (json!([[5, 2, 0], [5, 9, 0]]), "on_block", [5, 8, 0]),
        (json!([[5, 2, 0], [2_000_000_000, 2, 0]]), "off_grid", [2_000_000_000, 2, 0]),
        (json!([[5, 2, 0], [5, 2, -1]]), "off_grid", [5, 2, -1]),
        (json!([[5, 2, 2], [6, 2, 2]]), "direction", [5, 2, 2]),
        (json!([[5, 2, 1], [6, 2, 1]]), "layer", [5, 2, 1]),
        (json!([[8, 2, 0], [8, 2, 2]]), "via_site", [8, 2, 0]),
        (json!([[5, 2, 0], [5, 2, 2], [5, 3, 2], [5, 3, 0]]), "via_spacing", [5, 3, 2]),
    ] {
        let (status, found) = verdict(&json!([[[0, 0, 0], [9, 0, 0]]]), &json!([path]));
        let [violation] = &found["violations"].as_array().unwrap()[..] else { panic!("{found}") };
        assert_eq!(
            (status, &violation["kind"], &violation["at"]),
            (Some(1), &json!(kind), &json!(cell))
        );
    }
}
