//! `wfm route` with its default method.

use wfm_tests::{data, data_files, sandbox};

const CROSSING: &str = "version = 1\nsize = [9, 9, 1]\nnet = [
  { name = 'a', pins = [[4, 0], [4, 6]] },
  { name = 'wall', pins = [[0, 3], [8, 3]], wires = [[[0, 3, 0], [8, 3, 0]]] }]";

#[test]
fn moves_wiring_unless_it_is_kept_and_then_says_why_a_net_is_open() {
    let sandbox = sandbox!();
    sandbox.write("p.toml", CROSSING);
    assert_eq!(sandbox.run("route p.toml -o s.json --json").exits(0).json()["method"], "auto");
    sandbox.run("check p.toml s.json").exits(0);
    let kept = sandbox.run("route p.toml --keep-wiring").exits(1);
    assert!(
        kept.out.contains("a: wires of \"wall\" part pin (4, 0) from pin (4, 6)"),
        "{}",
        kept.out
    );
}

#[test]
fn a_time_limit_leaves_a_legal_solution_and_says_so() {
    let sandbox = sandbox!();
    let run = sandbox.run("route example:layout-a --time-limit 0 -o s.json --json").exits(1);
    assert_eq!(run.json()["stopped"], "time limit");
    assert_eq!(sandbox.run("check example:layout-a s.json --json").json()["legal"], true);
}

#[test]
fn flags_that_would_do_nothing_are_refused() {
    let sandbox = sandbox!();
    sandbox.write("p.toml", CROSSING);
    sandbox.run("route p.toml --directions h,v").refused(&["one entry a layer"]);
    sandbox.run("route p.toml --directions horizontl").refused(&["did you mean"]);
    sandbox.run("route p.toml --method lee --via-cost 3").refused(&["--method auto"]);
    sandbox.run("route p.toml --pitch 0.1").refused(&["DSN"]);
}

#[test]
#[ignore = "needs the public data"]
fn completes_the_lee_tm_boards_and_the_small_labyrinths() {
    let labyrinths = data_files("labyrinth", "txt").into_iter();
    let small = labyrinths.filter(|path| path.to_string_lossy().contains("-x32-"));
    for path in
        small.chain(["mainboard", "memboard"].map(|name| data(&format!("lee-tm/{name}.txt"))))
    {
        let sandbox = sandbox!();
        sandbox.run_on("route --no-polish -o s.json", &path).exits(0);
        wfm_tests::Run::of(sandbox.command("check").arg(&path).arg("s.json")).exits(0);
    }
}
