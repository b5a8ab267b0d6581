//! Our own problem files, in TOML.

use std::fmt::Write;

use serde::Deserialize;
use serde::de::IgnoredAny;
use toml::Spanned;

use super::Reader;
use crate::input::InputError;
use crate::input::structured::from_toml;
use crate::{Block, Cell, LayerDirection, LayerSet, Net, Path, Pin, Problem, Rules, Site, Size};

const VERSION: i64 = 1;

pub(super) const READER: Reader = Reader {
    name: "native TOML",
    recognises: |first| {
        first.text.starts_with('[') || first.text.split('#').next().is_some_and(|t| t.contains('='))
    },
    read,
};

/// A list of numbers whose length is checked by us, to say what was expected.
type Numbers = Spanned<Vec<i32>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "version")]
    _version: Option<IgnoredAny>,
    size: Spanned<Vec<i64>>,
    #[serde(default)]
    blocks: Vec<Numbers>,
    rules: Option<Spanned<RulesTable>>,
    #[serde(default)]
    net: Vec<NetTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RulesTable {
    #[serde(default)]
    directions: Vec<LayerDirection>,
    #[serde(default)]
    via_spacing: u32,
    via_sites: Option<Vec<Numbers>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NetTable {
    name: Spanned<String>,
    pins: Vec<Numbers>,
    #[serde(default)]
    wires: Vec<Spanned<Vec<Numbers>>>,
    #[serde(default)]
    joined: Vec<Vec<usize>>,
    layers: Option<Numbers>,
    preferred_layers: Option<Numbers>,
    #[serde(default)]
    priority: i32,
}

/// The text being read, for placing errors, and the size of its grid.
struct Source<'a> {
    text: &'a str,
    size: Size,
}

fn read(text: &str) -> Result<Problem, InputError> {
    let file: File = from_toml(text, VERSION)?;
    let size = match file.size.get_ref()[..] {
        [width, height, layers] => Size::new(width, height, layers),
        _ => Err("the size needs 3 numbers".into()),
    };
    let size = size.map_err(|message| {
        InputError::at(
            text,
            file.size.span().start,
            message,
            "write size = [width, height, layers]",
        )
    })?;
    let source = Source { text, size };
    let blocks = file.blocks.iter().map(|block| source.block(block)).collect::<Result<_, _>>()?;
    let nets = file.net.iter().map(|net| source.net(net)).collect::<Result<_, _>>()?;
    let rules = file.rules.as_ref().map(|rules| source.rules(rules.get_ref())).transpose()?;
    Problem::with_rules(size, blocks, nets, rules.unwrap_or_default()).map_err(|flaw| {
        let span = match flaw.site {
            Site::Rules => file.rules.as_ref().map_or(0..0, Spanned::span),
            Site::Block(index) => file.blocks[index].span(),
            Site::Net(net) => file.net[net.index()].name.span(),
            Site::Pin(net, index) => file.net[net.index()].pins[index].span(),
            Site::Wire(net, index) => file.net[net.index()].wires[index].span(),
        };
        InputError::at(text, span.start, flaw.message, flaw.remedy)
    })
}

