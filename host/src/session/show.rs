//! The board as text: two characters a cell, with wires drawn as lines.

use std::collections::HashMap;
use std::fmt::Write;

use anstyle::{AnsiColor, Style};
use wfm_router::ripup::{Cut, Editor, Owner};
use wfm_router::{Block, Cell, NetId};

use crate::desk::{Point, Terms};
use crate::explain::{Explanation, locate, position};

/// Cells that a window has at most: unasked, and when it is named.
const USUAL: [i32; 2] = [48, 32];
const LARGEST: i32 = 500;
/// By the bits of west, east, north and south.
const LINES: [char; 16] =
    ['·', '╴', '╶', '─', '╵', '┘', '└', '┴', '╷', '┐', '┌', '┬', '│', '┤', '├', '┼'];
/// Pins are marked by these in turn, which a key below the picture explains.
const LETTERS: &str = "abcdefghijkmnpqrstuwxyz0123456789";
const COLOURS: [AnsiColor; 5] =
    [AnsiColor::Cyan, AnsiColor::Green, AnsiColor::Magenta, AnsiColor::Red, AnsiColor::BrightBlue];

/// The picture has ANSI colours, for the caller to strip where they are unwanted.
pub(super) fn show(
    editor: &Editor,
    terms: &Terms,
    walls: Option<&Explanation>,
    window: Option<[Point; 2]>,
) -> Result<String, String> {
    let subject = walls.map(|walls| (walls.analysis.net, walls.analysis.cuts.first()));
    let grid = walls.and_then(|walls| walls.view.as_deref());
    let window = window.map(|corners| corners.map(|corner| position(terms, grid, corner)));
    let decimals = if grid.is_some() { 2 } else { 0 };
    let abscissa = |x| format!("{:.decimals$}", locate(terms, grid, Cell::new(x, 0, 0)).x);
    let ordinate = |y| format!("{:.decimals$}", locate(terms, grid, Cell::new(0, y, 0)).y);
    let size = editor.problem().size();
    let view = match window {
        Some([a, b]) => Block::through([a.x, a.y, b.x, b.y], size),
        None => usual_window(editor, subject),
    };
    let (low, high) = (view.low(), view.high());
    if (high.x - low.x).max(high.y - low.y) >= LARGEST {
        return Err(format!("a window has at most {LARGEST} cells a side; name a smaller one"));
    }
    let mut picture = Picture {
        editor,
        links: links(editor, view),
        net: subject.map(|(net, _)| net),
        cut: subject.and_then(|(_, cut)| cut),
        lettered: Vec::new(),
    };
    let margin = (low.y..=high.y).map(|y| ordinate(y).chars().count()).max().unwrap_or(1);
    let mut text = String::new();
    for layer in 0..size.layers() {
        let Some(shown) = locate(terms, grid, Cell::new(0, 0, layer)).layer else { continue };
        if size.layers() > 1 {
            let _ = writeln!(
                text,
                "{}",
                wfm_router::internal::printable(&terms.layers()[shown as usize])
            );
        }
        let ruler: String =
            (low.x..=high.x).step_by(5).map(|x| format!("{:<10}", abscissa(x))).collect();
        let _ = writeln!(text, "{:margin$} {}", "", ruler.trim_end());
        for y in low.y..=high.y {
            let row: String =
                (low.x..=high.x).map(|x| picture.cell(Cell::new(x, y, layer))).collect();
            let _ = writeln!(text, "{:>margin$} {}", ordinate(y), row.trim_end());
        }
    }
    let key = LETTERS.chars().zip(&picture.lettered).map(|(letter, &net)| {
        format!(
            "{letter} = {}{}",
            terms.net(net),
            if grid.is_none() && editor.is_open(net) { " (open)" } else { "" }
        )
    });
    let _ = write!(text, "Pins: {}", key.collect::<Vec<_>>().join(", "));
    text += if picture.lettered.len() > LETTERS.len() { ", ● others." } else { "." };
    match subject.filter(|_| grid.is_some()) {
        Some((net, _)) => {
            text += &format!(
                "\nIn millimetres. The middle of a track of {} can lie only on dots: lines are other nets' room.",
                terms.net(net)
            )
        }
        None if size.layers() > 1 => text += " o is a via.",
        None => {}
    }
    text += match picture.cut {
        Some(cut) if cut.fixed.is_some() => " X cuts the net off.",
        Some(_) => " A is in separator AS, B in BS, X in both.",
        None => "",
    };
    if window.is_none() && view != size.whole() {
        text += "\nThis is a part of the board. To see another, name two corners: show X,Y X,Y";
    }
    Ok(text)
}

