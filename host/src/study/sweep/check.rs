//! From a study file to a [`Plan`]. Everything that can be wrong with the file is found here,
//! before any point runs.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Display;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use toml::Spanned;
use wfm_emulator::{Aap1, Description};
use wfm_mapping::{MAX_PES, Mapping};
use wfm_router::Size;
use wfm_router::generate::Recipe;
use wfm_router::input::{self, InputError, quoted};

use super::MOST_POINTS;
use super::file::{self, Entry, Factors, Words, WorkloadEntry};
use super::plan::{Board, Plan, Source};
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::files::bundled;
use crate::lab::families::{self, FAMILIES};
use crate::study::Workload;

/// The highest seed. Larger whole numbers would not survive a range's arithmetic.
const HIGHEST_SEED: u64 = 1 << 48;

pub(super) fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

struct Checker<'a> {
    cx: &'a Context,
    path: &'a Path,
    text: &'a str,
    /// The hash of each file that the study names, by the name that it uses.
    inputs: BTreeMap<String, String>,
}

pub(crate) fn read_plan(cx: &Context, path: &Path) -> Result<Plan> {
    let text = &cx.read_text(path)?;
    let file = file::read(text).map_err(|error| Failure::in_file(path, &error))?;
    let mut checker = Checker { cx, path, text, inputs: BTreeMap::new() };
    let factors = &file.sweep;
    if file.workload.is_empty() {
        let remedy = "add [[workload]] with a file or a generator";
        return Err(Failure::in_file(
            path,
            &InputError::new(1, "the study has no workload", remedy),
        ));
    }
    let machines = checker.words(&factors.machines, "prototype", Checker::machine)?;
    let mut plan = Plan {
        name: file.name.clone().unwrap_or_else(|| "Sweep".into()),
        seeds: checker.whole(&factors.seeds, 1, 0..=HIGHEST_SEED)?,
        methods: checker.words(&factors.methods, "lee", |_, name| Ok(name.parse()?))?,
        orders: checker.words(&factors.orders, "file", |_, name| Ok(name.parse()?))?,
        aap1: machines.contains(&None),
        machines: machines.into_iter().flatten().collect(),
        mappings: checker.mappings(factors)?,
        ..Plan::default()
    };
    let mut parameters: Vec<_> = file.parameters.iter().collect();
    parameters.sort_by_key(|(_, entry)| entry.span().start);
    for (key, entry) in parameters {
        let keys = Description::PARAMETERS.iter().map(|parameter| (parameter.key, parameter.key));
        let key = input::choose("machine parameter", key, keys)
            .map_err(|why| checker.fault(entry, why))?;
        let (levels, mut machine) = (checker.numbers(entry)?, Description::prototype());
        levels
            .iter()
            .try_for_each(|&level| machine.set(key, level))
            .map_err(|why| checker.fault(entry, why))?;
        plan.parameters.push((key, levels));
    }
    for entry in &file.workload {
        let source = checker.source(entry, plan.seeds[0])?;
        if plan.sources.iter().any(|earlier| earlier.name == source.name) {
            let sentence =
                format!("two workloads are called {}; give one a name", quoted(&source.name));
            return Err(checker.fault(entry, sentence));
        }
        // The array of `cell` is the only one that depends on the grid.
        for (_, mapping) in plan.mappings.iter().filter(|(name, _)| name == "cell") {
            let array = mapping.array(source.size.width() as u32, source.size.height() as u32);
            array.map_err(|why| checker.fault(entry, why))?;
        }
        plan.sources.push(source);
        if plan.count() > MOST_POINTS as u128 {
            let sentence = format!("the study is past the limit of {MOST_POINTS} points; split it");
            return Err(checker.fault(entry, sentence));
        }
    }
    plan.inputs = checker.inputs;
    Ok(plan)
}

