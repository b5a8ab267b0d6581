//! The two minimal separators between the pieces of a net, found by waves alone.

use rustc_hash::FxHashMap;

use crate::engine::{AtWire, Occupancy, Result, WaveRules};
use crate::layout::Layout;
use crate::pieces::{Piece, by_cell};
use crate::{Cell, LayerSet, NetId, Pin, Watch};

/// Pieces of a net that can reach each other, and the wiring around them.
#[derive(Clone, Debug, Default)]
pub(super) struct Enclave {
    /// Places in the net's list of pieces.
    pub(super) pieces: Vec<usize>,
    pub(super) pins: Vec<Pin>,
    /// The cells of those pieces.
    pub(super) cells: Vec<Cell>,
    /// The paper's T: other nets' wire cells next to the free region, in rising order.
    pub(super) touched: Vec<Cell>,
}

/// What stands between the first pin's enclave and another.
#[derive(Clone, Debug)]
pub(super) struct Wall {
    pub(super) target: Enclave,
    /// AS, in rising order. It is empty if fixed cells alone part the two.
    pub(super) source_separator: Vec<Cell>,
    /// BS, likewise.
    pub(super) target_separator: Vec<Cell>,
}

/// The waves of one net. Send them inside [`without_via_spacing`].
pub(super) struct Waves {
    pieces: Vec<Piece>,
    piece_of: FxHashMap<Cell, usize>,
    rules: WaveRules,
}

impl Waves {
    pub(super) fn new(layout: &Layout, net: NetId) -> Self {
        let pieces = layout.pieces(net);

        Self { piece_of: by_cell(&pieces), pieces, rules: layout.wave_rules(net, LayerSet::ALL) }
    }

    /// Up to `most` enclaves that hold pins, the first pin's first. A net that can be routed has
    /// only one.
    pub(super) fn enclaves(
        &self,
        layout: &mut Layout,
        most: usize,
        watch: &dyn Watch,
    ) -> Result<Vec<Enclave>> {
        let mut enclaves = Vec::new();
        let mut taken = vec![false; self.pieces.len()];
        for (index, piece) in self.pieces.iter().enumerate() {
            if !taken[index]
                && !piece.pins.is_empty()
                && enclaves.len() < most
                && !watch.should_stop()
            {
                let enclave = self.spread(layout, &[index], &[], AtWire::Touch)?;
                enclave.pieces.iter().for_each(|&piece| taken[piece] = true);
                enclaves.push(enclave);
            }
        }
        Ok(enclaves)
    }

    /// The separators between two enclaves.
    pub(super) fn wall(
        &self,
        layout: &mut Layout,
        source: &Enclave,
        target: Enclave,
    ) -> Result<Wall> {
        let mut seen_from = |from: &Enclave, around: &Enclave| match around.touched.is_empty() {
            true => Ok(Vec::new()),
            false => Ok(self.spread(layout, &from.pieces, &around.touched, AtWire::Pass)?.touched),
        };
        let source_separator = seen_from(&target, source)?;
        let target_separator =
            if source_separator.is_empty() { Vec::new() } else { seen_from(source, &target)? };
        Ok(Wall { target, source_separator, target_separator })
    }

    /// Floods from some pieces as far as `stops`. A piece that the wave meets carries it on, even
    /// where a free cell could not: between layers in spite of a rule, or across a module.
    fn spread(
        &self,
        layout: &mut Layout,
        from: &[usize],
        stops: &[Cell],
        at_wire: AtWire,
    ) -> Result<Enclave> {
        let mut inside = vec![false; self.pieces.len()];
        from.iter().for_each(|&piece| inside[piece] = true);
        loop {
            let (mut cells, mut targets) = (Vec::new(), stops.to_vec());
            for (piece, &inside) in self.pieces.iter().zip(&inside) {
                if inside { &mut cells } else { &mut targets }.extend(&piece.cells);
            }
            let touched = layout.engine.flood(&cells, &targets, self.rules.with(at_wire))?;
            let met: Vec<usize> =
                touched.iter().filter_map(|cell| self.piece_of.get(cell).copied()).collect();
            if met.is_empty() {
                let pieces: Vec<usize> = (0..inside.len()).filter(|&i| inside[i]).collect();
                let pins = pieces.iter().flat_map(|&i| self.pieces[i].pins.clone()).collect();
                return Ok(Enclave { pieces, pins, cells, touched });
            }
            met.into_iter().for_each(|piece| inside[piece] = true);
        }
    }
}

/// Runs `search` while vias may lie side by side. Spacing depends on wiring that could be ripped
/// up, so only a wall found without it is a true one.
pub(super) fn without_via_spacing<T>(
    layout: &mut Layout,
    search: impl FnOnce(&mut Layout) -> Result<T>,
) -> Result<T> {
    let space = |layout: &mut Layout, barred: bool| {
        if layout.problem.rules().via_spacing < 2 {
            return Ok(());
        }
        layout.problem.net_ids().try_for_each(|net| {
            let paths = layout.solution().paths(net).to_vec();
            layout.space_vias(net, &paths, barred)
        })
    };
    space(layout, false)?;
    let found = search(layout)?;
    space(layout, true)?;
    Ok(found)
}

/// The smaller minimal separator of blocks and other nets' pins between the first pin and `pin`,
/// which no rip-up can join. It is empty if the rules alone keep them apart.
pub(super) fn fixed_separator(layout: &mut Layout, net: NetId, pin: Pin) -> Result<Vec<Cell>> {
    // The same waves serve, on a board without wiring whose fixed cells pose as wires.
    let repaint = |layout: &mut Layout, fixed: Occupancy, wire: Occupancy| -> Result<()> {
        let problem = layout.problem;
        problem.blocks().iter().try_for_each(|&block| layout.engine.fill(block, fixed))?;
        for other in problem.net_ids().filter(|&other| other != net) {
            let pins: Vec<Cell> = problem.net(other).pin_cells(problem.size()).collect();
            let wires = layout.wire_cells(other, layout.solution().paths(other));
            layout.engine.set(&pins, fixed)?;
            layout.engine.set(&wires, wire)?;
        }
        Ok(())
    };
    repaint(layout, Occupancy::Wire, Occupancy::Free)?;
    let waves = Waves::new(layout, net);
    let source = waves.spread(layout, &[0], &[], AtWire::Touch)?;
    let target = waves.spread(layout, &[waves.piece_of[&pin.cell()]], &[], AtWire::Touch)?;
    let wall = waves.wall(layout, &source, target)?;
    repaint(layout, Occupancy::Fixed, Occupancy::Wire)?;
    Ok(std::cmp::min_by_key(wall.target_separator, wall.source_separator, Vec::len))
}
