//! The mappings that have names. A new family needs an entry in `FAMILIES`, and nothing else.

use std::str::FromStr;

use crate::mapping::Pattern;
use crate::{Lattice, Mapping, MappingError, PeId};

struct Family {
    /// Its name, and after a colon one capital for each number.
    form: &'static str,
    example: &'static str,
    /// Takes as many numbers as the form has.
    pattern: fn(&[u64]) -> Result<Pattern, MappingError>,
}

const FAMILIES: &[Family] = &[
    Family {
        form: "twisted:A,B,C",
        example: "twisted:4,4,1",
        pattern: |n| twisted(n[0], n[1], n[2]),
    },
    Family { form: "torus:WxH", example: "torus:8x8", pattern: |n| lattice(n[0], n[1], 0) },
    Family {
        form: "lattice:W,H,S",
        example: "lattice:32,2,0",
        pattern: |n| lattice(n[0], n[1], n[2]),
    },
    Family { form: "mirror:WxH", example: "mirror:8x8", pattern: |n| mirror(n[0], n[1]) },
    Family { form: "cell", example: "cell", pattern: |_| Ok(Pattern::Cell) },
];

fn lattice(width: u64, height: u64, shift: u64) -> Result<Pattern, MappingError> {
    Lattice::new(width, height, shift).map(Pattern::Lattice)
}

/// The paper's: 2b columns by 2a rows, each band shifted by 2c.
fn twisted(a: u64, b: u64, c: u64) -> Result<Pattern, MappingError> {
    let shift = c.checked_rem(b).unwrap_or(0);
    lattice(b.saturating_mul(2), a.saturating_mul(2), shift.saturating_mul(2))
}

/// Tiles of `width`×`height` PEs, reflected alternately.
fn mirror(width: u64, height: u64) -> Result<Pattern, MappingError> {
    let period = Lattice::new(width.saturating_mul(2), height.saturating_mul(2), 0)?;
    let fold = |at: i32, side: u64| (at as u64).min(2 * side - 1 - at as u64);
    let owners = (0..period.sites()).map(|site| {
        let (x, y) = period.position(site);
        PeId::new((fold(y, height) * width + fold(x, width)) as usize)
    });
    Ok(Pattern::Table { period, owners: owners.collect(), columns: width as u32 })
}

impl Family {
    /// Its member with these comma-separated `numbers`, or `None` if they do not fit its form.
    fn member(&self, numbers: &str) -> Option<Result<Mapping, MappingError>> {
        let words = numbers.split([',', 'x', '×']).filter(|_| !numbers.is_empty());
        let numbers: Vec<u64> =
            words.map(|word| word.trim().parse().ok()).collect::<Option<_>>()?;
        let (mut name, mut unused) = (String::new(), numbers.iter());
        for letter in self.form.chars() {
            match letter.is_ascii_uppercase() {
                true => name += &unused.next()?.to_string(),
                false => name.push(letter),
            }
        }
        (unused.len() == 0).then(|| Ok(Mapping::new(name, (self.pattern)(&numbers)?)))
    }
}

impl Mapping {
    /// How the members of each family are named, such as `torus:WxH`.
    pub fn forms() -> impl Iterator<Item = &'static str> {
        FAMILIES.iter().map(|family| family.form)
    }
}

impl FromStr for Mapping {
    type Err = MappingError;

    fn from_str(text: &str) -> Result<Self, MappingError> {
        let text = text.trim().to_lowercase();
        let (name, numbers) = text.split_once(':').unwrap_or((&text, ""));
        let family = FAMILIES.iter().find(|family| family.form.split(':').next() == Some(name));
        family.and_then(|family| family.member(numbers)).unwrap_or_else(|| {
            let remedy = match family {
                Some(Family { form, example, .. }) if form != example => {
                    format!("{form} with whole numbers, such as {example}")
                }
                _ => format!("one of {}", Self::forms().collect::<Vec<_>>().join(", ")),
            };
            let shown: String = text.chars().take(60).collect();
            Err(MappingError::new(format!("{shown:?} is no mapping; write {remedy}")))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_example_keeps_its_name_and_takes_no_further_number() {
        for Family { example, .. } in FAMILIES {
            assert_eq!(example.to_uppercase().parse::<Mapping>().unwrap().to_string(), *example);
            for wrong in [format!("{example},1"), format!("{example}:1")] {
                assert!(wrong.parse::<Mapping>().is_err(), "{wrong}");
            }
        }
    }
}
