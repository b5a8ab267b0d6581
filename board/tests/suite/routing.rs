use wfm_board::{
    Board, Coarse, Point, Settings, View, Wiring, check, obstacles, plans, read_ses, route,
    write_ses,
};
use wfm_router::methods::{Method, Options};
use wfm_router::ripup::{Editor, Ending};
use wfm_router::{NativeEngine, NetId, Unwatched};

use crate::{A_AND_B, NET, board};

/// Routes, and returns the open connections and the wiring as its file gives it. That must be
/// legal, and run at multiples of 45°.
fn routed(board: &Board, settings: &Settings) -> (usize, Wiring) {
    let routed = route(board, board.wiring(), settings, &Unwatched).unwrap();
    let wiring = read_ses(board, &write_ses(board, &routed.wiring)).unwrap();
    let verdict = check(board, &wiring);
    assert_eq!((&verdict.violations[..], &verdict.open), (&[][..], &routed.open));
    assert!(routed.wiring.tracks.starts_with(&board.wiring().tracks));
    for pair in wiring.tracks.iter().flat_map(|track| track.points.windows(2)) {
        let (x, y) = ((pair[1].x - pair[0].x).abs(), (pair[1].y - pair[0].y).abs());
        assert!(x.min(y).min((x - y).abs()) < 3e-4, "{pair:?}");
    }
    (verdict.open_connections(), wiring)
}

#[test]
fn an_open_way_becomes_one_bend_between_the_pad_centres() {
    let parts = "(component chip (place A 2.013 2.07 front 0) (place B 17.5 7.31 front 0))";
    let (open, wiring) = routed(&board("", parts, "", NET, ""), &Settings::default());
    assert_eq!((open, wiring.tracks.len(), wiring.tracks[0].points.len()), (0, 1, 3));
    assert!((wiring.length() - (15.487 + 5.24 * (2f64.sqrt() - 1.0))).abs() < 1e-3);
}

#[test]
fn random_boards_of_two_classes_come_out_complete_and_clear() {
    let rng = &mut fastrand::Rng::with_seed(7);
    for _ in 0..4 {
        let mut spots: Vec<_> = (0..8).flat_map(|x| (0..4).map(move |y| (x, y))).collect();
        rng.shuffle(&mut spots);
        let place = |(n, &(x, y)): (usize, &(u8, u8))| {
            let (x, y) = (1.5 + 2.4 * f64::from(x) + rng.f64() / 3.0, 1.5 + 2.3 * f64::from(y));
            let (image, side) = (["dot", "chip", "chip"][n % 3], ["front", "back"][rng.usize(..2)]);
            format!("(component {image} (place P{n} {x:.4} {y} {side} 0))")
        };
        let parts: String = spots[..24].iter().enumerate().map(place).collect();
        let net = |n| format!("(net n{n} (pins P{n}-1 P{}-1 P{}-1))", n + 8, n + 16);
        let nets = (0..8).map(net).collect::<String>()
            + "(class wide n0 n1 (rule (width 0.5) (clear 0.3)))";
        let board = board("", &parts, "", &nets, "");
        let (open, wiring) = routed(&board, &Settings::default());
        assert_eq!(open, 0);

        // The same again by sampling, without the crate's geometry.
        let mut discs: Vec<(Point, f64, Option<usize>, usize)> = Vec::new();
        for track in &wiring.tracks {
            for pair in track.points.windows(2) {
                let steps = (pair[0].distance(pair[1]) / 0.1).ceil();
                let along = (0..=steps as u32).map(|n| pair[0].lerp(pair[1], f64::from(n) / steps));
                let net = track.net.unwrap().index();
                discs.extend(along.map(|at| (at, track.width / 2.0, Some(track.layer), net)));
            }
        }
        discs.extend(wiring.vias.iter().map(|via| (via.at, 0.3, None, via.net.unwrap().index())));
        for pad in board.pads() {
            let net = pad.net.unwrap().index();
            discs.extend(pad.shapes.iter().map(|(layer, _)| (pad.centre, 0.5, Some(*layer), net)));
        }
        for (a, b) in discs.iter().flat_map(|a| discs.iter().map(move |b| (a, b))) {
            if a.3 < b.3 && (a.2 == b.2 || a.2.is_none() || b.2.is_none()) {
                assert!(a.0.distance(b.0) - a.1 - b.1 >= if a.3 < 2 { 0.3 } else { 0.2 });
            }
        }
    }
}

#[test]
fn a_row_that_fits_exactly_is_fanned_out_and_a_wide_net_necks_down() {
    let each = |part: fn(u8) -> String| (0..8).map(part).collect::<String>();
    let pins = each(|n| format!("(pin lead {n} 0 {})", 0.4 * f64::from(n) - 1.4));
    let library =
        format!("(image row {pins}) (padstack lead (shape (rect Top -0.5 -0.1 0.5 0.1)))");
    let far = each(|n| format!("(place P{n} 17 {} front 0)", 0.8 + 1.2 * f64::from(n)));
    let parts = format!("(component row (place U 4.03 5.017 front 0)) (component chip {far})");
    let nets =
        each(|n| format!("(net n{n} (pins U-{n} P{n}-1))")) + "(class wide n3 (rule (width 0.6)))";
    let board = board("", &parts, &library, &nets, "");
    let (open, wiring) = routed(&board, &Settings::default());
    let wide = wiring.tracks.iter().filter(|track| track.net == Some(NetId::new(3)));
    let (narrow, full): (Vec<_>, Vec<_>) = wide.partition(|track| track.width < 0.5);
    assert!(open == 0 && !narrow.is_empty());
    assert!(full.iter().map(|track| track.length()).sum::<f64>() > 9.0);

    let mut settings = Settings::default();
    settings.necks = false;
    assert_eq!(routed(&board, &settings).0, 1);
}

