//! Our actors against NeXosim's, on whole waves over empty grids.

#[cfg(feature = "peers")]
pub(crate) fn run() {
    use wfm_emulator::{Description, Machine};
    use wfm_mapping::Mapping;
    use wfm_router::engine::{WaveEngine, WaveRules};
    use wfm_router::{Cell, Size};

    use super::nexosim_pes::Array;

    for side in [128, 512] {
        let sources: Vec<Cell> = (0..8).map(|n| Cell::new(n * side / 8, side / 2, 0)).collect();
        let labelled = sources.len() * (side as usize * side as usize - 1);
        let mut machine = Machine::new(Mapping::default(), Description::prototype());
        machine.load(Size::new(side.into(), side.into(), 1).unwrap()).unwrap();
        let mut ours = || {
            let before = machine.report().unwrap().cells_labelled;
            for &source in &sources {
                machine.flood(&[source], &[], WaveRules::default()).unwrap();
            }
            assert_eq!(machine.report().unwrap().cells_labelled - before, labelled as u64);
        };
        let [mut one, mut two] = [1, 2].map(|threads| {
            let (mut array, sources) = (Array::new(side, threads), &sources);
            move || assert_eq!(sources.iter().map(|&at| array.wave(at)).sum::<usize>(), labelled)
        });
        let [ours, one, two] = super::race([&mut ours, &mut one, &mut two]);
        super::faster(
            &format!("8 waves on {side}×{side}, against NeXosim"),
            [ours, one.min(two)],
            10.0,
        );
    }
}

#[cfg(not(feature = "peers"))]
pub(crate) fn run() {
    super::needs_peers("waves, against NeXosim");
}
