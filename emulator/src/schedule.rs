//! The transfer schedule. A PE has one serial port, so a transfer is a series of *rounds* in each
//! of which a PE sends to one neighbour, or receives from one, or rests.

use wfm_mapping::Array;

use crate::wiring::Channel;

/// Gives each channel its round, and returns the number of rounds.
///
/// With two colours and one site a PE, this is the paper's schedule: the white group sends west,
/// east, north and south, and then the black group does. Otherwise the channels are taken side by
/// side, following each chain of neighbours, and each gets the first round in which both of its
/// ports are free. A ring of even length then takes two rounds, and one of odd length three.
pub(crate) fn assign_rounds(array: &Array, uniform: bool, channels: &mut [Channel]) -> usize {
    if uniform && array.two_colour() {
        for channel in channels {
            channel.round = (array.group(channel.from) * 4 + channel.side) as u32;
        }
        return 8;
    }
    let mut taken: Vec<Vec<u64>> = vec![Vec::new(); array.pes()];
    let mut rounds = 0;
    for side in 0..4 {
        let mut waiting: Vec<Vec<usize>> = vec![Vec::new(); array.pes()];
        for (index, channel) in channels.iter().enumerate().rev() {
            waiting[channel.from.index()].extend((channel.side == side).then_some(index));
        }
        for start in 0..array.pes() {
            while !waiting[start].is_empty() {
                let mut at = start;
                while let Some(index) = waiting[at].pop() {
                    let to = channels[index].to.index();
                    channels[index].round = take_first_free(&mut taken, [at, to]);
                    rounds = rounds.max(channels[index].round as usize + 1);
                    at = to;
                }
            }
        }
    }
    rounds
}

/// `taken` has one bit for each round in which a PE's port is in use.
fn take_first_free(taken: &mut [Vec<u64>], ends: [usize; 2]) -> u32 {
    let busy = |word| ends.iter().fold(0, |all, &pe| all | taken[pe].get(word).unwrap_or(&0));
    let word = (0..usize::MAX).find(|&word| busy(word) != u64::MAX).unwrap_or(0);
    let bit = busy(word).trailing_ones();
    for pe in ends {
        let words = taken[pe].len().max(word + 1);
        taken[pe].resize(words, 0);
        taken[pe][word] |= 1 << bit;
    }
    word as u32 * 64 + bit
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use wfm_mapping::{Lattice, Mapping};

    use crate::wiring::Wiring;

    #[test]
    fn no_port_is_used_twice_in_a_round() {
        let scattered = Mapping::from_fn("t", 40, 40, |x, y| (x * x * 7 + y * y * y + x * y) % 90);
        let named = ["mirror:4x3", "cell"].map(|name| name.parse().unwrap());
        let lattices = [1, 2, 9, 64].into_iter().flat_map(Lattice::all).map(Mapping::from);
        for mapping in lattices.chain(named).chain([scattered.unwrap()]) {
            for tile in [1, 2] {
                let wiring = Wiring::new(mapping.clone().tiled(tile).unwrap().array(9, 6).unwrap());
                let mut used = HashSet::new();
                for channel in &wiring.channels {
                    assert!((channel.round as usize) < wiring.rounds);
                    assert!(used.insert((channel.round, channel.from)), "{mapping}");
                    assert!(used.insert((channel.round, channel.to)), "{mapping}");
                }
            }
        }
    }
}
