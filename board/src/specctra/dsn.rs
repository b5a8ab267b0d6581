//! Reading a design file, section by section.

use rustc_hash::FxHashMap;
use wfm_router::NetId;
use wfm_router::internal::quoted;

use super::Source;
use super::list::{EXPORT_AGAIN, List, opening, parse};
use super::parts::{Library, Parts};
use super::reader::{Reader, Result, millimetres, steps};
use crate::{Board, Plane, Track, Via, Wiring};

const IN_STRUCTURE: [&str; 16] = [
    "layer",
    "boundary",
    "via",
    "rule",
    "plane",
    "unit",
    "resolution",
    "control",
    "grid",
    "keepout",
    "via_keepout",
    "wire_keepout",
    "bend_keepout",
    "elongate_keepout",
    "place_keepout",
    "place_boundary",
];

/// Whether a text starts as a Specctra design file does.
pub fn is_dsn(text: &str) -> bool {
    opening(text).is_some_and(|keyword| keyword == "pcb")
}

/// Reads a Specctra design file. See [`Board::warnings`] for what it passes over.
///
/// # Errors
/// The first thing that makes routing unsafe, with its line and a remedy.
pub fn read_dsn(text: &str) -> Result<Board> {
    let pcb = parse(text)?;
    if &*pcb.keyword != "pcb" {
        return Err(pcb.error("this is no Specctra design", "export the board as Specctra DSN"));
    }
    let section = |name: &str| {
        if let Some(second) = pcb.all(name).nth(1) {
            return Err(second.error(format!("there is a second {name} section"), "merge the two"));
        }
        pcb.first(name).ok_or_else(|| pcb.error(format!("the design has no {name}"), EXPORT_AGAIN))
    };
    let (structure, network) = (section("structure")?, section("network")?);
    let resolution = pcb.first("resolution").or(structure.first("resolution"));
    let unit = pcb.first("unit").or(resolution).ok_or_else(|| {
        pcb.error("the design names no unit", "add a line such as (resolution um 10)")
    })?;
    let mut reader = Reader::new(millimetres(unit)?, Vec::new());

    reader.read_layers(structure)?;
    reader.expect_only(structure, &IN_STRUCTURE);
    for grid in structure.all("grid").filter(|grid| grid.word(0) != Some("place")) {
        reader.not_honoured(grid);
    }
    let (mut library, mut parts) = (Library::default(), Parts::default());
    for section in pcb.all("library") {
        reader.within(section, |reader| reader.library(section, &mut library))?;
    }
    for section in pcb.all("placement") {
        reader.within(section, |reader| reader.place(section, &library, &mut parts))?;
    }
    let (outline, rule) = reader.within(structure, |reader| {
        parts.keepouts.extend(reader.keepouts(structure)?);
        Ok((reader.outline(structure)?, reader.board_rule(structure, &library)?))
    })?;
    let nets = reader.within(network, |r| r.nets(network, &library, &rule, &mut parts.pads))?;
    let ids: Ids = nets.iter().enumerate().map(|(n, net)| (&*net.name, NetId::new(n))).collect();
    let planes = reader.within(structure, |reader| reader.planes(structure, &ids))?;

    let mut wiring = Wiring::default();
    for section in pcb.all("wiring") {
        reader.within(section, |reader| {
            for list in &section.lists {
                let name = list.value("net").filter(|name| !name.is_empty());
                let net = name.and_then(|name| reader.net_named(list, name, &ids));
                reader.wire(list, net, &library, &mut wiring)?;
            }
            Ok(())
        })?;
    }
    wiring.padstacks = library.padstacks;

    let host = pcb.first("parser").and_then(|parser| parser.value("host_cad")).unwrap_or_default();
    let (unit, per_unit) = match resolution {
        Some(list) => ((list.need(0, "unit")?.to_lowercase(), millimetres(list)?), steps(list)?),
        None => (("um".into(), 0.001), 10.0),
    };
    let source = Source {
        name: pcb.word(0).unwrap_or_default().into(),
        unit,
        per_unit,
        y_down: host.to_lowercase().contains("kicad"),
        placements: parts.placements,
    };
    let Reader { layers, mut warnings, .. } = reader;
    warnings.sort_by_key(|warning| warning.line);
    let via_in_pad = structure.all("control").any(|control| control.says("via_at_smd", &["on"]));
    let Parts { pads, keepouts, screw_heads, .. } = parts;
    Ok(Board {
        layers,
        outline,
        pads,
        keepouts,
        screw_heads,
        planes,
        nets,
        rule,
        via_in_pad,
        wiring,
        warnings,
        source,
    })
}

type Ids<'a> = FxHashMap<&'a str, NetId>;

impl Reader {
    fn net_named(&mut self, list: &List, name: &str, ids: &Ids) -> Option<NetId> {
        if !ids.contains_key(name) {
            let message = format!("there is no net {}, so its copper joins nothing", quoted(name));
            self.warn(list.line, message, "delete that copper, or give it a net");
        }
        ids.get(name).copied()
    }

    fn planes(&mut self, structure: &List, ids: &Ids) -> Result<Vec<Plane>> {
        let mut planes = Vec::new();
        for list in structure.all("plane") {
            let Some(net) = self.net_named(list, list.need(0, "net")?, ids) else { continue };
            let (layers, mut shape) = self.shape_in(list)?;
            shape.filled = true;
            let windows = list.all("window").map(|window| Ok(self.shape_in(window)?.1));
            let windows = windows.collect::<Result<Vec<_>>>()?;
            let plane =
                |layer| Plane { net, layer, shape: shape.clone(), windows: windows.clone() };
            planes.extend(layers.into_iter().map(plane));
        }
        Ok(planes)
    }

    /// Adds `list` to `wiring`, if it is a wire or a via.
    pub(super) fn wire(
        &self,
        list: &List,
        net: Option<NetId>,
        library: &Library,
        wiring: &mut Wiring,
    ) -> Result<()> {
        let protected = net.is_none() || list.says("type", &["fix", "protect", "shove_fixed"]);
        if &*list.keyword == "wire" {
            let (layers, shape) = self.shape_in(list)?;
            let (width, filled) = (2.0 * shape.radius, shape.filled);
            wiring.tracks.extend(layers.into_iter().map(|layer| {
                let points = shape.points.clone();
                Track { net, layer, width, points, filled, protected: protected || filled }
            }));
        } else if &*list.keyword == "via" {
            let padstack = library.need(list)?;
            for index in (1..list.words.len().max(2)).step_by(2) {
                wiring.vias.push(Via { net, at: self.point(list, index)?, padstack, protected });
            }
        }
        Ok(())
    }
}
