//! Solutions to the sample problem. The checker must cope with whatever is accepted.
#![no_main]

use std::sync::LazyLock;

use wfm_router::{Problem, check, format, input};

static PROBLEM: LazyLock<Problem> =
    LazyLock::new(|| format::read_problem(include_str!("../../samples/problem-v1.toml")).unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let read = input::decode(bytes).and_then(|file| format::read_solution(&file.text, &PROBLEM));
    if let Ok(solution) = read {
        check(&PROBLEM, &solution);
        solution.measure(&PROBLEM);
        let written = format::write_solution(&PROBLEM, &solution);
        assert_eq!(format::read_solution(&written, &PROBLEM).unwrap(), solution);
    }
});