impl Checker<'_> {
    /// `sentence` has its remedy after a semicolon.
    fn fault<T>(&self, at: &Spanned<T>, sentence: impl Display) -> Failure {
        let sentence = sentence.to_string();
        let (message, remedy) =
            sentence.split_once("; ").unwrap_or((&sentence, "correct this line"));
        Failure::in_file(self.path, &InputError::at(self.text, at.span().start, message, remedy))
    }

    /// A file that the study names, which lies relative to the study. Its hash is noted.
    fn input(&mut self, name: &str) -> Result<PathBuf> {
        let own = self.path.to_string_lossy();
        let path = match own.strip_prefix(bundled::PREFIX) {
            _ if name.starts_with(bundled::PREFIX) => name.into(),
            Some(example) => {
                let folder = &example[..example.rfind('/').map_or(0, |slash| slash + 1)];
                format!("{}{folder}{name}", bundled::PREFIX).into()
            }
            None => self.path.parent().unwrap_or(Path::new("")).join(name),
        };
        if path == Path::new("-") {
            return Err(Failure::new("a study cannot read standard input; name a file"));
        }
        self.inputs.insert(name.into(), sha256(&self.cx.read_bytes(&path)?));
        Ok(path)
    }

    fn numbers(&self, entry: &Entry) -> Result<Vec<f64>> {
        let levels = file::numbers(entry.get_ref()).map_err(|why| self.fault(entry, why))?;
        let mut seen = HashSet::new();
        match levels.iter().find(|level| !seen.insert(level.to_bits())) {
            Some(twice) => Err(self.fault(entry, format!("{twice} is listed twice; remove one"))),
            None if levels.is_empty() => Err(self.fault(entry, EMPTY)),
            None => Ok(levels),
        }
    }

    fn whole(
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

    fn words<T>(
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
    fn machine(&mut self, name: &str) -> Result<Option<Description>> {
        if name.contains(['/', '.', ':']) {
            return self.cx.read_machine(&self.input(name)?.to_string_lossy()).map(Some);
        }
        let presets: Vec<Description> = Description::presets().collect();
        let named = presets.iter().map(|preset| (preset.name(), Some(preset.clone())));
        Ok(input::choose("machine", name, named.chain([(Aap1::NAME, None)]))?)
    }

    /// Each with the name under which it is plotted, which for a family is the family's.
    fn mappings(&mut self, factors: &Factors) -> Result<Vec<(String, Mapping)>> {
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
                Ok(input::choose("mapping", name, bare)?.parse()?)
            }
        }
    }

    fn source(&mut self, spanned: &Spanned<WorkloadEntry>, seed: u64) -> Result<Source> {
        let entry = spanned.get_ref();
        let (name, board, size, uses): (_, _, _, &[&str]) = match (&entry.file, &entry.generator) {
            (Some(file), None) => {
                let workload = self.workload(file, entry)?;
                let (name, size) = (
                    entry.script.as_ref().unwrap_or(file).get_ref().clone(),
                    workload.problem.size(),
                );
                (name, Board::Given(Box::new(workload)), size, &["script", "solution"])
            }
            (None, Some(generator)) => {
                let (name, recipe, uses) = self.recipe(generator, entry)?;
                let size =
                    recipe.generate(seed).map_err(|why| self.fault(generator, why))?.problem.size();
                (name, Board::Generated(recipe), size, uses)
            }
            _ => {
                return Err(self
                    .fault(spanned, "a workload needs one source; give either file or generator"));
            }
        };
        let words =
            [("script", &entry.script), ("solution", &entry.solution), ("layout", &entry.layout)];
        let counts = [("blocks", &entry.blocks), ("nets", &entry.nets), ("pins", &entry.pins)];
        let mut spans =
            (words.iter().map(|(key, value)| (*key, value.as_ref().map(Spanned::span))))
                .chain(counts.iter().map(|(key, value)| (*key, value.as_ref().map(Spanned::span))))
                .chain([("size", entry.size.as_ref().map(Spanned::span))]);
        if let Some((key, Some(span))) =
            spans.find(|(key, span)| span.is_some() && !uses.contains(key))
        {
            let sentence =
                format!("this workload has no use for {key}; it takes {}", uses.join(", "));
            return Err(self.fault(&Spanned::new(span, ()), sentence));
        }
        Ok(Source { name: entry.name.clone().unwrap_or(name), board, size })
    }

    fn workload(&mut self, file: &Spanned<String>, entry: &WorkloadEntry) -> Result<Workload> {
        let mut input = |name: &Spanned<String>| {
            self.input(name.get_ref()).map_err(|why| self.fault(name, why))
        };
        let problem = input(file)?;
        let script = entry.script.as_ref().map(&mut input).transpose()?;
        let solution = entry.solution.as_ref().map(&mut input).transpose()?;
        // The record of the settings names the files as the study does, wherever it is run from.
        let files =
            [Some(file), entry.script.as_ref(), entry.solution.as_ref()].into_iter().flatten();
        let name = files.map(|name| name.get_ref().as_str()).collect::<Vec<_>>().join(", ");
        let workload = Workload::read(self.cx, &problem, script.as_deref(), solution.as_deref());
        let workload = workload.map(|workload| Workload { name, ..workload });
        workload.map_err(|why| {
            self.fault(entry.solution.as_ref().filter(|_| script.is_none()).unwrap_or(file), why)
        })
    }

    /// With a name for it, and the keys that it takes.
    fn recipe(
        &self,
        generator: &Spanned<String>,
        entry: &WorkloadEntry,
    ) -> Result<(String, Recipe, &'static [&'static str])> {
        let kinds = ["paper", "random", "planted"].map(|kind| (kind, kind));
        let kind = input::choose("generator", generator.get_ref(), kinds)
            .map_err(|why| self.fault(generator, why))?;
        let missing =
            |key: &str| self.fault(generator, format!("the {kind} generator needs {key}; add it"));
        if kind == "paper" {
            let layout = entry
                .layout
                .as_ref()
                .ok_or_else(|| missing("layout = \"a\", \"b\", \"c\" or \"d\""))?;
            let recipe = Recipe::Paper(
                layout.get_ref().parse().map_err(|why: String| self.fault(layout, why))?,
            );
            return Ok((format!("layout {}", layout.get_ref()), recipe, &["layout"]));
        }
        let extent =
            entry.size.as_ref().ok_or_else(|| missing("size = [width, height, layers]"))?;
        let size = match extent.get_ref()[..] {
            [width, height] => Size::new(width, height, 1),
            [width, height, layers] => Size::new(width, height, layers),
            _ => Err("this is no size; write [width, height, layers]".into()),
        };
        let size = size.map_err(|why| self.fault(extent, why))?;
        let count = |value: &Option<Spanned<usize>>| value.as_ref().map(|count| *count.get_ref());
        let nets = count(&entry.nets).ok_or_else(|| missing("a number of nets"))?;
        let name = format!("{kind} {size}, {nets} nets");
        if kind == "planted" {
            return Ok((name, Recipe::Planted { size, nets }, &["size", "nets"]));
        }
        let (blocks, pins) = (count(&entry.blocks).unwrap_or(10), count(&entry.pins).unwrap_or(2));
        Ok((name, Recipe::Random { size, blocks, nets, pins }, &["size", "nets", "blocks", "pins"]))
    }
}

const EMPTY: &str = "the list is empty; give it a value, or remove the key";
