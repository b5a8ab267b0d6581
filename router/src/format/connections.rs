//! A problem whose parts remember their lines, and nets made from two-pin connections.

use rustc_hash::FxHashMap;

use crate::input::InputError;
use crate::union_find::UnionFind;
use crate::{Block, Net, Pin, Problem, Rules, Site, Size};

/// Parts read so far, each with its line.
#[derive(Default)]
pub(super) struct Draft {
    blocks: Vec<Block>,
    block_lines: Vec<usize>,
    nets: Vec<Net>,
    pin_lines: Vec<Vec<usize>>,
    pub(super) rules: Rules,
}

impl Draft {
    pub(super) fn block(&mut self, line: usize, block: Block) {
        self.blocks.push(block);
        self.block_lines.push(line);
    }

    /// Adds a net whose pins are all on one line.
    pub(super) fn net(&mut self, line: usize, net: Net) {
        self.pin_lines.push(vec![line; net.pins.len()]);
        self.nets.push(net);
    }

    /// Connections that share an end become one net, named by the place of its first connection,
    /// counting from 1.
    pub(super) fn connections(&mut self, connections: &[(usize, [Pin; 2])]) {
        let mut sets = UnionFind::new(connections.len());
        let mut first_use = FxHashMap::default();
        for (index, (_, ends)) in connections.iter().enumerate() {
            for end in ends {
                sets.join(index, *first_use.entry(*end).or_insert(index));
            }
        }
        let mut net_of = vec![0; connections.len()];
        for (index, &(line, ends)) in connections.iter().enumerate() {
            let first = sets.find(index);
            if first == index {
                net_of[index] = self.nets.len();
                self.net(line, Net::new((index + 1).to_string(), Vec::new()));
            }
            for end in ends.into_iter().filter(|end| first_use.remove(end).is_some()) {
                self.nets[net_of[first]].pins.push(end);
                self.pin_lines[net_of[first]].push(line);
            }
        }
    }

    pub(super) fn finish(self, size: Size) -> Result<Problem, InputError> {
        Problem::with_rules(size, self.blocks, self.nets, self.rules).map_err(|flaw| {
            let line = match flaw.site {
                Site::Block(index) => self.block_lines[index],
                Site::Pin(net, index) => self.pin_lines[net.index()][index],
                Site::Net(net) | Site::Wire(net, _) => self.pin_lines[net.index()][0],
                Site::Rules => 1,
            };
            InputError::new(line, flaw.message, flaw.remedy)
        })
    }
}
