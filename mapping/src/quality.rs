//! How far apart a PE's cells lie.

use serde::Serialize;

use crate::Array;

/// The least number of steps from any cell to another of the same PE. `None` if there is none.
///
/// A front consists of diagonal runs, so the longer the diagonal repeats, the lower the
/// multiplicity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Repeats {
    /// Along a row.
    pub row: Option<u32>,
    /// Along a column.
    pub column: Option<u32>,
    /// In steps of (+1, +1).
    pub diagonal: Option<u32>,
    /// In steps of (+1, −1).
    pub anti_diagonal: Option<u32>,
}

impl Array {
    /// The repeat distances along rows, columns and both diagonals.
    pub fn repeats(&self) -> Repeats {
        Repeats {
            row: self.repeat(1, 0),
            column: self.repeat(0, 1),
            diagonal: self.repeat(1, 1),
            anti_diagonal: self.repeat(1, -1),
        }
    }

    fn repeat(&self, dx: i32, dy: i32) -> Option<u32> {
        let (period, owners) = (self.period(), self.owners());
        if !self.wraps() {
            return (owners.len() > self.pes()).then_some(1);
        }
        // Stepping permutes the sites. Going twice round each cycle meets every pair of visits.
        let mut walked = vec![false; owners.len()];
        let mut last_visit = vec![0; self.pes()];
        let (mut steps, mut least) = (0u32, u32::MAX);
        for start in 0..owners.len() {
            let (before, mut site) = (steps, start);
            let mut laps = if walked[start] { 0 } else { 2 };
            while laps > 0 {
                walked[site] = true;
                steps += 1;
                let last = std::mem::replace(&mut last_visit[owners[site].index()], steps);
                if last > before {
                    least = least.min(steps - last);
                }
                let (x, y) = period.position(site);
                site = period.site(x + dx, y + dy);
                laps -= i32::from(site == start);
            }
        }
        Some(least)
    }
}
