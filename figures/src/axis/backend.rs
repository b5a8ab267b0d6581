//! Lets `plotters` draw into a [`Picture`].

use std::convert::Infallible;

use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};

use crate::Colour;
use crate::picture::{Paint, Picture, Point, Shape, Type, text_width};

pub(super) struct Backend<'a>(pub(super) &'a mut Picture);

type Drawn<T = ()> = Result<T, DrawingErrorKind<Infallible>>;

fn colour(BackendColor { rgb: (red, green, blue), alpha }: BackendColor) -> Colour {
    Colour::rgb(red, green, blue).faded(alpha)
}

fn centre((x, y): BackendCoord) -> Point {
    (f64::from(x) + 0.5, f64::from(y) + 0.5)
}

impl DrawingBackend for Backend<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (self.0.width as u32, self.0.height as u32)
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, point: BackendCoord, ink: BackendColor) -> Drawn {
        self.0.shape(Shape::square(centre(point), 0.5), Paint::Fill, colour(ink));
        Ok(())
    }

    fn draw_line<S: BackendStyle>(&mut self, a: BackendCoord, b: BackendCoord, style: &S) -> Drawn {
        self.draw_path([a, b], style)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        if style.color().alpha > 0.0 {
            let line = Shape::Line(path.into_iter().map(centre).collect());
            self.0.shape(line, Paint::Stroke(style.stroke_width().into()), colour(style.color()));
        }
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, at: BackendCoord) -> Drawn {
        let before = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => 0.5,
            HPos::Right => 1.0,
        };
        let lower = match style.anchor().v_pos {
            VPos::Top => 0.4,
            VPos::Center => 0.0,
            VPos::Bottom => -0.4,
        };
        let (x, y) = centre(at);
        self.0.text(
            text,
            (x, y + lower * style.size()),
            Type { before, ..Type::left(style.size()) },
        );
        Ok(())
    }

    fn estimate_text_size<S: BackendTextStyle>(&self, text: &str, style: &S) -> Drawn<(u32, u32)> {
        Ok((text_width(text, style.size()).ceil() as u32, style.size().ceil() as u32))
    }
}
