//! Pictures in a row, as a GIF file.

use gif::{DisposalMethod, Encoder, Frame, Repeat};

use crate::Picture;

/// Hundredths of a second for which a frame stays, and the last before the loop starts again.
const DELAY: u16 = 8;
const LAST_DELAY: u16 = 200;

/// A looping GIF of `frames`, all at the size of the first.
pub fn animate(frames: impl IntoIterator<Item = Picture>) -> Vec<u8> {
    const IN_MEMORY: &str = "writing to memory cannot fail";
    let mut frames = frames.into_iter().peekable();
    let (width, height) = frames.peek().map_or((1.0, 1.0), |first| (first.width, first.height));
    let (columns, rows) = (width as u16, height as u16);
    let mut encoder = Encoder::new(Vec::new(), columns, rows, &[]).expect(IN_MEMORY);
    encoder.set_repeat(Repeat::Infinite).expect(IN_MEMORY);
    let mut shown: Vec<u8> = Vec::new();
    while let Some(mut picture) = frames.next() {
        (picture.width, picture.height) = (columns.into(), rows.into());
        let pixels = picture.pixels(1.0).take();
        // Pixels that stay as they are become transparent, which is what keeps the file small.
        let mut changes = pixels.clone();
        for (new, old) in changes.chunks_exact_mut(4).zip(shown.chunks_exact(4)) {
            if new == old {
                new.fill(0);
            }
        }
        let mut frame = Frame::from_rgba_speed(columns, rows, &mut changes, 10);
        frame.dispose = DisposalMethod::Keep;
        frame.delay = if frames.peek().is_some() { DELAY } else { LAST_DELAY };
        encoder.write_frame(&frame).expect(IN_MEMORY);
        shown = pixels;
    }
    encoder.into_inner().expect(IN_MEMORY)
}
