//! Every problem format. What is accepted must survive being written, and route legally.
#![no_main]

use wfm_router::methods::{Method, Options};
use wfm_router::{NativeEngine, Unwatched, check, format, input};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(problem) = input::decode(bytes).and_then(|file| format::read_problem(&file.text)) else {
        return;
    };
    if problem.size().cells() <= 4096 {
        let again = format::read_problem(&format::write_problem(&problem)).unwrap();
        assert_eq!(again.nets().len(), problem.nets().len());
        let (engine, options) = (&mut NativeEngine::new(), &Options::default());
        let outcome = Method::Lee.route(&problem, engine, options, &Unwatched).unwrap();
        let verdict = check(&problem, &outcome.solution);
        assert!(verdict.is_legal());
        assert_eq!(verdict.open.len(), outcome.open.len());
    }
});
