//! From a study file to a [`Plan`]. Everything that can be wrong with the file is found here,
//! before any point runs.

mod factors;
mod workloads;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use toml::Spanned;
use wfm_emulator::Description;
use wfm_router::input::InputError;
use wfm_router::internal;
use wfm_router::internal::quoted;

use super::MOST_POINTS;
use super::file::{self};
use super::plan::Plan;
use super::store::sha256;
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::files::bundled;
use crate::workload::array_on;

/// The highest seed. Larger whole numbers would not survive a range's arithmetic.
const HIGHEST_SEED: u64 = 1 << 48;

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
        let key = internal::choose("machine parameter", key, keys)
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
            let array = array_on(source.size, mapping);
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
        Failure::in_file(
            self.path,
            &InputError::from_sentence(self.text, at.span().start, sentence),
        )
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
}
