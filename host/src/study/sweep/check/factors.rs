//! The levels of each factor.

use std::collections::HashSet;

use wfm_emulator::{Aap1, Description};
use wfm_mapping::{MAX_PES, Mapping};
use wfm_router::internal;
use wfm_router::internal::quoted;

use crate::failure::Result;
use crate::lab::families::{self, FAMILIES};
use crate::study::sweep::MOST_POINTS;
use crate::study::sweep::file::{self, Entry, Factors, Words};

use super::Checker;

const EMPTY: &str = "the list is empty; give it a value, or remove the key";

impl Checker<'_> {
    pub(super) fn numbers(&self, entry: &Entry) -> Result<Vec<f64>> {
        let levels = file::numbers(entry.get_ref()).map_err(|why| self.fault(entry, why))?;
        let mut seen = HashSet::new();
        match levels.iter().find(|level| !seen.insert(level.to_bits())) {
            Some(twice) => Err(self.fault(entry, format!("{twice} is listed twice; remove one"))),
            None if levels.is_empty() => Err(self.fault(entry, EMPTY)),
            None => Ok(levels),
        }
    }

    pub(super) fn whole(
        &self,
        entry: &Option<Entry>,
        default: u64,
        range: std::ops::RangeInclusive<u64>,
    ) -> Result<Vec<u64>> {
        let Some(entry) = entry else { return Ok(vec![default]) };
        let whole = |level: f64| match level as u64 {
            whole if whole as f64 == level && range.contains(&whole) => Ok(whole),
            _ => {
                let (low, high) = (range.start(), range.end());
                Err(self.fault(
                    entry,
                    format!("{level} cannot be used; give whole numbers from {low} to {high}"),
                ))
            }
        };
        self.numbers(entry)?.into_iter().map(whole).collect()
    }

    pub(super) fn words<T>(
        &mut self,
        words: &Option<Words>,
        default: &str,
        mut read: impl FnMut(&mut Self, &str) -> Result<T>,
    ) -> Result<Vec<T>> {
        let Some(list) = words else { return Ok(vec![read(self, default)?]) };
        let (mut levels, mut seen) = (Vec::new(), HashSet::new());
        for word in list.get_ref() {
            if !seen.insert(word.get_ref()) {
                return Err(self.fault(
                    word,
                    format!("{} is listed twice; remove one", quoted(word.get_ref())),
                ));
            }
            levels.push(read(self, word.get_ref().trim()).map_err(|why| self.fault(word, why))?);
        }
        if levels.is_empty() { Err(self.fault(list, EMPTY)) } else { Ok(levels) }
    }

    /// `None` is the AAP-1.
    pub(super) fn machine(&mut self, name: &str) -> Result<Option<Description>> {
        if name.contains(['/', '.', ':']) {
            return self.cx.read_machine(&self.input(name)?.to_string_lossy()).map(Some);
        }
        let presets: Vec<Description> = Description::presets().collect();
        let named = presets.iter().map(|preset| (preset.name(), Some(preset.clone())));
        Ok(internal::choose("machine", name, named.chain([(Aap1::NAME, None)]))?)
    }

    /// Each with the name under which it is plotted, which for a family is the family's.
    pub(super) fn mappings(&mut self, factors: &Factors) -> Result<Vec<(String, Mapping)>> {
        let sizes = self.whole(&factors.pes, 64, 1..=MAX_PES.into())?;
        let tiles = self.whole(&factors.tiles, 1, 1..=MAX_PES.into())?;
        let (mut sized, mut count) = (false, 0);
        let lists = self.words(&factors.mappings, "twisted", |checker, name| {
            let family = FAMILIES.into_iter().find(|family| family.eq_ignore_ascii_case(name));
            sized |= family.is_some();
            let mut listed = Vec::new();
            for &pes in if family.is_some() { &sizes[..] } else { &[0] } {
                let members = match family {
                    Some(family) => families::of_size(family, pes as u32)?,
                    None => vec![checker.mapping(name)?],
                };
                count += members.len() * tiles.len();
                if count > MOST_POINTS {
                    return Err(format!(
                        "the study is past the limit of {MOST_POINTS} points; split it"
                    )
                    .into());
                }
                for (member, &tile) in
                    members.iter().flat_map(|member| tiles.iter().map(move |tile| (member, tile)))
                {
                    let label = family
                        .filter(|&family| family != "lattices")
                        .map_or(member.to_string(), String::from);
                    listed.push((label, member.clone().tiled(tile as u32)?));
                }
            }
            Ok(listed)
        });
        // Without a list of mappings, only the sizes or the tiles can be at fault.
        let blamed =
            factors.pes.as_ref().or(factors.tiles.as_ref()).filter(|_| factors.mappings.is_none());
        let lists =
            lists.map_err(|why| blamed.map_or(why.clone(), |entry| self.fault(entry, why)))?;
        match &factors.pes {
            Some(pes) if !sized => {
                let names = FAMILIES.join(", ");
                Err(self.fault(
                    pes,
                    format!(
                        "every mapping has a size of its own; to vary it, list a family: {names}"
                    ),
                ))
            }
            _ => Ok(lists.concat()),
        }
    }

    fn mapping(&mut self, name: &str) -> Result<Mapping> {
        match name.split_once(':') {
            Some((family, file)) if family.eq_ignore_ascii_case("table") => {
                let path = self.input(file)?;
                Ok(self.cx.read_mapping(&format!("table:{}", path.display()))?.named(name))
            }
            Some(_) => self.cx.read_mapping(name),
            None => {
                let bare = FAMILIES.into_iter().chain(["cell"]).map(|name| (name, name));
                Ok(internal::choose("mapping", name, bare)?.parse()?)
            }
        }
    }
}
