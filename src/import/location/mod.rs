//! Files that hold a place in the Mandelbrot set or its kin: Fractint's `.par`, and Kalles Fraktaler's `.kfr`.

pub(super) mod kfr;
pub(super) mod par;
mod par_colors;
mod par_view;

use super::draft::{Draft, string};
use super::palette;
use crate::document::tree::{Node, Value};
use crate::error::{Place, Result, quoted};
use crate::spec::expr::Expr;
use crate::spec::params::Values;
use crate::system::real::{self, Real};

/// A decimal with any count of digits.
#[derive(Clone)]
struct Decimal {
    text: String,
    value: Real,
}

impl Decimal {
    fn parse(text: &str, place: &Place) -> Result<Self> {
        let (text, wrong) = (text.trim().trim_start_matches('+'), || {
            place.error(format!("{} is not a number", quoted(text)))
        });
        // f64 knows the form of a number, whatever its size.
        text.parse::<f64>()
            .ok()
            .filter(|_| !text.contains(['i', 'I', 'n', 'N']))
            .ok_or_else(wrong)?;
        let expr = Expr::read(&Node { value: Value::Text(text.into()), place: place.clone() })?;
        let value = expr.evaluate(&Values::empty(4 * text.len() + real::BASE_BITS))?;
        Ok(Self { text: text.into(), value })
    }

    fn float(&self) -> f64 {
        real::float(&self.value)
    }

    fn toml(&self) -> String {
        string(&self.text)
    }
}

/// Writes the `[style]` of a picture that has nothing but a palette's colours. `colors` are one turn of it.
fn write_plain_style(draft: &mut Draft, colors: &[[u8; 3]], inside: [u8; 3]) {
    draft.table("[style]");
    draft.key("palette", palette::list(&[colors, &colors[..1]].concat()));
    draft.key("inside", palette::color(inside));
}
