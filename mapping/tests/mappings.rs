//! Mappings against the paper's figures and against brute force over the plane.

use std::collections::BTreeSet;

use wfm_mapping::{Array, Lattice, Mapping, PeId};

fn array(name: &str, tile: u32) -> Array {
    name.parse::<Mapping>().unwrap().tiled(tile).unwrap().array(11, 7).unwrap()
}

fn assorted() -> Vec<Array> {
    let names = ["torus:1x1", "torus:5x1", "lattice:1,3,0", "lattice:6,2,3", "mirror:3x2"];
    let table = Mapping::from_fn("t", 5, 3, |x, y| (x * x + 3 * y) % 7 * 10).unwrap();
    let mut all: Vec<Array> = names.iter().flat_map(|n| [array(n, 1), array(n, 2)]).collect();
    all.extend([array("twisted:4,4,1", 1), table.array(1, 1).unwrap()]);
    all
}

fn plane() -> impl Iterator<Item = (i32, i32)> {
    (-3..45).flat_map(|y| (-3..45).map(move |x| (x, y)))
}

#[test]
fn there_are_127_lattices_of_64_pes_and_63_have_two_colours() {
    assert_eq!(Lattice::all(64).count(), 127);
    assert_eq!(Lattice::all(64).filter(|lattice| lattice.two_colour()).count(), 63);
}

#[test]
fn the_gcd_conditions_hold_exactly_when_a_diagonal_repeats_every_2ab() {
    for lattice in [16, 24, 36, 64, 72].into_iter().flat_map(Lattice::all) {
        let Some([first, second]) = lattice.gcd_conditions() else { continue };
        let [a, b, _] = lattice.paper_parameters().unwrap();
        let repeats = Mapping::from(lattice).array(1, 1).unwrap().repeats();
        assert_eq!(first.holds, repeats.diagonal == Some(2 * a * b), "{lattice}");
        assert_eq!(second.holds, repeats.anti_diagonal == Some(2 * a * b), "{lattice}");
    }
}

#[test]
fn a_pe_finds_the_cells_and_neighbours_that_the_plane_shows() {
    for array in assorted() {
        for pe in array.ids() {
            let owned: BTreeSet<_> = plane().filter(|&(x, y)| array.owner(x, y) == pe).collect();
            assert_eq!(array.positions(pe, -3..=44, -3..=44).collect::<BTreeSet<_>>(), owned);
            let beside = |&(x, y): &(i32, i32)| [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)];
            let mut others: BTreeSet<PeId> =
                owned.iter().flat_map(beside).map(|(x, y)| array.owner(x, y)).collect();
            others.remove(&pe);
            assert_eq!(array.neighbours(pe), Vec::from_iter(others));
        }
    }
}

#[test]
fn colours_and_repeats_are_those_of_the_plane() {
    for array in assorted() {
        let colours: BTreeSet<_> = plane().map(|(x, y)| (array.owner(x, y), (x + y) & 1)).collect();
        assert_eq!(array.two_colour(), colours.len() == array.pes());
        let repeat = |dx: i32, dy: i32| {
            let same = |k, (x, y)| array.owner(x, y) == array.owner(x + k * dx, y + k * dy);
            (1..).find(|&k| plane().any(|at| same(k, at))).map(|k| k as u32)
        };
        let found = array.repeats();
        assert_eq!(
            [found.row, found.column, found.diagonal, found.anti_diagonal],
            [repeat(1, 0), repeat(0, 1), repeat(1, 1), repeat(1, -1)]
        );
    }
}

#[test]
fn cell_gives_a_mesh_without_wrapping() {
    let mesh = array("cell", 1);
    assert_eq!((mesh.pes(), mesh.two_colour()), (77, true));
    assert_eq!(mesh.neighbours(PeId::new(0)), [PeId::new(1), PeId::new(11)]);
    assert_eq!(array("cell", 3).shape(), (4, 3));
}

#[test]
fn bad_names_say_what_to_write() {
    for (name, hint) in [
        ("torus:8", "torus:WxH"),
        ("twisted:0,4,1", "start at 1"),
        ("twisted:4,0,1", "start at 1"),
        ("lattice:8,8,10", "lattice:8,8,2"),
        ("mirror:18446744073709551615x2", "limit"),
        ("ring", "mirror:WxH, cell"),
    ] {
        let message = name.parse::<Mapping>().unwrap_err().to_string();
        assert!(message.contains(hint), "{name}: {message}");
    }
}
