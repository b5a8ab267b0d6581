//! The workloads: files, scripts and generators.

use toml::Spanned;
use wfm_router::Size;
use wfm_router::generate::Recipe;
use wfm_router::internal;

use crate::failure::Result;
use crate::study::sweep::file::WorkloadEntry;
use crate::study::sweep::plan::{Board, Source};
use crate::workload::Workload;

use super::Checker;
use wfm_router::ValueError;

impl Checker<'_> {
    pub(super) fn source(&mut self, spanned: &Spanned<WorkloadEntry>, seed: u64) -> Result<Source> {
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
        let kind = internal::choose("generator", generator.get_ref(), kinds)
            .map_err(|why| self.fault(generator, why))?;
        let missing =
            |key: &str| self.fault(generator, format!("the {kind} generator needs {key}; add it"));
        if kind == "paper" {
            let layout = entry
                .layout
                .as_ref()
                .ok_or_else(|| missing("layout = \"a\", \"b\", \"c\" or \"d\""))?;
            let recipe = Recipe::Paper(
                layout.get_ref().parse().map_err(|why: ValueError| self.fault(layout, why))?,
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
