//! Paths and simulated figures as the first, plain engines gave them. No speed-up may move them.

use serde_json::json;
use wfm_emulator::{Description, Machine};
use wfm_mapping::Mapping;
use wfm_router::engine::{InstructionSet, WaveEngine, WaveRules};
use wfm_router::{NativeEngine, Solution};
use wfm_tests::{MAPS, data, data_files, queries, repository, sandbox};

/// FNV-1a.
fn fingerprint(text: &str) -> u64 {
    text.bytes()
        .fold(0xcbf2_9ce4_8422_2325, |hash, b| (hash ^ u64::from(b)).wrapping_mul(0x100_0000_01b3))
}

#[test]
fn the_bundled_layout_under_three_mappings() {
    let sandbox = sandbox!();
    for (mapping, figures) in [
        ("twisted:4,4,1", json!([75.419589, 8541, 918_277, 32_744, 1760.270838])),
        ("mirror:4x4 --tile 2", json!([240.844671, 17_677, 345_261, 32_744, 3408.771126])),
        ("lattice:64,1,19", json!([75.596609, 8711, 918_277, 32_744, 1760.270838])),
    ] {
        let words = format!("emulate example:layout-a --json -o s --mapping {mapping} --machine");
        let run = sandbox.run_on(&words, repository("tests/samples/machine-v1.toml")).exits(0);
        let load = &run.json()["machine"];
        let fields =
            ["/time_s", "/multiplicity_sum", "/link_bytes", "/bus_bytes", "/split/compute_s"];
        assert_eq!(json!(fields.map(|field| load.pointer(field))), figures);
        assert_eq!(fingerprint(&sandbox.read("s")), 0xa5df_c141_38f7_1c91);
    }
}

#[test]
#[ignore = "needs the public data"]
fn machine_and_native_engine_agree_on_every_lee_tm_board() {
    let (sandbox, mut boards) = (sandbox!(), data_files("lee-tm", "txt"));
    boards.retain(|path| !path.ends_with("LICENSE.txt"));
    for board in boards {
        let native = sandbox.run_on("route --method lee --json -o native", &board).json();
        let emulated = sandbox.run_on("emulate --json -o emulated", &board).json();
        assert!(sandbox.read("native") == sandbox.read("emulated"), "{}", board.display());
        let checked =
            wfm_tests::Run::of(sandbox.command("check --json").arg(&board).arg("native")).json();
        assert_eq!((&checked["legal"], &checked["unrouted"]), (&json!(true), &native["unrouted"]));
        if board == data("lee-tm/mainboard.txt") {
            assert_eq!([&native["nets"], &native["routed"]], [662, 651]);
            let load = &emulated["machine"];
            assert_eq!([&load["generations"], &load["cells_labelled"]], [154_475, 111_221_147]);
            assert_eq!(fingerprint(&sandbox.read("native")), 0x317f_e8a3_9cda_4090);
        }
    }
}

#[test]
#[ignore = "needs the public data"]
fn every_engine_gives_the_published_sums_of_distances_by_the_same_paths() {
    for (map, sum) in MAPS {
        let (problem, queries) = queries(map);
        let paths = |engine: &mut dyn WaveEngine| {
            problem.load_into(engine, &Solution::empty(&problem)).unwrap();
            let path = |&[from, to]: &[_; 2]| {
                engine.connect(&[from], &[to], WaveRules::default()).unwrap()
            };
            queries.iter().map(path).collect::<Vec<_>>()
        };
        let expected = paths(&mut Machine::new(Mapping::default(), Description::prototype()));
        assert_eq!(expected.iter().flatten().map(|path| path.len() - 1).sum::<usize>(), sum);
        for set in InstructionSet::available() {
            assert!(
                paths(&mut NativeEngine::with_instructions(set).unwrap()) == expected,
                "{map}, {set:?}"
            );
        }
    }
}
