//! An explanation in plain sentences, and its table.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;
use wfm_router::NetId;
use wfm_router::ripup::{Cut, Ending, FixedWall, Score, WireScore};

use super::Explanation;
use crate::desk::{Plan, Terms};
use crate::report::text::{counted, list};

/// Rows of one table, and cuts that are spelled out. JSON has all.
const ROWS: usize = 20;
const CUTS: usize = 5;

/// A plan in a few words, and what came of trying it.
pub(crate) fn plan(terms: &Terms, plan: &Plan) -> (String, String) {
    let title = match plan.rip.is_empty() {
        true => "Route it, moving nothing".into(),
        false => format!("Move {}", terms.nets(&plan.rip)),
    };
    let effect = match &plan.outcome {
        Ok((_, added)) => terms.growth(*added),
        Err(net) => format!("leaves {} without a path", terms.net(*net)),
    };
    (title, effect)
}

impl Explanation {
    /// What holds for the whole net.
    pub(super) fn summary(&self, terms: &Terms) -> Vec<String> {
        let net = terms.net(self.analysis.net);
        let cuts = &self.analysis.cuts;
        vec![match cuts.len() {
            0 if self.connected => format!("{net} is already connected."),
            0 if self.reachable => format!("{net} is not routed yet, but nothing walls it in."),
            0 => format!(
                "Nothing walls {net} in, but Lee's method finds no path that keeps the vias far enough apart."
            ),
            1 => format!("{net} cannot be routed."),
            _ => {
                let pins: usize =
                    cuts.iter().map(|cut| self.distinct(&cut.target.pins).len()).sum();
                let groups = cuts.len();
                format!(
                    "{net} cannot be routed: its first pin does not reach {}, in {groups} groups.",
                    counted(pins, "other")
                )
            }
        }]
    }

    pub(super) fn title(&self, cut: &Cut) -> String {
        self.group(&cut.target.pins)
    }

    fn group(&self, pins: &[wfm_router::Pin]) -> String {
        match self.distinct(pins).len() - 1 {
            0 => self.pin(pins[0]),
            more => format!("{} with {more} more", self.pin(pins[0])),
        }
    }

    /// The pins and blocks of a fixed wall, by name.
    pub(super) fn things(&self, terms: &Terms, wall: &FixedWall) -> Vec<String> {
        let pins =
            wall.pins.iter().map(|&(net, pin)| format!("{} of {}", self.pin(pin), terms.net(net)));
        let mut seen = std::collections::HashSet::new();
        let things = pins.chain(wall.blocks.iter().map(|&block| self.block(terms, block)));
        things.filter(|thing| !thing.is_empty() && seen.insert(thing.clone())).collect()
    }

    pub(super) fn about(&self, terms: &Terms, cut: &Cut) -> Vec<String> {
        let ends = format!(
            "A, {}, from B, {}",
            self.group(&cut.source.pins),
            self.group(&cut.target.pins)
        );
        if let Some(wall) = &cut.fixed {
            let things = list(self.things(terms, wall));
            let what = match terms.board() {
                _ if things.is_empty() => "The rules for layers and vias",
                Some(_) => "Things that cannot move",
                None => "Blocks and pins",
            };
            let named = (!things.is_empty()).then(|| format!("In the way: {things}."));
            return [format!("{what} alone separate {ends}, so no rip-up can help.")]
                .into_iter()
                .chain(named)
                .collect();
        }
        let nets = |pick: &dyn Fn(&WireScore) -> bool| -> Vec<NetId> {
            cut.wires.iter().filter(|wire| pick(wire)).map(|wire| wire.net).collect()
        };
        let wires = |nets: Vec<NetId>| match nets.len() {
            ..=3 => terms.nets(&nets),
            many => counted(many, "wire"),
        };
        let (near_a, near_b) = (nets(&|wire| wire.source.n > 0), nets(&|wire| wire.target.n > 0));
        let cells = |cells: &[wfm_router::Cell]| counted(cells.len(), "cell");
        let wall = match cut.source.separator == cut.target.separator {
            true => format!(
                "A wall of {} separates {ends}. It is made of {}.",
                cells(&cut.source.separator),
                wires(near_a)
            ),
            false => format!(
                "A wall separates {ends}. On A's side (AS) it has {} of {}, and on B's (BS) {} of {}.",
                cells(&cut.source.separator),
                wires(near_a),
                cells(&cut.target.separator),
                wires(near_b)
            ),
        };
        let alone = nets(&|wire| wire.touched_by_both && wire.p() >= 1);
        let advice = match alone.len() {
            0 => "Moving one wire cannot be enough.".into(),
            1 => format!("Moving {} alone could open it.", terms.nets(&alone)),
            _ => format!("Each of {} could open it by moving alone.", terms.nets(&alone)),
        };
        let tighter = cut.tighter();
        let located = self.view.as_ref().map(|view| {
            let middle = self.point(terms, tighter[tighter.len() / 2]);
            format!(
                "Its tighter side passes {}. A cell is {:.2} mm.",
                terms.place(middle),
                view.pitch()
            )
        });
        [wall].into_iter().chain(located).chain([advice]).collect()
    }