impl Source<'_> {
    fn error<T>(&self, at: &Spanned<T>, message: impl Into<String>, remedy: &str) -> InputError {
        InputError::at(self.text, at.span().start, message, remedy)
    }

    fn miscounted(&self, list: &Numbers, what: &str, forms: &str) -> InputError {
        let message = format!("{what} has {} numbers", list.get_ref().len());
        self.error(list, message, &format!("write {forms}"))
    }

    fn block(&self, list: &Numbers) -> Result<Block, InputError> {
        match list.get_ref()[..] {
            [x0, y0, x1, y1, ..] if x0 > x1 || y0 > y1 => Err(self.error(
                list,
                "a rectangle ends before it starts",
                "give two corners, [x0, y0, x1, y1], with x0 ≤ x1 and y0 ≤ y1",
            )),
            [x0, y0, x1, y1] => Ok(Block::through([x0, y0, x1, y1], self.size)),
            [x0, y0, x1, y1, at] => Ok(Block::new(Cell::new(x0, y0, at), Cell::new(x1, y1, at))),
            _ => {
                Err(self.miscounted(list, "a block", "[x0, y0, x1, y1] or [x0, y0, x1, y1, layer]"))
            }
        }
    }

    fn rules(&self, table: &RulesTable) -> Result<Rules, InputError> {
        let site = |list: &Numbers| match list.get_ref()[..] {
            [x, y] => Ok(Block::through([x, y, x, y], self.size)),
            [_, _, _, _] => self.block(list),
            _ => Err(self.miscounted(list, "a via site", "[x, y] or [x0, y0, x1, y1]")),
        };
        let sites = table.via_sites.as_ref().map(|sites| sites.iter().map(site).collect());
        Ok(Rules {
            directions: table.directions.clone(),
            via_spacing: table.via_spacing,
            via_sites: sites.transpose()?,
        })
    }

    fn net(&self, table: &NetTable) -> Result<Net, InputError> {
        let pin = |list: &Numbers| match list.get_ref()[..] {
            [x, y] => Ok(Pin::through(x, y)),
            [x, y, layer] => Ok(Pin::on(Cell::new(x, y, layer))),
            _ => Err(self.miscounted(list, "a pin", "[x, y] or [x, y, layer]")),
        };
        Ok(Net {
            name: table.name.get_ref().clone(),
            pins: table.pins.iter().map(pin).collect::<Result<_, _>>()?,
            wires: table.wires.iter().map(|wire| self.wire(wire)).collect::<Result<_, _>>()?,
            joined: table.joined.clone(),
            layers: self.layers(table.layers.as_ref())?,
            preferred_layers: self.layers(table.preferred_layers.as_ref())?,
            priority: table.priority,
        })
    }

    fn wire(&self, wire: &Spanned<Vec<Numbers>>) -> Result<Path, InputError> {
        let corner = |list: &Numbers| match list.get_ref()[..] {
            [x, y, layer] => Ok(Cell::new(x, y, layer)),
            _ => Err(self.miscounted(list, "a corner", "[x, y, layer]")),
        };
        let corners: Vec<Cell> = wire.get_ref().iter().map(corner).collect::<Result<_, _>>()?;
        Path::new(corners).map_err(|message| self.error(wire, message, "list every corner"))
    }

    fn layers(&self, list: Option<&Numbers>) -> Result<LayerSet, InputError> {
        let Some(list) = list else { return Ok(LayerSet::ALL) };
        let remedy = format!("name layers from 0 to {}", self.size.layers() - 1);
        match list.get_ref().iter().find(|layer| !(0..self.size.layers()).contains(layer)) {
            Some(layer) => Err(self.error(list, format!("there is no layer {layer}"), &remedy)),
            None if list.get_ref().is_empty() => {
                Err(self.error(list, "no layer is named", &remedy))
            }
            None => Ok(list.get_ref().iter().copied().collect()),
        }
    }
}

/// A problem as native TOML.
pub fn write_problem(problem: &Problem) -> String {
    let size = problem.size();
    let mut out = format!("version = {VERSION}\n");
    let extent = [size.width(), size.height(), size.layers()];
    let _ = writeln!(out, "size = {extent:?}");
    let boxes = |blocks: &[Block]| blocks.iter().flat_map(|&b| rectangles(b, size)).collect();
    if !problem.blocks().is_empty() {
        write_list(&mut out, "blocks", boxes(problem.blocks()));
    }
    let rules = problem.rules();
    if *rules != Rules::default() {
        out.push_str("\n[rules]\n");
        if !rules.directions.is_empty() {
            let names = rules.directions.iter().map(|way| serde_json::json!(way).to_string());
            write_list(&mut out, "directions", names.collect());
        }
        if rules.via_spacing > 0 {
            let _ = writeln!(out, "via_spacing = {}", rules.via_spacing);
        }
        if let Some(sites) = &rules.via_sites {
            write_list(&mut out, "via_sites", boxes(sites));
        }
    }
    problem.nets().iter().for_each(|net| write_net(&mut out, net, size));
    out
}

fn write_net(out: &mut String, net: &Net, size: Size) {
    let _ = writeln!(out, "\n[[net]]\nname = {}", toml::Value::from(net.name.as_str()));
    let pin = |pin: &Pin| format!("{:?}", [&[pin.x, pin.y], pin.layer.as_slice()].concat());
    write_list(out, "pins", net.pins.iter().map(pin).collect());
    if !net.wires.is_empty() {
        write_list(out, "wires", net.wires.iter().map(super::solution::corner_list).collect());
    }
    if !net.joined.is_empty() {
        let _ = writeln!(out, "joined = {:?}", net.joined);
    }
    for (key, layers) in [("layers", net.layers), ("preferred_layers", net.preferred_layers)] {
        if layers != LayerSet::ALL {
            let _ = writeln!(out, "{key} = {:?}", layers.within(size).collect::<Vec<_>>());
        }
    }
    if net.priority != 0 {
        let _ = writeln!(out, "priority = {}", net.priority);
    }
}

/// The file knows boxes through all layers and on one, so any other becomes several.
fn rectangles(block: Block, size: Size) -> Vec<String> {
    let (low, high) = (block.low(), block.high());
    let corners = format!("{}, {}, {}, {}", low.x, low.y, high.x, high.y);
    match high.layer - low.layer + 1 == size.layers() {
        true => vec![format!("[{corners}]")],
        false => (low.layer..=high.layer).map(|layer| format!("[{corners}, {layer}]")).collect(),
    }
}

fn write_list(out: &mut String, key: &str, items: Vec<String>) {
    let _ = match items.iter().map(|item| item.len() + 2).sum::<usize>() <= 80 {
        true => writeln!(out, "{key} = [{}]", items.join(", ")),
        false => writeln!(out, "{key} = [\n  {},\n]", items.join(",\n  ")),
    };
}
