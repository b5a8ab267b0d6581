//! Pictures in a row, as a GIF file.

use std::collections::HashMap;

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
        let mut frame = changes(columns, rows, &pixels, &shown)
            .unwrap_or_else(|| Frame::from_rgba_speed(columns, rows, &mut pixels.clone(), 10));
        frame.dispose = DisposalMethod::Keep;
        frame.delay = if frames.peek().is_some() { DELAY } else { LAST_DELAY };
        encoder.write_frame(&frame).expect(IN_MEMORY);
        shown = pixels;
    }
    encoder.into_inner().expect(IN_MEMORY)
}

/// A frame in which the pixels that stay as they are become transparent, which is what keeps the
/// file small. `None` if the others have more colours than a palette.
fn changes(columns: u16, rows: u16, pixels: &[u8], shown: &[u8]) -> Option<Frame<'static>> {
    let (new, old) = (pixels.as_chunks::<4>().0, shown.as_chunks::<4>().0);
    let (mut indices, mut palette, mut known) = (vec![0; new.len()], vec![0; 3], HashMap::new());
    for (at, pixel) in new.iter().enumerate().filter(|&(at, pixel)| old.get(at) != Some(pixel)) {
        let index = *known.entry(pixel).or_insert_with(|| {
            palette.extend(&pixel[..3]);
            palette.len() / 3 - 1
        });
        indices[at] = u8::try_from(index).ok()?;
    }
    Some(Frame::from_palette_pixels(columns, rows, indices, palette, Some(0)))
}
