//! Every method through the command line, natively and on both machines.

use wfm_emulator::Aap1;
use wfm_router::generate::Recipe;
use wfm_router::methods::{Method, Options};
use wfm_router::{Size, Unwatched};
use wfm_tests::sandbox;

#[test]
fn wave_methods_give_the_native_solution_on_any_machine() {
    let sandbox = sandbox!();
    let machines = ["", "--mapping mirror:3x5 --tile 2 --threads 3", "--machine aap1"];
    let methods = ["lee --order random", "par1", "par1 --reach 4", "par1 --reach inf", "par2"];
    let methods = methods.into_iter().chain(["territory", "one-wave", "one-wave --space-holes"]);
    for (method, seed) in methods.zip(0..) {
        let size = ["40x33x2", "37x45", "30x30x3"][seed % 3];
        let recipe = format!("random --size {size} --blocks 3 --nets 14 --pins 4 --seed {seed}");
        sandbox.run(&format!("generate {recipe} -o p.toml")).exits(0);
        let native = sandbox.run(&format!("route p.toml --json -o native.json --method {method}"));
        let check = sandbox.run("check p.toml native.json --json").json();
        assert_eq!((&check["legal"], &check["routed"]), (&true.into(), &native.json()["routed"]));
        assert!(check["routed"].as_u64() > Some(0));
        for machine in machines {
            let run = sandbox
                .run(&format!("emulate p.toml --json -o m.json --method {method} {machine}"));
            assert_eq!(run.status, native.status, "{}", run.err);
            assert_eq!(sandbox.read("m.json"), sandbox.read("native.json"), "{method} {machine}");
            let load = &run.json()["machine"];
            for field in
                ["generations", "time_s", "utilization", "multiplicity_mean", "multiplicity_peak"]
            {
                assert!(load[field].as_f64() > Some(0.0), "{method} {machine}: {field}");
            }
        }
    }
}

#[test]
fn a_flag_that_would_have_no_effect_is_refused() {
    let sandbox = sandbox!();
    for (words, hint) in [
        ("route --method lee --reach 3", "--method par1"),
        ("route --method par1 --reach 0", "inf"),
        ("route --method territory --bend-penalty 0.5", "from 1"),
        ("emulate --method territory --bend-penalty 2", "wfm route"),
        ("emulate --method auto", "wfm route"),
        ("emulate --machine aap1 --mapping cell", "drop --mapping"),
        ("wave --from 0,0 --machine aap1", "wfm emulate"),
    ] {
        sandbox.run(&format!("{words} example:layout-a")).refused(&[hint]);
    }
}

/// The cycle is fitted to this figure, so the test only keeps the fit current.
#[test]
fn the_aap1s_cycle_is_fitted_to_230_ms_a_net() {
    let size = Size::new(256, 256, 2).unwrap();
    let problem =
        Recipe::Random { size, blocks: 0, nets: 30, pins: 3 }.generate(1).unwrap().problem;
    let per_net = [Method::Lee, Method::Par2].map(|method| {
        let mut array = Aap1::new();
        method.route(&problem, &mut array, &Options::default(), &Unwatched).unwrap();
        array.report().time.seconds() * 1e3 / 30.0
    });
    assert!((per_net[0] - 230.0).abs() < 5.0, "lee and par2 take {per_net:?} ms a net");
}

/// The machine seeds the whole tree for each wave, and the native engine only its near part.
#[test]
fn a_net_of_many_pins_gets_the_same_paths_natively_and_on_the_machine() {
    let sandbox = sandbox!();
    for (size, blocks, method) in [
        ("150x150", 70, "lee"),
        ("120x120x2", 30, "lee"),
        ("130x130", 50, "par1"),
        ("130x130", 50, "par1 --reach 3"),
        ("110x110x2", 30, "par1 --reach 8"),
    ] {
        sandbox
            .run(&format!(
                "generate random --size {size} --blocks {blocks} --nets 1 --pins 300 -o p"
            ))
            .exits(0);
        let [native, machine] = ["route", "emulate"].map(|command| {
            let length =
                sandbox.run(&format!("{command} p --method {method} -o s --json")).exits(0).json()
                    ["length"]
                    .as_u64();
            assert!(length > Some(1300), "{length:?}");
            sandbox.read("s")
        });
        assert_eq!(native, machine, "{size} by {method}");
    }
}
