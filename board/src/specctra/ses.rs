//! Session files: the wiring that goes back to the design tool.

use std::collections::BTreeMap;

use kurbo::Point;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;
use wfm_router::internal::quoted;

use super::list::{opening, parse};
use super::parts::Library;
use super::reader::{Reader, Result, millimetres, steps};
use crate::{Board, Shape, Track, Wiring};

/// Whether a text starts as a Specctra session file does.
pub fn is_ses(text: &str) -> bool {
    opening(text).is_some_and(|keyword| keyword == "session")
}

/// Reads the wiring of a session file for `board`. Protected wiring of the board is added where
/// the file leaves it out, as some routers do.
///
/// # Errors
/// The first thing that is wrong or does not fit the board, with its line and a remedy.
pub fn read_ses(board: &Board, text: &str) -> Result<Wiring> {
    const OTHER_BOARD: &str = "give the session file that was made from this design";
    let session = parse(text)?;
    let routes = session.first("routes").filter(|_| &*session.keyword == "session");
    let routes =
        routes.ok_or_else(|| session.error("this is no session with routes", OTHER_BOARD))?;
    let scale = |section: &super::list::List| match section.first("resolution") {
        Some(list) => Ok(millimetres(list)? / steps(list)?),
        None => Ok(board.source.resolution()),
    };
    for placement in session.all("placement") {
        let reader = Reader::new(scale(placement)?, Vec::new());
        let parts = board.source.placements.iter();
        let mut places: FxHashMap<&str, Vec<Point>> = FxHashMap::default();
        parts.for_each(|part| places.entry(&part.part).or_default().push(part.at));
        let lists = placement.all("component").flat_map(|component| component.all("place"));
        for list in lists.filter(|list| list.words.len() > 2) {
            let (part, at) = (list.need(0, "part")?, reader.point(list, 1)?);
            if places.get(part).is_some_and(|all| all.iter().all(|p| p.distance(at) > 0.01)) {
                let message = format!("the part {} lies elsewhere in the design", quoted(part));
                return Err(list.error(message, OTHER_BOARD));
            }
        }
    }

    let reader = Reader::new(scale(routes)?, board.layers.clone());
    let mut library = Library::default();
    board.wiring.padstacks.iter().for_each(|padstack| library.add(padstack.clone()));
    for list in routes.all("library_out").flat_map(|library| library.all("padstack")) {
        library.add(reader.padstack(list)?);
    }
    let ids: FxHashMap<_, _> = board.nets.iter().map(|n| &*n.name).zip(board.net_ids()).collect();
    let mut wiring = Wiring::default();
    for entry in routes.all("network_out").flat_map(|network| network.all("net")) {
        let name = entry.need(0, "name")?;
        let net = ids.get(name).copied();
        if net.is_none() && !name.is_empty() {
            return Err(entry.error(format!("the design has no net {}", quoted(name)), OTHER_BOARD));
        }
        entry.lists.iter().try_for_each(|list| reader.wire(list, net, &library, &mut wiring))?;
    }
    wiring.padstacks = library.padstacks;

    keep_protected(&board.wiring, &mut wiring, 2.0 * reader.scale);
    Ok(wiring)
}

/// Marks what `wiring` has of the protected wiring of `design`, and adds the rest. Points within
/// `tolerance` are the same, since a session rounds them.
fn keep_protected(design: &Wiring, wiring: &mut Wiring, tolerance: f64) {
    let index = |starts: Vec<Point>| {
        let entries = starts.into_iter().zip(0..).map(|(at, n)| GeomWithData::new([at.x, at.y], n));
        let tree = RTree::bulk_load(entries.collect());
        move |at: Point| -> Vec<usize> {
            let near = tree.locate_within_distance([at.x, at.y], tolerance * tolerance);
            near.map(|entry| entry.data).collect()
        }
    };
    let tracks_from = index(wiring.tracks.iter().map(|track| track.points[0]).collect());
    for old in design.tracks.iter().filter(|track| track.protected) {
        let same = |&place: &usize| {
            let new: &Track = &wiring.tracks[place];
            (new.net, new.layer, new.points.len()) == (old.net, old.layer, old.points.len())
                && new.points.iter().zip(&old.points).all(|(a, b)| a.distance(*b) <= tolerance)
        };
        match tracks_from(old.points[0]).into_iter().filter(same).min() {
            Some(place) => wiring.tracks[place].protected = true,
            None => wiring.tracks.push(old.clone()),
        }
    }
    let vias_at = index(wiring.vias.iter().map(|via| via.at).collect());
    for old in design.vias.iter().filter(|via| via.protected) {
        match vias_at(old.at).into_iter().filter(|&place| wiring.vias[place].net == old.net).min() {
            Some(place) => wiring.vias[place].protected = true,
            None => wiring.vias.push(old.clone()),
        }
    }
}

