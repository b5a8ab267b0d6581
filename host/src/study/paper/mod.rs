//! The evaluations of the papers, redrawn beside their published numbers.

mod aap1;
mod boards;
mod calibration;
mod layouts;
mod limits;
mod methods;
mod scaling;
mod waves;

use boards::Boards;
pub(crate) use layouts::headline;
use wfm_emulator::Description;
use wfm_router::Watch;

use crate::failure::{Failure, Result};
use crate::report::document::Document;
use crate::workload::Muted;

/// What to reproduce the papers with.
pub(crate) struct Paper<'a> {
    pub(crate) machine: Description,
    /// Look-alikes of each layout.
    pub(crate) seeds: u64,
    /// The side of the largest grid in the study of growth.
    pub(crate) largest: u32,
    pub(crate) watch: &'a dyn Watch,
}

type Section = fn(&Paper, &Boards, &mut Document) -> Result<()>;

const SECTIONS: &[Section] = &[
    layouts::table,
    layouts::slope,
    waves::section,
    scaling::section,
    limits::mappings,
    limits::costs,
    calibration::section,
    methods::section,
    aap1::section,
];

impl Paper<'_> {
    pub(crate) fn reproduce(&self) -> Result<Document> {
        let muted = Paper { machine: self.machine.clone(), watch: &Muted(self.watch), ..*self };
        let mut document = Document::new("The wavefront machine: published and measured");
        document.text(format!(
            "The published values are those of M. Tachibana, K. Suzuki, T. Ohga, S. Nakajima and \
             T. Ohtsuki, \"A Wavefront Machine: New Parallel Processing Architecture for Interactive \
             Routing Design\" (1986). The measured ones come from the emulated machine \"{}\". The \
             paper's layouts are lost, so each is replaced by {} random look-alikes with as many \
             nets and blocks and the same total length. A spread is one standard deviation.",
            self.machine.name(),
            self.seeds
        ));
        self.watch.progress("sections", 0, SECTIONS.len());
        let boards =
            Boards::route(&wfm_router::generate::PaperLayout::ALL, 1..=self.seeds, muted.watch)?;
        for (done, section) in SECTIONS.iter().enumerate() {
            self.watch.progress("sections", done, SECTIONS.len());
            section(&muted, &boards, &mut document)?;
            if self.watch.should_stop() {
                return Err(Failure::stopped());
            }
        }
        Ok(document)
    }
}
