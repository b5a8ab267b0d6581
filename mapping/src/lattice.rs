//! Twisted tori: the plane tiled with rectangles, each band shifted against the one above.

use std::fmt;

use num_integer::Integer;
use serde::Serialize;

use crate::{MAX_PES, MappingError};

/// A sublattice of Z², spanned by (`width`, 0) and (`shift`, `height`).
///
/// Positions that differ by a lattice vector are the same *site*. Sites are numbered row by row:
/// `row = y mod H`, `column = (x − S·⌊y/H⌋) mod W`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lattice {
    width: u32,
    height: u32,
    shift: u32,
}

/// One of the paper's two conditions for a PE to repeat only every 2ab cells on a diagonal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct GcdCondition {
    /// What must be 1, as the paper writes it.
    pub formula: &'static str,
    /// Its value.
    pub gcd: u32,
    /// Whether it is 1.
    pub holds: bool,
}

impl Lattice {
    /// The lattice W, H, S.
    ///
    /// # Errors
    /// A side is 0, the shift is not below the width, or there are more than [`MAX_PES`] sites.
    pub fn new(width: u64, height: u64, shift: u64) -> Result<Self, MappingError> {
        if width == 0 || height == 0 {
            Err(MappingError::new("a mapping's sides start at 1"))
        } else if width.saturating_mul(height) > u64::from(MAX_PES) {
            Err(MappingError::new(format!(
                "a period of {width}×{height} is past the limit of {MAX_PES} PEs or positions; \
                 use a smaller array, tile or grid"
            )))
        } else if shift >= width {
            let same = shift % width;
            Err(MappingError::new(format!(
                "the shift {shift} is not below the width {width}; \
                 lattice:{width},{height},{same} is the same mapping"
            )))
        } else {
            Ok(Self { width: width as u32, height: height as u32, shift: shift as u32 })
        }
    }

    /// All σ(`pes`) lattices of that many sites, by width and then shift. None past [`MAX_PES`].
    pub fn all(pes: u32) -> impl Iterator<Item = Self> {
        let widest = if pes <= MAX_PES { pes } else { 0 };
        (1..=widest).filter(move |&width| pes.is_multiple_of(width)).flat_map(move |width| {
            (0..width).map(move |shift| Self { width, height: pes / width, shift })
        })
    }

    /// W: the columns of a period.
    pub const fn width(self) -> u32 {
        self.width
    }

    /// H: the rows of a period.
    pub const fn height(self) -> u32 {
        self.height
    }

    /// S: how far each band of H rows is shifted to the right of the one above.
    pub const fn shift(self) -> u32 {
        self.shift
    }

    /// W·H.
    pub const fn sites(self) -> usize {
        self.width as usize * self.height as usize
    }

    /// The site of any position of the plane.
    pub fn site(self, x: i32, y: i32) -> usize {
        let (band, row) = i64::from(y).div_mod_floor(&i64::from(self.height));
        let column = (i64::from(x) - i64::from(self.shift) * band).rem_euclid(self.width.into());
        (row * i64::from(self.width) + column) as usize
    }

    /// The position of a site in the period at the origin.
    pub const fn position(self, site: usize) -> (i32, i32) {
        ((site as u32 % self.width) as i32, (site as u32 / self.width) as i32)
    }

    /// Whether all positions of a site have one colour of the checkerboard.
    pub fn two_colour(self) -> bool {
        self.width.is_even() && (self.shift + self.height).is_even()
    }

    /// The paper's a, b and c, if this is one of its family: W = 2b, H = 2a and S = 2c.
    pub fn paper_parameters(self) -> Option<[u32; 3]> {
        let doubled = [self.height, self.width, self.shift];
        doubled.iter().all(Integer::is_even).then(|| doubled.map(|side| side / 2))
    }

    /// The paper's conditions, for the diagonal and the anti-diagonal, if it is of that family.
    pub fn gcd_conditions(self) -> Option<[GcdCondition; 2]> {
        let [a, b, c] = self.paper_parameters()?;
        let condition = |formula, difference: u32| {
            let gcd = difference.gcd(&b);
            GcdCondition { formula, gcd, holds: gcd == 1 }
        };
        Some([
            condition("gcd(|a−c|, b)", a.abs_diff(c)),
            condition("gcd(|a−b+c|, b)", (a + c).abs_diff(b)),
        ])
    }
}

impl fmt::Display for Lattice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "lattice:{},{},{}", self.width, self.height, self.shift)
    }
}
