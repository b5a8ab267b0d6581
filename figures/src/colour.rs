//! Colours that readers with any common colour blindness can tell apart.

/// A colour with its opacity. The named ones are Okabe and Ito's palette.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Colour(pub(crate) [u8; 4]);

impl Colour {
    /// Okabe–Ito blue.
    pub const BLUE: Self = Self::rgb(0, 114, 178);
    /// Okabe–Ito vermilion.
    pub const VERMILION: Self = Self::rgb(213, 94, 0);
    /// Okabe–Ito bluish green.
    pub const GREEN: Self = Self::rgb(0, 158, 115);
    /// Okabe–Ito reddish purple.
    pub const PURPLE: Self = Self::rgb(204, 121, 167);
    /// Okabe–Ito orange.
    pub const ORANGE: Self = Self::rgb(230, 159, 0);
    /// Okabe–Ito sky blue.
    pub const SKY: Self = Self::rgb(86, 180, 233);
    /// Okabe–Ito yellow, for areas only: it is too light for lines.
    pub const YELLOW: Self = Self::rgb(240, 228, 66);
    /// Text, pins and outlines.
    pub const INK: Self = Self::rgb(30, 30, 30);
    /// Blocks, reference lines, and whatever is not the subject.
    pub const GREY: Self = Self::rgb(140, 140, 140);
    /// The background.
    pub const WHITE: Self = Self::rgb(255, 255, 255);

    /// An opaque colour.
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self([red, green, blue, 255])
    }

    /// The colour of the `index`th series or layer. They repeat after seven.
    pub const fn nth(index: usize) -> Self {
        [Self::BLUE, Self::VERMILION, Self::GREEN, Self::PURPLE, Self::ORANGE, Self::SKY, Self::INK]
            [index % 7]
    }

    /// The colour at `fraction`, from 0 to 1, of the viridis scale.
    pub fn scale(fraction: f64) -> Self {
        let fraction = if fraction.is_nan() { 0.0 } else { fraction.clamp(0.0, 1.0) };
        let colour = colorous::VIRIDIS.eval_continuous(fraction);
        Self::rgb(colour.r, colour.g, colour.b)
    }

    /// The same colour with an opacity from 0 to 1.
    #[must_use]
    pub fn faded(self, opacity: f64) -> Self {
        let [red, green, blue, _] = self.0;
        Self([red, green, blue, (opacity * 255.0).round() as u8])
    }

    /// The colour of text that is legible on this one.
    pub(crate) fn contrasting(self) -> Self {
        let [red, green, blue, _] = self.0.map(u32::from);
        if 3 * red + 6 * green + blue > 1300 { Self::INK } else { Self::WHITE }
    }
}
