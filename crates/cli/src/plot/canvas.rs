//! Pixels to draw on, and the PNG file of them.
//!
//! The bitmap that comes with plotters moves each letter to a whole pixel and drops the space at
//! its side, which makes words ragged. This one sets letters where the font says.

use std::convert::Infallible;

use ab_glyph::{Font, FontRef, InvalidFont, ScaleFont, point};
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendTextStyle, DrawingBackend, DrawingErrorKind,
};

type Painted = Result<(), DrawingErrorKind<Infallible>>;

/// The height of a digit, as a part of the font's size.
const DIGIT_HEIGHT: f32 = 0.62;
const COMPRESSION_LEVEL: u8 = 6;

/// Rows of red, green and blue, from the top.
pub struct Canvas<'a> {
    pixels: &'a mut [[u8; 3]],
    size: (u32, u32),
    font: FontRef<'static>,
}

impl<'a> Canvas<'a> {
    pub fn new(pixels: &'a mut [[u8; 3]], size: (u32, u32)) -> Result<Self, InvalidFont> {
        Ok(Self { pixels, size, font: FontRef::try_from_slice(dejavu::sans::regular())? })
    }

    fn blend(&mut self, (x, y): BackendCoord, BackendColor { alpha, rgb }: BackendColor) {
        let (width, height) = (self.size.0 as i32, self.size.1 as i32);
        if (0..width).contains(&x) && (0..height).contains(&y) {
            let alpha = alpha.clamp(0.0, 1.0);
            let pixel = &mut self.pixels[(y * width + x) as usize];
            for (old, new) in pixel.iter_mut().zip([rgb.0, rgb.1, rgb.2]) {
                *old = (f64::from(*old) * (1.0 - alpha) + f64::from(new) * alpha).round() as u8;
            }
        }
    }
}

impl DrawingBackend for Canvas<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Painted {
        Ok(())
    }

    fn present(&mut self) -> Painted {
        Ok(())
    }

    fn draw_pixel(&mut self, point: BackendCoord, colour: BackendColor) -> Painted {
        self.blend(point, colour);
        Ok(())
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        at: BackendCoord,
    ) -> Painted {
        let size = style.size() as f32;
        let font = self.font.clone().into_scaled(size);
        let (mut glyphs, mut width) = (Vec::<(ab_glyph::GlyphId, f32)>::new(), 0.0);
        for id in text.chars().map(|letter| font.glyph_id(letter)) {
            width += glyphs.last().map_or(0.0, |&(before, _)| font.kern(before, id));
            glyphs.push((id, width));
            width += font.h_advance(id);
        }
        let left = match style.anchor().h_pos {
            HPos::Left => 0.0,
            HPos::Center => -width / 2.0,
            HPos::Right => -width,
        };
        let baseline = match style.anchor().v_pos {
            VPos::Top => DIGIT_HEIGHT * size + 1.0,
            VPos::Center => DIGIT_HEIGHT * size / 2.0,
            VPos::Bottom => font.descent(),
        };
        let (colour, turn) = (style.color(), style.transform());
        for (id, x) in glyphs {
            let glyph = id.with_scale_and_position(size, point(left + x, baseline.round()));
            let Some(outline) = font.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, cover| {
                let (x, y) = turn.transform(corner.x as i32 + x as i32, corner.y as i32 + y as i32);
                let alpha = colour.alpha * f64::from(cover);
                self.blend((at.0 + x, at.1 + y), BackendColor { alpha, ..colour });
            });
        }
        Ok(())
    }
}

/// The pixels as a PNG file.
pub fn png(pixels: &[[u8; 3]], (width, height): (u32, u32)) -> Vec<u8> {
    const EIGHT_BIT_RGB: [u8; 5] = [8, 2, 0, 0, 0];
    const UNFILTERED: u8 = 0;
    let header = [&width.to_be_bytes()[..], &height.to_be_bytes(), &EIGHT_BIT_RGB].concat();
    let mut rows = Vec::new();
    for row in pixels.chunks(width as usize) {
        rows.push(UNFILTERED);
        rows.extend_from_slice(row.as_flattened());
    }
    let image = miniz_oxide::deflate::compress_to_vec_zlib(&rows, COMPRESSION_LEVEL);
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for (name, data) in [(b"IHDR", header), (b"IDAT", image), (b"IEND", Vec::new())] {
        let named = [&name[..], &data].concat();
        file.extend((data.len() as u32).to_be_bytes());
        file.extend(&named);
        file.extend(crc32fast::hash(&named).to_be_bytes());
    }
    file
}

#[cfg(test)]
mod tests {
    use plotters::style::TextStyle;

    use super::*;

    #[test]
    fn like_letters_are_evenly_spaced() {
        let mut pixels = vec![[255; 3]; 200 * 30];
        let style = TextStyle::from(("sans-serif", 17));
        Canvas::new(&mut pixels, (200, 30))
            .unwrap()
            .draw_text("l l l l l l", &style, (5, 5))
            .unwrap();
        let ink: Vec<(usize, f64)> =
            (0..200).map(|x| (x, f64::from(255 - pixels[12 * 200 + x][0]))).collect();
        let centre = |stem: &[(usize, f64)]| {
            stem.iter().map(|&(x, ink)| x as f64 * ink).sum::<f64>()
                / stem.iter().map(|&(_, ink)| ink).sum::<f64>()
        };
        let stems = ink.split(|&(_, ink)| ink == 0.0).filter(|stem| !stem.is_empty());
        let centres: Vec<f64> = stems.map(centre).collect();
        assert_eq!(centres.len(), 6);
        let gaps: Vec<f64> = centres.windows(2).map(|pair| pair[1] - pair[0]).collect();
        assert!(gaps.iter().all(|gap| (gap - gaps[0]).abs() < 0.25), "{gaps:?}");
    }
}