struct Writer<'a> {
    board: &'a Board,
    quote: char,
}

impl Writer<'_> {
    fn name(&self, name: &str) -> String {
        let plain = |c: char| c.is_ascii_alphanumeric() || "_.+/".contains(c);
        match !name.is_empty() && name.chars().all(plain) {
            true => name.into(),
            false => format!("{0}{name}{0}", self.quote),
        }
    }

    fn steps(&self, millimetres: f64) -> i64 {
        (millimetres / self.board.source.resolution()).round() as i64
    }

    fn point(&self, point: Point) -> String {
        format!("{} {}", self.steps(point.x), self.steps(-point.y))
    }

    fn shape(&self, keyword: &str, layer: usize, width: f64, points: &[Point]) -> String {
        let points: Vec<String> = points.iter().map(|&point| self.point(point)).collect();
        let layer = self.name(&self.board.layers[layer].name);
        format!("({keyword} {layer} {} {})", self.steps(width), points.join("  "))
    }

    fn padstack_shape(&self, layer: usize, shape: &Shape) -> String {
        let keyword = match (shape.points.len(), shape.filled) {
            (1, _) => "circle",
            (_, true) => "polygon",
            (_, false) => "path",
        };
        self.shape(keyword, layer, 2.0 * shape.radius, &shape.points)
    }
}

/// The session file for `wiring`, with the board's names, placement and padstacks as they came.
pub fn write_ses(board: &Board, wiring: &Wiring) -> String {
    let source = &board.source;
    let names = || {
        let parts = source.placements.iter().flat_map(|part| [&part.image, &part.part]);
        let others =
            board.nets.iter().map(|net| &net.name).chain(board.layers.iter().map(|l| &l.name));
        parts.chain(others).chain(wiring.padstacks.iter().map(|padstack| &padstack.name))
    };
    let free =
        ['"', '\'', '$'].into_iter().find(|&quote| !names().any(|name| name.contains(quote)));
    let writer = Writer { board, quote: free.unwrap_or('"') };
    let resolution = format!("(resolution {} {})", source.unit.0, source.per_unit);
    let parser = format!(
        "(parser (string_quote {}) (space_in_quoted_tokens on) (host_cad wfm) (host_version {}))",
        writer.quote,
        env!("CARGO_PKG_VERSION")
    );
    // The quote is declared inside the routes, so a file with an unusual one has those first.
    let design = format!("\"{}\"", source.name.replace('"', ""));
    let mut placement = vec!["  (placement".to_owned(), format!("    {resolution}")];
    for parts in source.placements.chunk_by(|a, b| a.image == b.image) {
        placement.push(format!("    (component {}", writer.name(&parts[0].image)));
        placement.extend(parts.iter().map(|part| {
            let (name, at) = (writer.name(&part.part), writer.point(part.at));
            let side = if part.back { "back" } else { "front" };
            format!("      (place {name} {at} {side} {})", part.rotation)
        }));
        placement.push("    )".into());
    }
    placement.push("  )".into());

    let mut routes = vec![format!("  (routes\n    {resolution}\n    {parser}\n    (library_out")];
    let used: BTreeMap<_, _> =
        wiring.vias.iter().map(|via| (via.padstack, &wiring.padstacks[via.padstack])).collect();
    for padstack in used.values() {
        routes.push(format!("      (padstack {}", writer.name(&padstack.name)));
        for (layer, shape) in &padstack.shapes {
            routes.push(format!("        (shape {})", writer.padstack_shape(*layer, shape)));
        }
        routes.push("        (attach off)\n      )".into());
    }
    routes.push("    )\n    (network_out".into());
    let kind = |protected: bool| if protected { " (type protect)" } else { "" };
    let mut nets: BTreeMap<_, Vec<String>> = BTreeMap::new();
    for track in &wiring.tracks {
        let keyword = if track.filled { "polygon" } else { "path" };
        let points = if track.points.len() == 1 { &track.ends()[..] } else { &track.points };
        let shape = writer.shape(keyword, track.layer, track.width, points);
        nets.entry(track.net).or_default().push(format!("(wire {shape}{})", kind(track.protected)));
    }
    for via in &wiring.vias {
        let (name, at) = (writer.name(&wiring.padstacks[via.padstack].name), writer.point(via.at));
        nets.entry(via.net).or_default().push(format!("(via {name} {at}{})", kind(via.protected)));
    }
    for (net, items) in nets {
        let name = writer.name(net.map_or("", |net| &board.nets[net.index()].name));
        routes.push(format!("      (net {name}\n        {}\n      )", items.join("\n        ")));
    }
    routes.push("    )\n  )".into());

    let sections = if writer.quote == '"' { [placement, routes] } else { [routes, placement] };
    format!("(session {design}\n  (base_design {design})\n{}\n)\n", sections.concat().join("\n"))
}
