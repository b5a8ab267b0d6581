//! The mapping lab, sweeps, and the prototype's fidelity.

use std::process::Command;

use wfm_tests::{Run, data, sandbox};

use crate::line;

const SWEEP: &str = r#"version = 1
[[workload]]
generator = "random"
size = [200, 200, 2]
nets = 40
[sweep]
seeds = { from = 1, to = 96 }
mappings = ["twisted", "torus"]
pes = [16, 64, 256]
"#;

fn least_of_three(mut run: impl FnMut() -> Run) -> f64 {
    (0..3).map(|_| run().wall.as_secs_f64()).fold(f64::MAX, f64::min)
}

pub(crate) fn run() {
    ranking();
    two_cores();
    fidelity();
}

fn ranking() {
    let (sandbox, board) = (sandbox!(), data("labyrinth/random-x128-y128-z3-n128.txt"));
    let rank = || sandbox.run_on("mapping rank --pes 64 --json", &board).exits(0);
    let (ranked, ranking) = (least_of_three(rank), rank().json());
    let (mut emulated, mut equal) = (0.0, 0);
    for each in ranking["mappings"].as_array().unwrap() {
        let run = sandbox.run_on(
            &format!("emulate --json --mapping {}", each["mapping"].as_str().unwrap()),
            &board,
        );
        emulated += run.wall.as_secs_f64();
        equal += usize::from(run.json()["machine"]["time_s"] == each["time_s"]);
    }
    let gain = emulated / ranked;
    let measured = format!("1/{gain:.1} ({ranked:.2} s against {emulated:.1} s)");
    line("mapping rank against 127 emulations", &measured, "≤ 1/5", gain >= 5.0);
    line("  the goal", &measured, "≤ 1/40", gain >= 40.0);
    line("  times equal to emulate's", equal, "127", equal == 127);
}

/// The process is held to its cores from outside, since a run also has threads that wait in turn.
fn two_cores() {
    let sandbox = sandbox!();
    sandbox.write("s.toml", SWEEP);
    let on = |cores: &str| {
        least_of_three(|| {
            let _ = std::fs::remove_dir_all(sandbox.path("out"));
            let mut command = Command::new("taskset");
            command
                .current_dir(sandbox.path(""))
                .args(["-c", cores])
                .arg(sandbox.command("").get_program());
            Run::of(command.args(["study", "s.toml", "-o", "out"])).exits(0)
        })
    };
    let (one, two) = (on("0"), on("0,1"));
    let measured = format!("{:.2}× ({two:.2} s against {one:.2} s)", one / two);
    line("sweep on two cores against one", measured, "≥ 1.8×", one / two >= 1.8);
}

fn fidelity() {
    let run = sandbox!().run("study paper -o out --json").exits(0);
    let (tables, number) = (run.json(), |value: &serde_json::Value| value.as_f64().unwrap());
    for row in
        tables["layouts"].as_array().unwrap().iter().filter(|row| row["used_in_fit"] == false)
    {
        let (ours, theirs) = (number(&row["measured_mean"]), number(&row["published"]));
        let (target, met) = match row["quantity"].as_str().unwrap() {
            "time_per_cell_ms" => (format!("{theirs} ± 15%"), (ours / theirs - 1.0).abs() <= 0.15),
            "utilization_percent" => (format!("{theirs} ± 8"), (ours - theirs).abs() <= 8.0),
            _ => continue,
        };
        let work =
            format!("layout {}, not fitted: {}", row["layout"], row["quantity"]).replace('"', "");
        line(&work, format!("{ours:.1}"), &target, met);
    }
    let slope = number(&tables["slope"][0]["measured_slope"]);
    line(
        "slope of time against length",
        format!("{slope:.3}"),
        "1.16 ± 0.15",
        (slope - 1.16).abs() <= 0.15,
    );
    println!(
        "study paper took {:.1} s and {} MB",
        run.wall.as_secs_f64(),
        run.peak_bytes / 1_000_000
    );
}