/// The whole board if it is small, and otherwise the part around the net's tighter wall.
fn usual_window(editor: &Editor, subject: Option<(NetId, Option<&Cut>)>) -> Block {
    let problem = editor.problem();
    let net = subject.map(|(net, _)| net).or(editor.open_nets().first().copied());
    let tighter = subject.and_then(|(_, cut)| cut).and_then(|cut| {
        [&cut.source, &cut.target]
            .into_iter()
            .min_by_key(|side| side.touched.len())
            .map(|side| side.pins[0])
    });
    let pin = tighter.or_else(|| problem.net(net?).pins.first().copied());
    let centre = pin.map_or(Cell::new(0, 0, 0), |pin| pin.cell());
    let span = |centre: i32, usual: i32, side: i32| {
        let low = (centre - usual / 2).min(side - usual).max(0);
        (low, (low + usual).min(side) - 1)
    };
    let (x0, x1) = span(centre.x, USUAL[0], problem.size().width());
    let (y0, y1) = span(centre.y, USUAL[1], problem.size().height());
    Block::through([x0, y0, x1, y1], problem.size())
}

/// For each wire cell in view, one bit for each direction in which its wire goes on.
fn links(editor: &Editor, view: Block) -> HashMap<Cell, u8> {
    let mut links = HashMap::new();
    for path in editor.problem().net_ids().flat_map(|net| editor.solution().paths(net)) {
        for (from, to) in path.cells().zip(path.cells().skip(1)).flat_map(|(a, b)| [(a, b), (b, a)])
        {
            if let Some(way) = from.direction_to(to).filter(|_| view.contains(from)) {
                *links.entry(from).or_default() |= 1 << way as u8;
            }
        }
    }
    links
}

struct Picture<'p, 'e> {
    editor: &'p Editor<'e>,
    links: HashMap<Cell, u8>,
    net: Option<NetId>,
    cut: Option<&'p Cut>,
    lettered: Vec<NetId>,
}

impl Picture<'_, '_> {
    fn cell(&mut self, cell: Cell) -> String {
        let links = self.links.get(&cell).copied().unwrap_or(0);
        let onward = if links & 2 != 0 { '─' } else { ' ' };
        let dim = Style::new().dimmed();
        let (style, glyph, onward) = match self.editor.owner(cell) {
            Owner::Pin(net) => (self.style(net).bold(), self.letter(net), onward),
            Owner::Wire(net) if links >= 16 => (self.style(net), 'o', onward),
            Owner::Wire(net) => (self.style(net), LINES[usize::from(links)], onward),
            Owner::Free => (dim, '·', ' '),
            _ => (dim, '▒', '▒'),
        };
        match self.mark(cell) {
            Some(mark) => {
                let marked = AnsiColor::Yellow.on_default().bold().invert();
                format!("{marked}{mark}{marked:#}{style}{onward}{style:#}")
            }
            None if onward == ' ' => format!("{style}{glyph}{style:#} "),
            None => format!("{style}{glyph}{onward}{style:#}"),
        }
    }

    fn mark(&self, cell: Cell) -> Option<char> {
        let cut = self.cut?;
        let holds = |cells: &[Cell]| cells.binary_search(&cell).is_ok();
        match (holds(&cut.source.separator), holds(&cut.target.separator)) {
            (true, true) => Some('X'),
            (true, false) => Some('A'),
            (false, true) => Some('B'),
            _ => cut.fixed.as_ref().filter(|wall| holds(&wall.cells)).map(|_| 'X'),
        }
    }

    fn style(&self, net: NetId) -> Style {
        let blamed = self.cut.is_some_and(|cut| cut.wires.iter().any(|wire| wire.net == net));
        match self.net {
            Some(subject) if subject == net => AnsiColor::Yellow.on_default(),
            Some(_) if !blamed => Style::new().dimmed(),
            _ => COLOURS[net.index() % COLOURS.len()].on_default(),
        }
    }

    fn letter(&mut self, net: NetId) -> char {
        if self.lettered.is_empty() {
            self.lettered.extend(self.net);
        }
        let place = self.lettered.iter().position(|&known| known == net).unwrap_or_else(|| {
            self.lettered.push(net);
            self.lettered.len() - 1
        });
        LETTERS.chars().nth(place).unwrap_or('●')
    }
}
