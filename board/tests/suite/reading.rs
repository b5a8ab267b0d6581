use wfm_board::{Point, check, read_dsn, read_ses, write_ses};

use crate::{A_AND_B, NET, board, design};

#[test]
fn places_rotated_pins_of_rotated_parts_on_either_side() {
    let library =
        "(image part (pin bar (rotate 90) 1 2 1)) (padstack bar (shape (rect Top 0 0 0.4 0.2)))";
    let rotate_first = "(place_control (flip_style rotate_first))";
    // Worked by hand, with y upwards: the pin's origin, the far corner of its bar, and its layer.
    for (control, place, origin, corner, layer) in [
        ("", "front 0", (12.0, 6.0), (11.8, 6.4), 0),
        ("", "front 90", (9.0, 7.0), (8.6, 6.8), 0),
        ("", "back 0", (8.0, 6.0), (8.2, 6.4), 1),
        ("", "back 90", (9.0, 3.0), (8.6, 3.2), 1),
        (rotate_first, "back 90", (11.0, 7.0), (11.4, 6.8), 1),
    ] {
        let placement = format!("{control} (component part (place U 10 5 {place}))");
        let board = board("", &placement, library, "", "");
        let (on, shape) = &board.pads()[0].shapes[0];
        let has =
            |at| shape.points.iter().any(|&p| board.as_shown(p).distance(Point::from(at)) < 1e-9);
        assert!(has(origin) && has(corner) && *on == layer, "{place}: {shape:?}");
    }
}

