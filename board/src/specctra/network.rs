//! The `network` section, and the rules there and in the structure.

use rustc_hash::FxHashMap;
use wfm_router::internal::{nearest, quoted};
use wfm_router::{LayerSet, NetId};

use super::list::List;
use super::parts::Library;
use super::reader::{Reader, Result};
use crate::rule::{Kind, Rule};
use crate::{Net, Pad};

/// For a file that gives no width or clearance, in millimetres.
const ASSUMED: f64 = 0.2;
/// The narrowest track, in millimetres.
const NARROWEST: f64 = 0.001;

/// The kinds that a word in a clearance type such as `wire_via` stands for.
fn kinds(word: &str) -> Option<&'static [Kind]> {
    Some(match word {
        "default" => &[Kind::Track, Kind::Via],
        "wire" => &[Kind::Track],
        "via" => &[Kind::Via],
        "pin" => &[Kind::Pin],
        "smd" => &[Kind::Smd],
        "area" => &[Kind::Keepout],
        "boundary" | "pcb" => &[Kind::Edge],
        _ => return None,
    })
}

fn is_clearance(list: &List) -> bool {
    matches!(&*list.keyword, "clearance" | "clear")
}

impl Reader {
    /// The rule for nets that have no other.
    pub(super) fn board_rule(&mut self, structure: &List, library: &Library) -> Result<Rule> {
        let via = structure.first("via").and_then(|list| self.via(list, library));
        let signals = (0..self.layers.len()).filter(|&layer| !self.layers[layer].power);
        let mut rule = Rule {
            width: ASSUMED,
            clearances: [[ASSUMED; 6]; 6],
            via,
            layers: signals.map(|layer| layer as i32).collect(),
            priority: 0,
        };
        let rules = || structure.all("rule").flat_map(|rule| &rule.lists);
        let width = rules().any(|list| &*list.keyword == "width");
        let clearance = rules().any(|list| is_clearance(list) && list.first("type").is_none());
        for (given, what) in [(width, "track width"), (clearance, "clearance")] {
            if !given {
                let message =
                    format!("the board has no default {what}, so {ASSUMED} mm is assumed");
                self.warn(structure.line, message, "set one in your design tool");
            }
        }
        self.apply_rules(structure, &mut rule)?;
        Ok(rule)
    }

    /// The first via that `list` names and that passes through all layers.
    fn via(&mut self, list: &List, library: &Library) -> Option<usize> {
        for word in &list.words {
            let fault = match library.find(&word.text) {
                Some(via) if library.padstacks[via].span() == (0..self.layers.len()) => {
                    return Some(via);
                }
                Some(_) => "does not pass through all layers",
                None => "has no padstack in the library",
            };
            let message = format!("the via {} {fault}, and is not used", quoted(&word.text));
            self.warn(word.line, message, "give the net class a through via and export again");
        }
        None
    }

    fn apply_rules(&mut self, holder: &List, rule: &mut Rule) -> Result<()> {
        let mut lists: Vec<&List> = holder.all("rule").flat_map(|rule| &rule.lists).collect();
        // A clearance for one type outranks the general one, wherever that stands.
        lists.sort_by_key(|list| list.first("type").is_some());
        for list in lists {
            if &*list.keyword == "width" {
                rule.width = self.size(list, 0, "width")?;
                if rule.width < NARROWEST {
                    let message = format!("the track width is under the limit of {NARROWEST} mm");
                    return Err(list.error(message, "set a width, and check the file's unit"));
                }
            } else if !is_clearance(list) {
                self.not_honoured(list);
            } else if let Some(types) = list.first("type") {
                // Specctra switches a clearance off with -1.
                let gap =
                    if list.word(0) == Some("-1") { 0.0 } else { self.size(list, 0, "clearance")? };
                types.words.iter().for_each(|name| self.typed(list, &name.text, gap, rule));
            } else {
                rule.clearances = [[self.size(list, 0, "clearance")?; 6]; 6];
            }
        }
        Ok(())
    }

