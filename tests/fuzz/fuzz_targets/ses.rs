//! Specctra sessions for the example board. The checker must cope with whatever is accepted.
#![no_main]

use std::sync::LazyLock;

use wfm_board::Board;

static BOARD: LazyLock<Board> = LazyLock::new(|| {
    wfm_board::read_dsn(include_str!("../../../examples/board/blinker.dsn")).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(file) = wfm_router::input::decode(bytes) else { return };
    if let Ok(wiring) = wfm_board::read_ses(&BOARD, &file.text) {
        wfm_board::check(&BOARD, &wiring);
        wfm_board::write_ses(&BOARD, &wiring);
    }
});
