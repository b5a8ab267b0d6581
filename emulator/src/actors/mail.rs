//! The bytes on the serial channels.
//!
//! A message is a series of little-endian words of 2, 3 or 4 bytes, one for each front cell. In a
//! uniform array a word is the cell's address in the sender, which the receiver translates.
//! Otherwise it is the neighbour's address in the receiver, above two bits for the side that the
//! wave comes from. A trace-back token is an address and one byte for its heading.

use std::ops::Range;

use wfm_router::Direction;

use crate::addresses::Address;
use crate::monitor::Batch;

/// What the outlets of some PEs hold during one transfer.
#[derive(Debug, Default)]
pub(super) struct Mail {
    first_outlet: u32,
    bytes: Vec<u8>,
    /// By outlet: the start and end of its message in `bytes`.
    spans: Vec<(u32, u32)>,
    pub(super) batches: Vec<Batch>,
}

impl Mail {
    pub(super) fn new(outlets: Range<u32>) -> Self {
        Self { first_outlet: outlets.start, spans: vec![(0, 0); outlets.len()], ..Self::default() }
    }

    pub(super) fn clear(&mut self) {
        for batch in self.batches.drain(..) {
            self.spans[(batch.outlet - self.first_outlet) as usize] = (0, 0);
        }
        self.bytes.clear();
    }

    /// Encodes `words`, of which there is at least one, as the message of `outlet`.
    pub(super) fn send<const WIDTH: usize>(&mut self, outlet: u32, words: &[u32]) {
        let start = self.bytes.len() as u32;
        let encode = |word: &u32| std::array::from_fn::<u8, WIDTH, _>(|i| word.to_le_bytes()[i]);
        self.bytes.extend(words.iter().flat_map(encode));
        self.spans[(outlet - self.first_outlet) as usize] = (start, self.bytes.len() as u32);
        self.batches.push(Batch { outlet, cells: words.len() as u32 });
    }

    /// Decodes the message of `outlet`.
    pub(super) fn receive<const WIDTH: usize>(&self, outlet: u32) -> impl Iterator<Item = u32> {
        let (start, end) = self.spans[(outlet - self.first_outlet) as usize];
        self.bytes[start as usize..end as usize].as_chunks::<WIDTH>().0.iter().map(|bytes| {
            let mut word = [0; 4];
            word[..WIDTH].copy_from_slice(bytes);
            u32::from_le_bytes(word)
        })
    }
}

/// The message that hands a trace-back on. Address bytes past the channel's width are zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token([u8; 5]);

impl Token {
    pub(super) fn encode(address: Address, heading: Option<Direction>) -> Self {
        let [a, b, c, d] = address.to_le_bytes();
        Self([heading.map_or(u8::MAX, |heading| heading as u8), a, b, c, d])
    }

    pub(super) fn decode(self) -> (Address, Option<Direction>) {
        let [heading, address @ ..] = self.0;
        (Address::from_le_bytes(address), Direction::ALL.get(usize::from(heading)).copied())
    }
}
