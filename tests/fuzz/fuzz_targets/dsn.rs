//! Specctra designs. The checker and the writer must cope with whatever is accepted.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(file) = wfm_router::input::decode(bytes) else { return };
    if let Ok(board) = wfm_board::read_dsn(&file.text) {
        wfm_board::check(&board, board.wiring());
        wfm_board::write_ses(&board, board.wiring());
    }
});