    /// What the scores of a wire mean, in a few words.
    pub(super) fn note(&self, wire: &WireScore) -> &'static str {
        match (wire.source.p() >= 1, wire.target.p() >= 1) {
            _ if self.locked.contains(&wire.net) => "locked",
            (true, true) if wire.touched_by_both => "both waves touch it",
            (true, true) => "makes room on both sides",
            (true, false) => "makes room on AS only",
            (false, true) => "makes room on BS only",
            _ if wire.source.l + wire.target.l > 0 => "useless: it must cross again",
            _ => "touched, but in no separator",
        }
    }

    /// How the search for plans ended.
    pub(crate) fn verdict(&self, terms: &Terms) -> Option<String> {
        let plans = self.plans.as_ref()?;
        Some(match plans.ending {
            Ending::Found => return None,
            Ending::Fixed => "No plan exists: no rip-up can help.".into(),
            Ending::NoRoom => "No plan exists: every wire in a separator needs its cells back (P = 0).".into(),
            Ending::Locked => {
                format!("No plan exists that spares the locked wires: unlock {}.", terms.nets(&self.locked))
            }
            Ending::Stopped => "The search for plans was stopped.".into(),
            _ => "The search stopped at its limit without a verified plan. One may exist all the same: \
                  try a rough route, or auto."
                .into(),
        })
    }

    /// The whole answer for a terminal.
    pub(crate) fn text(&self, terms: &Terms) -> String {
        let mut text = self.summary(terms).join(" ") + "\n";
        let cuts = &self.analysis.cuts;
        for cut in cuts.iter().take(CUTS) {
            text += if cuts.len() > 1 { "\n" } else { "" };
            text += &(self.about(terms, cut).join("\n") + "\n");
            if !cut.wires.is_empty() {
                text += &self.table(terms, cut);
            }
        }
        if cuts.len() > CUTS {
            let _ = writeln!(
                text,
                "\nThe other {} are in the JSON form of this answer.",
                counted(cuts.len() - CUTS, "group")
            );
        }
        if cuts.iter().any(|cut| !cut.wires.is_empty()) {
            text += "\nN counts a wire's cells in the separator, L is 1 if it must cross it again, and P = N − L.\n\
                     A rip-up can work only if its wires' P add up to 1 or more on both AS and BS.\n";
        }
        let plans = self.plans.iter().flat_map(|plans| &plans.list);
        for (place, each) in plans.enumerate() {
            let (title, effect) = plan(terms, each);
            let mark = if each.outcome.is_ok() { "verified" } else { "failed" };
            text += if place == 0 { "\nPlans:\n" } else { "" };
            let _ = writeln!(text, "  {}. {title} ({mark}): {effect}", place + 1);
        }
        if let Some(verdict) =
            self.verdict(terms).filter(|_| cuts.iter().all(|cut| cut.fixed.is_none()))
        {
            let _ = writeln!(text, "\n{verdict}");
        }
        text.trim_end().into()
    }

    fn table(&self, terms: &Terms, cut: &Cut) -> String {
        let wires = &cut.wires[..cut.wires.len().min(ROWS)];
        let width = wires.iter().map(|wire| terms.net(wire.net).width()).fold(4, usize::max);
        let mut text = format!("\n  {:width$}  {:>8}     {:>8}\n", "", "on AS", "on BS");
        let _ = writeln!(text, "  {:width$}    N  L   P     N  L   P", "wire");
        let score = |score: Score| format!("{:>4} {:>2} {:>3}", score.n, score.l, score.p());
        for wire in wires {
            let (name, note) = (terms.net(wire.net), self.note(wire));
            let gap = " ".repeat(width - name.width());
            let _ = writeln!(
                text,
                "  {name}{gap} {}  {}   {note}",
                score(wire.source),
                score(wire.target)
            );
        }
        if cut.wires.len() > ROWS {
            let _ = writeln!(
                text,
                "  and {} with lower scores",
                counted(cut.wires.len() - ROWS, "wire")
            );
        }
        text
    }
}
