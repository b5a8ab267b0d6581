//! The member of a family of mappings that has a given number of PEs.

use std::cmp::Reverse;

use wfm_mapping::{Lattice, Mapping};

/// The names that [`of_size`] knows.
pub(crate) const FAMILIES: [&str; 4] = ["twisted", "torus", "mirror", "lattices"];

/// The mappings of `pes` PEs in one of [`FAMILIES`]: all lattices, or the squarest of the others.
pub(crate) fn of_size(family: &str, pes: u32) -> Result<Vec<Mapping>, String> {
    let rows = (1..=pes.isqrt()).rev().find(|&rows| pes.is_multiple_of(rows)).unwrap_or(1);
    let name = match family {
        "lattices" => return Ok(Lattice::all(pes).map(Mapping::from).collect()),
        "twisted" => {
            let [a, b, c] = twisted(pes).and_then(Lattice::paper_parameters).ok_or_else(|| {
                format!("a twisted torus has a multiple of 4 PEs, and {pes} is none")
            })?;
            format!("twisted:{a},{b},{c}")
        }
        _ => format!("{family}:{}x{rows}", pes / rows),
    };
    Ok(vec![name.parse().map_err(|error: wfm_mapping::MappingError| error.to_string())?])
}

/// What the paper's rule gives for `pes` PEs: the squarest of its family that meets both gcd
/// conditions, with the least twist. For 64 that is the prototype's.
pub(crate) fn twisted(pes: u32) -> Option<Lattice> {
    let ranked = Lattice::all(pes).filter_map(|lattice| {
        let flaw: u32 = lattice.gcd_conditions()?.iter().map(|condition| condition.gcd).product();
        let (width, height) = (lattice.width(), lattice.height());
        Some(((flaw, width.max(height), Reverse(width), lattice.shift()), lattice))
    });
    ranked.min_by_key(|(rank, _)| *rank).map(|(_, lattice)| lattice)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_rule_gives_the_prototype_and_full_diagonal_repeats() {
        assert_eq!(of_size("twisted", 64).unwrap(), [Mapping::default()]);
        assert_eq!(of_size("torus", 32).unwrap()[0].to_string(), "torus:8x4");
        assert!(of_size("twisted", 18).is_err());
        for pes in [16, 32, 128, 256, 512] {
            let repeats = Mapping::from(twisted(pes).unwrap()).array(9, 9).unwrap().repeats();
            assert_eq!([repeats.diagonal, repeats.anti_diagonal], [Some(pes / 2); 2]);
        }
    }
}
