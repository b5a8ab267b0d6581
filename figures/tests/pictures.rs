//! Pictures are read back with independent decoders.

use tiny_skia::Pixmap;
use wfm_figures::*;
use wfm_router::{Block, Cell, Net, NetId, Path, Pin, Problem, Size, Solution};

const NAME: &str = "<script>&\"x\"\u{1b}\u{ffff}";

fn board() -> (Problem, Solution) {
    let size = Size::new(16, 10, 2).unwrap();
    let nets = vec![
        Net::new("wired", vec![Pin::through(1, 1), Pin::on(Cell::new(9, 8, 1))]),
        Net::new(NAME, vec![Pin::through(14, 1), Pin::through(14, 8)]),
    ];
    let problem = Problem::new(size, vec![Block::through([3, 4, 6, 7], size)], nets).unwrap();
    let mut solution = Solution::empty(&problem);
    let corners = [[1, 1, 0], [9, 1, 0], [9, 1, 1], [9, 8, 1]].map(Cell::from);
    solution.push(NetId::new(0), Path::new(corners).unwrap());
    (problem, solution)
}

fn texts(picture: &Picture) -> Vec<String> {
    let svg = picture.to_svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(!svg.contains("NaN") && !svg.contains("inf\"") && !svg.contains("<script"));
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.filter_map(|node| node.text().map(String::from)).collect()
}

/// How many pixels of the PNG have exactly this colour, and their mean position.
fn find(picture: &Picture, rgb: [u8; 3]) -> (usize, f64, f64) {
    let image = Pixmap::decode_png(&picture.to_png()).unwrap();
    let width = image.width() as usize;
    let found: Vec<usize> = (image.data().chunks(4).enumerate())
        .filter_map(|(index, pixel)| (pixel[..3] == rgb).then_some(index))
        .collect();
    let mean = |of: fn(usize, usize) -> usize| {
        found.iter().map(|&index| of(index, width) as f64).sum::<f64>() / found.len() as f64
    };
    (found.len(), mean(|index, width| index % width), mean(|index, width| index / width))
}

#[test]
fn a_layout_names_what_it_shows_and_keeps_names_as_text() {
    let (problem, solution) = board();
    let drawing = LayoutDrawing::new(NAME, &problem, &solution).open_nets(&[NetId::new(1)]);
    let texts = texts(&drawing.picture());
    for wanted in ["layer 0", "layer 1", "via", "pin", "pin on one layer", "block", "unrouted net"]
    {
        assert!(texts.iter().any(|text| text == wanted), "{wanted} is missing from {texts:?}");
    }
    assert_eq!(texts.iter().filter(|text| text.starts_with("<script>&\"x\"")).count(), 2);
}

#[test]
fn marks_land_on_their_cells() {
    let (problem, solution) = board();
    let marked = |x, y| {
        let drawing = LayoutDrawing::new("", &problem, &solution).pixels(320);
        find(
            &drawing.mark(vec![Cell::new(x, y, 0)], Colour::rgb(255, 0, 255), "").picture(),
            [255, 0, 255],
        )
    };
    // A cell is 20 pixels wide, and a small PNG is doubled.
    let (first, second) = (marked(0, 3), marked(11, 5));
    assert!(first.0.abs_diff(1600) <= 80, "{first:?}");
    assert!((second.1 - first.1 - 440.0).abs() < 1.5 && (second.2 - first.2 - 80.0).abs() < 1.5);
}

#[test]
fn a_window_hides_what_lies_outside_it() {
    let (problem, solution) = board();
    let window = Block::new(Cell::new(8, 0, 1), Cell::new(99, 99, 1));
    let texts = texts(&LayoutDrawing::new("", &problem, &solution).window(window).picture());
    assert!(texts.contains(&"layer 1".into()) && texts.contains(&"via".into()));
    assert!(!texts.contains(&"layer 0".into()) && !texts.contains(&"block".into()));
}

#[test]
fn a_log_axis_spaces_decades_evenly() {
    let place = |value: f64| {
        let x = Axis::log("x").between(0.5, 200.0);
        let point = Series::points("", [(value, 0.5)]).coloured(Colour::rgb(255, 0, 255));
        find(&Chart::new("", x, Axis::linear("y")).with(point).picture(), [255, 0, 255]).1
    };
    let [one, ten, hundred] = [1.0, 10.0, 100.0].map(place);
    assert!(ten > one + 100.0 && ((hundred - ten) - (ten - one)).abs() < 1.5);
}

#[test]
fn empty_and_unusable_data_still_give_a_picture() {
    let odd = [f64::NAN, f64::INFINITY, 0.0, -1.0];
    for values in [&[][..], &odd, &[0.0], &[1e-30, 1e30]] {
        let points = || values.iter().map(|&value| (value, value));
        for picture in [
            Chart::new("t", Axis::log("x"), Axis::linear("y"))
                .with(Series::joined("s", points()).spread(odd))
                .picture(),
            Bars::new("t", "x", &["part"]).with("bar", values.to_vec()).picture(),
            HeatMap::new("t", ["x", "y", "v"], 3, values.to_vec()).picture(),
        ] {
            assert_eq!(texts(&picture)[0], "t");
            Pixmap::decode_png(&picture.to_png()).unwrap();
        }
    }
}

#[test]
fn an_animation_has_one_frame_a_picture() {
    let (problem, solution) = board();
    let frames = (0..3).map(|column| {
        let shading = Shading::new("PE", 3, move |cell| (cell.x == column).then_some(2));
        LayoutDrawing::new("wave", &problem, &solution).shade(shading).picture()
    });
    let gif = animate(frames);
    let decoder = gif::DecodeOptions::new().read_info(&gif[..]).unwrap();
    assert_eq!(decoder.into_iter().map(Result::unwrap).count(), 3);
}

#[test]
fn numbers_have_three_digits() {
    let values = [0.0, 25.96, 1451.4, 0.012345, 100.0, 2.5e7, -3.0e-6];
    assert_eq!(values.map(number), ["0", "26", "1451", "0.0123", "100", "2.5e7", "-3e-6"]);
}