#[test]
fn reads_odd_names_and_writes_them_back() {
    let placement = r#"(component chip (place "U-1" 2 5 front 0) (place 'é 18 5 front 0))"#;
    let wire = r#"(wire (path Top 0.2 2 5 18 5) (net "Net-(1/4" Ω)") (type protect))"#;
    let text = design("", placement, "", r#"(net "a (b) Ω" (pins "U-1"-"1" 'é-1))"#, "");
    assert_eq!(read_dsn(&text).unwrap().nets()[0].pads, [0, 1]);

    // Another quote character lets a name hold the usual one.
    let text = text
        .replace(r#""a (b) Ω""#, r#"$Net-(1/4" Ω)$"#)
        .replace(r#""U-1"-"1""#, "$U-1$-1")
        .replace(r#""U-1""#, "U-1")
        .replace(
            "(wiring ",
            &format!("(wiring {}", wire.replace(r#""Net"#, "$Net").replace(r#")")"#, ")$)")),
        )
        .replace("(resolution", "(parser (string_quote $)) (resolution");
    let board = read_dsn(&text).unwrap();
    assert_eq!((&*board.nets()[0].name, board.warnings()), (r#"Net-(1/4" Ω)"#, &[][..]));
    assert_eq!(&read_ses(&board, &write_ses(&board, board.wiring())).unwrap(), board.wiring());
    assert_eq!(check(&board, board.wiring()), Default::default());
}

#[test]
fn a_session_keeps_the_protected_wiring_once_whether_or_not_it_lists_it() {
    let locked = "(wire (path Top 0.2 2 5 9 5) (net n) (type protect))
        (wire (path Bottom 0.2 2 5 9 5) (net n) (type protect))
        (via hole 9 5 (net n) (type protect)) (via hole 12 5 (net n) (type protect))";
    let board = board("", A_AND_B, "", NET, locked);
    // One locked track and one locked via, both rounded, and a new track from the same point.
    let session = "(session s (routes (resolution mm 100) (network_out (net n
        (wire (path Top 20 200 500 200 800)) (wire (path Top 20 201 499 900 500))
        (via hole 1201 500)))))";
    let wiring = read_ses(&board, session).unwrap();
    let tracks: Vec<_> = wiring.tracks.iter().map(|track| (track.layer, track.protected)).collect();
    assert_eq!(tracks, [(0, false), (0, true), (1, true)]);
    let vias: Vec<_> = wiring.vias.iter().map(|via| (via.at.x.round(), via.protected)).collect();
    assert_eq!(vias, [(12.0, true), (9.0, true)]);
}

#[test]
fn faults_come_with_their_line() {
    let good = design("", A_AND_B, "", NET, "");
    for (old, new, line, message) in [
        ("(wiring ))\n", "(wiring", 9, "cut off"),
        ("(pin flat", "(pin gone", 5, "padstack \"gone\" is not in the library"),
        ("component chip", "component gone", 4, "image \"gone\""),
        ("circle Top", "circle Tpo", 6, "did you mean \"Top\""),
        ("width 0.2", "width 0,2", 2, "no number"),
        ("width 0.2", "width 0", 2, "under the limit"),
        ("A 2 5", "A 2e9 5", 4, "past the limit"),
        ("resolution mm", "resolution ell", 1, "unknown unit"),
        ("(rect pcb 0 0 20 10)", "(path pcb 0 0 0 20 0)", 3, "no outline"),
        ("(net n ", "(net m (pins A-1)) (net n ", 8, "in both"),
        ("(net n ", "(net \"n ", 8, "does not end"),
        ("(placement", ")(placement", 4, "after the last bracket"),
    ] {
        let error = read_dsn(&good.replace(old, new)).unwrap_err();
        assert!(error.line == line && error.to_string().contains(message), "{new}: {error}");
    }
    let deep = read_dsn(&"(".repeat(500_000)).unwrap_err();
    assert!(deep.message.contains("nested past the limit"));
}

#[test]
fn what_can_be_passed_over_gets_a_warning() {
    let good = design("", A_AND_B, "", NET, "");
    let square = "(path pcb 0 0 0 20 0 20 10) (path pcb 0 0 0 0 10 20 10)";
    assert_eq!(read_dsn(&good.replace("(rect pcb 0 0 20 10)", square)).unwrap().warnings(), []);
    for (old, new, line, message) in [
        ("(rect pcb 0 0 20 10)", "(path pcb 0 0 0 20 0 20 10 0 10)", 3, "not closed"),
        ("B-1)", "B-1 B-2)", 8, "unknown pin \"B-2\""),
        ("(net n ", "(class c n (circuit (length 5 3))) (net n ", 8, "rule \"length\" is not"),
        ("(clearance 0.2)", "(clearance 0.2) (clear 1 (type odd_one))", 2, "type \"odd_one\""),
        ("(via hole)", "(via flat hole)", 2, "does not pass through all layers"),
    ] {
        let board = read_dsn(&good.replace(old, new)).unwrap();
        let [warning] = board.warnings() else { panic!("{new}: {:?}", board.warnings()) };
        assert!(warning.line == line && warning.message.contains(message), "{new}: {warning}");
    }
}

#[test]
fn no_damaged_file_causes_a_panic() {
    let wiring = "(wire (path Top 0.2 2 5 9 5) (net n) (type fix)) (via hole 9 5 (net n))";
    let text = design("(plane n (rect Bottom 0 0 20 10))", A_AND_B, "", NET, wiring);
    let spaced = text.replace('(', " ( ").replace(')', " ) ");
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let (mut rng, mut read) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let mut words = words.clone();
        let others = ["", "0", "-1", "1e300", "nan", "\"", "9999", words[rng.usize(..words.len())]];
        let at = rng.usize(..words.len());
        words[at] = others[rng.usize(..others.len())];
        if let Ok(board) = read_dsn(&words.join(" ")) {
            assert!(read_ses(&board, &write_ses(&board, board.wiring())).is_ok());
            read += 1;
        }
    }
    assert!(read > 300, "{read}");
}

#[test]
fn the_check_names_each_kind_of_fault() {
    let parts = format!("{A_AND_B} (component chip (place C 10 8 front 0))");
    let structure = "(keepout (rect Bottom 5 0 6 3)) (via_keepout (rect signal 14 0 16 10))
                     (rule (clearance 0.5 (type via_smd)))";
    for (copper, kinds) in [
        ("(wire (path Top 0.2 8 7.2 12 7.2) (net n))", &[][..]),
        ("(wire (path Top 0.2 8 7.21 12 7.21) (net n))", &["clearance"]),
        ("(wire (path Top 0.2 8 7.5 12 7.5) (net n))", &["short"]),
        ("(wire (path Bottom 0.2 8 8 17 8) (net n))", &[]),
        ("(via hole 10 6.8 (net n))", &["clearance"]),
        ("(via hole 15 5 (net n))", &["keepout"]),
        ("(wire (path Bottom 0.2 4 2 7 2) (net n))", &["keepout"]),
        ("(wire (path Top 0.2 4 9.8 7 9.8) (net n))", &["edge"]),
        ("(wire (path Top 0.2 24 2 27 2) (net n))", &["edge"]),
        ("(wire (path Top 0.1 4 2 7 2) (net n))", &["width"]),
    ] {
        let board = board(structure, &parts, "", NET, copper);
        let verdict = check(&board, board.wiring());
        let found: Vec<_> = verdict.violations.iter().map(|violation| violation.kind).collect();
        assert_eq!((&found[..], verdict.open_connections()), (kinds, 1), "{copper}");
    }
}