#[test]
fn pads_drop_a_via_to_their_plane() {
    let (open, wiring) = routed(
        &board("(plane n (rect Bottom 0 0 20 10))", A_AND_B, "", NET, ""),
        &Settings::default(),
    );
    assert_eq!((open, wiring.vias.len()), (0, 2));
    assert!(wiring.length() < 5.0, "{}", wiring.length());
}

#[test]
fn a_pour_that_a_track_cuts_in_two_is_joined_again() {
    let parts = "(component dot (place A 2 5 front 0) (place B 18 5 front 0))
                 (component chip (place C 10 0.8 back 0) (place D 10 9.2 back 0))";
    let nets = format!("{NET} (net cut (pins C-1 D-1))");
    let board = board("(plane n (rect Bottom 0 0 20 10))", parts, "", &nets, "");
    assert_eq!(check(&board, board.wiring()).open_connections(), 1);
    let (open, wiring) = routed(&board, &Settings::default());
    assert!(open == 0 && wiring.tracks.iter().any(|track| track.net == Some(NetId::new(0))));
}

#[test]
fn tracks_go_round_cut_outs_and_screw_heads() {
    let hole = "(image screw (outline (circle signal 6)) (keepout (circle signal 2.5)))";
    let screw = format!("{A_AND_B} (component screw (place H 10 5 front 0))");
    for board in [
        board("(boundary (circle pcb 6 10 5))", A_AND_B, "", NET, ""),
        board("", &screw, hole, NET, ""),
    ] {
        let (open, wiring) = routed(&board, &Settings::default());
        assert!(open == 0 && wiring.tracks[0].points.iter().any(|at| (at.y + 5.0).abs() > 3.0));
    }
}

#[test]
fn an_enclosed_pad_is_named_and_takes_a_via_only_on_request() {
    let ring = "(keepout moat (path Top 0.1 1.1 4.1 2.9 4.1 2.9 5.9 1.1 5.9 1.1 4.1))";
    let board = board(ring, A_AND_B, "", NET, "");
    let mut settings = Settings::default();
    assert_eq!(routed(&board, &settings).0, 1);
    let reason = obstacles(&board, board.wiring(), NetId::new(0), &settings).unwrap();
    assert!(reason.fixed && reason.to_string().contains("\"moat\""), "{reason}");
    settings.via_in_pad = true;
    assert_eq!(routed(&board, &settings).0, 0);
}

#[test]
fn a_narrow_gate_is_found_on_a_finer_grid() {
    let wall = "(keepout (rect signal 9 0 11 4.745)) (keepout (rect signal 9 5.385 11 10))";
    let board = board(wall, A_AND_B, "", NET, "");
    let mut settings = Settings::default();
    assert_eq!(routed(&board, &settings).0, 0);
    settings.pitch = Some(0.134);
    assert_eq!(routed(&board, &settings).0, 1);
}

#[test]
fn a_rough_route_is_followed() {
    let mut settings = Settings::default();
    settings.nets = Some(vec![NetId::new(0)]);
    settings.through = vec![(Point::new(10.0, -1.5), Some(1))];
    let (open, wiring) = routed(&board("", A_AND_B, "", NET, ""), &settings);
    let below = wiring.tracks.iter().filter(|track| track.layer == 1);
    assert!(open == 0 && below.flat_map(|track| &track.points).any(|at| at.y > -2.5));
}

#[test]
fn a_wall_is_blamed_and_its_plan_works_unless_it_is_locked() {
    let parts = format!("{A_AND_B} (component dot (place C 10 2 front 0) (place D 10 8 front 0))");
    let wire = |layer| format!("(wire (path {layer} 0.2 10 0.4 10 9.6) (net wall))");
    let nets = format!("{NET} (net wall (pins C-1 D-1))");
    let board = board("", &parts, "", &nets, &(wire("Top") + &wire("Bottom")));
    let (net, wall, mut engine) = (NetId::new(0), NetId::new(1), NativeEngine::new());
    assert_eq!(routed(&board, &Settings::default()).0, 1);

    let view = View::new(&board, board.wiring(), net, &Settings::default()).unwrap();
    let mut editor = Editor::load(view.problem(), view.solution(), &mut engine).unwrap();
    let analysis = editor.analyse(net).unwrap();
    let cut = &analysis.cuts[0];
    assert_eq!((view.pin_name(cut.source.pins[0]), cut.wires[0].net), ("pad A-1", wall));
    assert!(cut.source.separator.iter().all(|&cell| (view.point(cell).x - 10.0).abs() < 1.0));

    let plan =
        |locked| plans(&board, board.wiring(), &view, &analysis, locked, &Unwatched).unwrap();
    let wfm_board::Plans { list, ending, .. } = plan(&[]);
    assert_eq!((&list[0].rip[..], ending), (&[wall][..], Ending::Found));
    assert_eq!(check(&board, list[0].outcome.as_ref().unwrap()), Default::default());
    assert_eq!(plan(&[wall][..]).ending, Ending::Locked);
}

#[test]
fn lee_on_the_coarse_grid_gives_legal_copper() {
    let parts =
        format!("{A_AND_B} (component chip (place C 10 0.9 front 0) (place D 10 9.1 front 0))");
    let board = board("", &parts, "", &format!("{NET} (net m (pins C-1 D-1))"), "");
    let (coarse, engine) = (Coarse::new(&board).unwrap(), &mut NativeEngine::new());
    let outcome = Method::Lee.route(coarse.problem(), engine, &Options::default(), &Unwatched);
    assert_eq!(
        check(&board, &coarse.wiring(&board, &outcome.unwrap().solution)),
        Default::default()
    );
}