    fn typed(&mut self, list: &List, name: &str, gap: f64, rule: &mut Rule) {
        let lower = name.to_ascii_lowercase();
        if let Some((a, b)) = lower.split_once('_').and_then(|(a, b)| kinds(a).zip(kinds(b))) {
            for (a, b) in a.iter().flat_map(|&a| b.iter().map(move |&b| (a as usize, b as usize))) {
                (rule.clearances[a][b], rule.clearances[b][a]) = (gap, gap);
            }
        // New vias keep the full clearance from the pads and vias of their own net as well.
        } else if !(lower.ends_with("_same_net") && gap <= rule.clearance(Kind::Via, Kind::Smd)) {
            let message = format!("the clearance of type {} is not honoured", quoted(name));
            self.warn(list.line, message, "check the result against it in your design tool");
        }
    }

    /// Applies what a class or a net says to `rule`.
    fn refine(&mut self, holder: &List, library: &Library, rule: &mut Rule) -> Result<()> {
        self.apply_rules(holder, rule)?;
        for list in holder.all("circuit").flat_map(|circuit| &circuit.lists) {
            match &*list.keyword {
                "use_via" => rule.via = self.via(list, library).or(rule.via),
                "priority" => rule.priority = list.number(0, "priority")? as i32,
                "use_layer" => {
                    let mut layers = Vec::new();
                    for name in &list.words {
                        layers.extend(self.layers_named(list, &name.text)?);
                    }
                    rule.layers =
                        rule.layers.and(LayerSet::from_iter(layers.iter().map(|&l| l as i32)));
                }
                _ => self.not_honoured(list),
            }
        }
        self.expect_only(holder, &["rule", "circuit", "pins", "net_number", "property", "type"]);
        Ok(())
    }

    /// Reads the nets, and gives the pads theirs.
    pub(super) fn nets(
        &mut self,
        network: &List,
        library: &Library,
        rule: &Rule,
        pads: &mut [Pad],
    ) -> Result<Vec<Net>> {
        self.expect_only(network, &["net", "class", "unit"]);
        let mut named: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (index, pad) in pads.iter().enumerate() {
            named.entry(pad.name.clone()).or_default().push(index);
        }
        let (mut nets, mut ids) = (Vec::<Net>::new(), FxHashMap::default());
        for list in network.all("net") {
            let name = list.need(0, "name")?;
            let id = *ids.entry(name).or_insert_with(|| {
                nets.push(Net { name: name.into(), pads: Vec::new(), rule: rule.clone() });
                NetId::new(nets.len() - 1)
            });
            for pin in list.all("pins").flat_map(|pins| &pins.words) {
                let (net, pin_name) = (quoted(name), quoted(&pin.text));
                let Some(found) = named.get(&*pin.text) else {
                    let message =
                        format!("net {net} names the unknown pin {pin_name}, which is left out");
                    let known = pads.iter().map(|pad| pad.name.as_str());
                    let hint = (self.warnings.len() < 10).then(|| nearest(&pin.text, known));
                    let remedy = hint.flatten().map_or(
                        "update the board from its schematic".into(),
                        |near| {
                            format!(
                                "correct it (to {}?) or update the board from its schematic",
                                quoted(near)
                            )
                        },
                    );
                    self.warn(pin.line, message, &remedy);
                    continue;
                };
                for &pad in found {
                    match pads[pad].net.replace(id) {
                        None if !pads[pad].shapes.is_empty() => nets[id.index()].pads.push(pad),
                        Some(other) if other != id => {
                            let other = quoted(&nets[other.index()].name);
                            let message = format!("pin {pin_name} is in both {other} and {net}");
                            return Err(list.error(message, "remove it from one of them"));
                        }
                        _ => {}
                    }
                }
            }
        }
        for class in network.all("class") {
            let mut rule = rule.clone();
            self.refine(class, library, &mut rule)?;
            for id in class.words.iter().skip(1).filter_map(|name| ids.get(&*name.text)) {
                nets[id.index()].rule = rule.clone();
            }
        }
        for list in network.all("net") {
            self.refine(list, library, &mut nets[ids[list.need(0, "name")?].index()].rule)?;
        }
        Ok(nets)
    }
}
