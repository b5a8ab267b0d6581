//! What outside scripts rely on: the same fields and flags in every command, and plain output.

use serde_json::Value;
use wfm_tests::{Run, sandbox};

fn fields<const N: usize>(document: &Value, names: [&str; N]) -> [Value; N] {
    names
        .map(|name| document.get(name).unwrap_or_else(|| panic!("no {name} in {document}")).clone())
}

#[test]
fn every_command_gives_the_same_totals_for_the_same_wiring() {
    let sandbox = sandbox!();
    for (problem, status) in
        [("example:rip-up/computer --method lee", 1), ("example:board/blinker", 0)]
    {
        let routed = sandbox.run(&format!("route {problem} -o s --json")).exits(status).json();
        let problem = problem.split(' ').next().unwrap();
        for words in ["check P s", "draw P --solution s -o s.svg", "session P --solution s"] {
            let document = sandbox.run(&format!("{} --json", words.replace('P', problem))).json();
            let totals = ["nets", "routed", "unrouted", "length", "vias"];
            assert_eq!(fields(&document, totals), fields(&routed, totals), "{words}");
            for name in ["unit", "connections", "open_connections"] {
                assert_eq!(document.get(name), routed.get(name), "{words}");
            }
        }
    }
}

#[test]
fn a_machine_is_an_object_with_a_name_and_a_mapping_counts_its_links_alike() {
    let sandbox = sandbox!();
    let json = |words: &str| {
        let words = words.replace('P', "example:rip-up/one-wall");
        sandbox.run(&format!("{words} --machine modern --tile 1 --threads 2 --json")).json()
    };
    for words in ["emulate P", "wave P --from 0,0", "explain P --net data", "session P"] {
        let machine = &json(&format!("{words} --mapping torus:80x80"))["machine"];
        assert_eq!(
            fields(machine, ["name", "pes"]),
            [Value::from("modern"), 6400.into()],
            "{words}"
        );
        assert_eq!(machine["per_pe"], Value::Array(Vec::new()), "{words}");
    }
    let listed = json("wave P --from 0,0 --mapping torus:80x80 --per-pe");
    assert_eq!(listed["machine"]["per_pe"].as_array().unwrap().len(), 6400);

    let ranking = json("mapping rank P --pes 6 --method par1 --reach 4");
    assert_eq!(ranking["machine"]["name"], "modern");
    let best = &ranking["mappings"][0];
    let shown = sandbox.run(&format!("mapping show {} --json", best["mapping"].as_str().unwrap()));
    let names = ["mapping", "tile", "pes", "two_colour", "links_per_pe", "repeats"];
    assert_eq!(fields(&shown.json(), names), fields(best, names));
}

#[test]
fn one_file_takes_one_output() {
    let sandbox = sandbox!();
    for words in [
        "generate planted --nets 3 -o a --planted ./a",
        "emulate example:layout-a -o a --trace b/../a",
        "wave example:layout-a --from 0,0 --trace a.gif --animate a.gif",
    ] {
        std::fs::create_dir_all(sandbox.path("b")).unwrap();
        sandbox.run(words).refused(&["two outputs"]);
    }
    sandbox.run("route example:layout-a -o -").refused(&["name a file"]);
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 1);
}

#[test]
fn no_color_wins_over_a_terminal_that_has_colours() {
    let sandbox = sandbox!();
    sandbox.write("s", "show data");
    for words in ["session example:rip-up/one-wall --script s", "--help"] {
        let coloured = |no_color: &str| {
            let mut command = sandbox.command(words);
            Run::of(command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", no_color))
                .out
                .contains('\u{1b}')
        };
        assert_eq!([coloured(""), coloured("1")], [true, false], "{words}");
    }
}
