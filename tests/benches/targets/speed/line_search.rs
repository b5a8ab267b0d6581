//! Line search against the plain queue, on sparse boards.

use wfm_router::generate::Recipe;
use wfm_router::methods::{Method, Options};
use wfm_router::{NativeEngine, Size, Unwatched, check};

use super::tight_queue::TightQueue;
use super::{faster, race};

pub(crate) fn run() {
    for (nets, blocks) in [(20, 100), (100, 400), (200, 2000)] {
        let size = Size::new(1000, 1000, 2).unwrap();
        let problem = Recipe::Random { size, blocks, nets, pins: 2 }.generate(1).unwrap().problem;
        let (mut outcome, mut routed) = (None, 0);
        let times = race([
            &mut || {
                let (engine, options) = (&mut NativeEngine::new(), &Options::default());
                outcome = Method::LineSearch.route(&problem, engine, options, &Unwatched).ok();
            },
            &mut || routed = TightQueue::new(&problem).route(&problem),
        ]);
        let verdict = check(&problem, &outcome.unwrap().solution);
        assert!(verdict.is_legal() && nets - verdict.open.len() >= routed);
        faster(&format!("line-search, {size}, {nets} nets"), times, 14.0);
    }
}
