//! What makes a problem consistent, and where it is not.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::violations;
use crate::grid::CellSet;
use crate::words::quoted;
use crate::{Block, Cell, Net, NetId, Path, Problem, Size, Solution, limits};

/// The part of a problem that a [`Flaw`] is in, so that a reader can name its line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Site {
    /// The rules for all nets.
    Rules,
    /// A block, by its place in the list.
    Block(usize),
    /// A net as a whole.
    Net(NetId),
    /// A pin, by its place in its net.
    Pin(NetId, usize),
    /// An existing wire, by its place in its net.
    Wire(NetId, usize),
}

/// Why some parts do not make a problem.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}; {remedy}")]
#[non_exhaustive]
pub struct Flaw {
    /// The part at fault.
    pub site: Site,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub remedy: String,
}

fn flaw(site: Site, message: impl Into<String>, remedy: impl Into<String>) -> Result<(), Flaw> {
    Err(Flaw { site, message: message.into(), remedy: remedy.into() })
}

fn keep_on(size: Size) -> String {
    let last = size.whole().high();
    format!("keep x in 0..={}, y in 0..={} and the layer in 0..={}", last.x, last.y, last.layer)
}

fn on_grid(size: Size, block: &Block) -> bool {
    size.contains(block.low()) && size.contains(block.high())
}

pub(crate) fn validate(problem: &Problem) -> Result<(), Flaw> {
    let size = problem.size();
    if let Some(index) = problem.blocks().iter().position(|block| !on_grid(size, block)) {
        return flaw(Site::Block(index), format!("a block leaves the {size} grid"), keep_on(size));
    }
    rules(problem)?;
    let mut covered = 0;
    let sites = problem.rules().via_sites.iter().flatten().map(|site| (Site::Rules, site));
    for (site, block) in (0..).map(Site::Block).zip(problem.blocks()).chain(sites) {
        let extent = |axis: fn(Cell) -> i32| (axis(block.high()) - axis(block.low())) as u64 + 1;
        covered += extent(|cell| cell.x) * extent(|cell| cell.y) * extent(|cell| cell.layer);
        if covered > limits::BLOCK_CELLS {
            let message = format!("rectangles pass the limit of {} cells", limits::BLOCK_CELLS);
            return flaw(site, message, "merge those that overlap");
        }
    }
    let mut names = FxHashSet::default();
    let mut copper = 0;
    for id in problem.net_ids() {
        let net = problem.net(id);
        if id.index() == limits::NETS {
            let message = format!("the problem is past the limit of {} nets", limits::NETS);
            return flaw(Site::Net(id), message, "split it");
        }
        if !names.insert(net.name.as_str()) {
            let message = format!("two nets are named {}", quoted(&net.name));
            return flaw(Site::Net(id), message, "rename one, or list all pins in one net");
        }
        own_fields(id, net)?;
        copper += net.pin_cells(size).count() as u64 + cells_to_walk(size, &net.wires);
        if copper > limits::WIRE_CELLS {
            let message = format!("pins and wires pass the limit of {} cells", limits::WIRE_CELLS);
            return flaw(Site::Net(id), message, "split the problem");
        }
    }
    pins(problem)?;
    wires(problem)
}

/// Cells of those paths that the checker walks, which are the ones on the grid.
pub(crate) fn cells_to_walk(size: Size, paths: &[Path]) -> u64 {
    let on_grid = |path: &&Path| path.corners().iter().all(|&corner| size.contains(corner));
    paths.iter().filter(on_grid).map(|path| path.steps() + 1).sum()
}

fn rules(problem: &Problem) -> Result<(), Flaw> {
    let (size, rules) = (problem.size(), problem.rules());
    if !rules.directions.is_empty() && rules.directions.len() != size.layers() as usize {
        let message =
            format!("there are {} directions for {} layers", rules.directions.len(), size.layers());
        return flaw(Site::Rules, message, "give one for each layer; \"any\" leaves it free");
    }
    if rules.via_spacing > limits::VIA_SPACING {
        let message = format!("the via spacing is past the limit of {} cells", limits::VIA_SPACING);
        return flaw(Site::Rules, message, "use a coarser grid");
    }
    for site in rules.via_sites.iter().flatten() {
        if !on_grid(size, site) {
            return flaw(Site::Rules, format!("a via site leaves the {size} grid"), keep_on(size));
        }
        if site.low().layer != 0 || site.high().layer != size.layers() - 1 {
            return flaw(Site::Rules, "a via site lacks some layers", "let it pass through all");
        }
    }
    Ok(())
}

fn own_fields(id: NetId, net: &Net) -> Result<(), Flaw> {
    if net.name.is_empty() {
        return flaw(Site::Net(id), "a net has an empty name", "name it");
    }
    if net.name.len() > limits::NAME_BYTES {
        let message = format!("a net's name is past the limit of {} bytes", limits::NAME_BYTES);
        return flaw(Site::Net(id), message, "shorten it");
    }
    match net.joined.iter().flatten().find(|&&pin| pin >= net.pins.len()) {
        Some(pin) => flaw(
            Site::Net(id),
            format!("net {} joins pin {pin}, but has {} pins", quoted(&net.name), net.pins.len()),
            "number the pins from 0, in the order in which they are listed",
        ),
        None => Ok(()),
    }
}

fn pins(problem: &Problem) -> Result<(), Flaw> {
    let size = problem.size();
    let blocked = CellSet::of_blocks(size, problem.blocks());
    let mut owners = FxHashMap::default();
    for id in problem.net_ids() {
        let net = problem.net(id);
        for (index, pin) in net.pins.iter().enumerate() {
            let fault = |what: String, remedy: &str| {
                let message = format!("pin {pin} of net {} {what}", quoted(&net.name));
                flaw(Site::Pin(id, index), message, remedy)
            };
            for cell in pin.cells(size) {
                if !size.contains(cell) {
                    return fault(format!("is off the {size} grid"), &keep_on(size));
                }
                if blocked.contains(cell) {
                    return fault("is on a block".into(), "move the pin or shrink the block");
                }
                let owner = *owners.entry(cell).or_insert(id);
                if owner != id {
                    return fault(
                        format!("shares a cell with net {}", quoted(&problem.net(owner).name)),
                        "a cell holds one net: move one pin, or make them one net",
                    );
                }
            }
        }
    }
    Ok(())
}

fn wires(problem: &Problem) -> Result<(), Flaw> {
    if problem.nets().iter().all(|net| net.wires.is_empty()) {
        return Ok(());
    }
    match violations(problem, &Solution::existing(problem)).first() {
        Some(bad) => {
            flaw(Site::Wire(bad.net, bad.path), bad.describe(problem), "move or delete that wire")
        }
        None => Ok(()),
    }
}
