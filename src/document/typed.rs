//! Making and changing a scene with Rust's own types, in place of text.
//!
//! Each number is written as the shortest decimal that gives its f64 back, and then means that
//! decimal at every zoom: 0.1 is a tenth.

use std::fmt::Write;

use super::{Scene, VERSION, keys};
use crate::error::{Error, Result};
use crate::spec::{Field, Method};

/// `numbers` as a TOML list; `what` names them in the error.
fn list(numbers: &[f64], what: impl std::fmt::Display) -> Result<String> {
    let items: Vec<String> = numbers.iter().map(|&x| number(x, &what)).collect::<Result<_>>()?;
    Ok(format!("[{}]", items.join(", ")))
}

fn number(x: f64, what: impl std::fmt::Display) -> Result<String> {
    let wrong = || Error::input(format!("{what} must be finite, not {x}"));
    x.is_finite().then(|| format!("{x:?}")).ok_or_else(wrong)
}

impl Scene {
    /// The system of the maps x′ = `matrices[i]` · x + `offsets[i]`, in the plane or in space.
    /// Matrices are by rows. Weights are relative; without them frond balances the maps.
    ///
    /// ```
    /// let half = [[0.5, 0.0], [0.0, 0.5]];
    /// let mut gasket = frond::Scene::from_maps(&[half; 3], &[[0.0, 0.0], [0.5, 0.0], [0.0, 0.5]], None)?;
    /// gasket.set_size(96, 64)?;
    /// gasket.set_view([0.5, 0.5], 2.0)?;
    /// gasket.set_field(frond::Field::Distance)?;
    /// let distances = frond::raw_field(&frond::Gpu::new()?, &gasket)?;
    /// assert_eq!((distances.width(), distances.height()), (96, 64));
    /// # Ok::<(), frond::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `N` is not 2 or 3, the lists differ in length or are empty, or a number is not finite.
    pub fn from_maps<const N: usize>(
        matrices: &[[[f64; N]; N]],
        offsets: &[[f64; N]],
        weights: Option<&[f64]>,
    ) -> Result<Self> {
        Self::from_entries(matrices, offsets, weights, |&x, what| number(x, what))
    }

    /// As [`from_maps`](Self::from_maps), with each number as text: a fraction such as `1/3`, an expression such as
    /// `sqrt(3)/4`, or a decimal of any length. It then means exactly that at every zoom.
    ///
    /// ```
    /// let third = [["1/3", "0"], ["0", "1/3"]];
    /// let dust = frond::Scene::from_exact_maps(&[third; 2], &[["0", "0"], ["2/3", "2/3"]], None)?;
    /// assert!(dust.to_toml().contains("2/3"));
    /// # Ok::<(), frond::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`from_maps`](Self::from_maps), or if a text is no expression.
    pub fn from_exact_maps<const N: usize, T: AsRef<str>>(
        matrices: &[[[T; N]; N]],
        offsets: &[[T; N]],
        weights: Option<&[T]>,
    ) -> Result<Self> {
        Self::from_entries(matrices, offsets, weights, |text, _| {
            Ok(toml_edit::Value::from(text.as_ref()).to_string())
        })
    }

    /// `write` gives an entry as TOML, and is told what it is a part of.
    fn from_entries<const N: usize, T>(
        matrices: &[[[T; N]; N]],
        offsets: &[[T; N]],
        weights: Option<&[T]>,
        write: impl Fn(&T, &str) -> Result<String>,
    ) -> Result<Self> {
        if !matches!(N, 2 | 3) {
            return Err(Error::input(format!("maps have 2 or 3 dimensions, not {N}")));
        }
        let list = |entries: &[T; N], what: String| {
            let items: Vec<String> =
                entries.iter().map(|entry| write(entry, &what)).collect::<Result<_>>()?;
            Result::<_>::Ok(format!("[{}]", items.join(", ")))
        };
        let count = matrices.len();
        for (what, found) in
            [("offsets", Some(offsets.len())), ("weights", weights.map(<[T]>::len))]
        {
            if let Some(found) = found.filter(|&found| found != count) {
                return Err(Error::input(format!(
                    "there are {count} matrices, but {found} {what}"
                )));
            }
        }
        let mut text = format!("version = {VERSION}\n");
        for (at, (matrix, offset)) in matrices.iter().zip(offsets).enumerate() {
            let part = |name| format!("the {name} of map {}", at + 1);
            let rows = matrix.iter().map(|row| list(row, part("matrix")));
            let rows = rows.collect::<Result<Vec<_>>>()?.join(", ");
            let _ = writeln!(
                text,
                "\n[[map]]\nmatrix = [{rows}]\noffset = {}",
                list(offset, part("offset"))?
            );
            if let Some(weights) = weights {
                let _ = writeln!(text, "weight = {}", write(&weights[at], &part("weight"))?);
            }
        }
        Self::from_toml(&text)
    }

    /// Sets the picture's size in pixels.
    ///
    /// # Errors
    /// If a side is 0 or above 65,535. After any error of a setter the scene is unchanged.
    pub fn set_size(&mut self, width: u32, height: u32) -> Result<()> {
        self.set(keys::SIZE.path, &format!("[{width}, {height}]"))
    }

    /// Shows the plane about `center`, with `span` world units from the picture's top to its
    /// bottom. This replaces any zoom, address or snap.
    ///
    /// # Errors
    /// If a number is not finite, or `span` is not positive.
    pub fn set_view(&mut self, center: [f64; 2], span: f64) -> Result<()> {
        self.set_all([
            (keys::CENTER.path, list(&center, "the centre")?),
            (keys::SPAN.path, number(span, "the span")?),
            (keys::ZOOM.path, String::new()),
            (keys::ADDRESS.path, String::new()),
            (keys::SNAP.path, String::new()),
        ])
    }

    /// Looks from `eye` at `target`, at a system in space or at a landscape. In space this
    /// replaces any zoom or address.
    ///
    /// # Errors
    /// If a number is not finite.
    pub fn set_camera(&mut self, eye: [f64; 3], target: [f64; 3]) -> Result<()> {
        let own = [
            (keys::EYE.path, list(&eye, "the eye")?),
            (keys::TARGET.path, list(&target, "the target")?),
        ];
        let cleared = [keys::ZOOM.path, keys::ADDRESS.path].map(|path| (path, String::new()));
        let in_space = self.space() == 3;
        self.set_all(own.into_iter().chain(cleared.into_iter().filter(|_| in_space)))
    }

    /// Sets the field that is drawn.
    ///
    /// # Errors
    /// If it is not among this scene's [`fields`](Self::fields).
    pub fn set_field(&mut self, field: Field) -> Result<()> {
        self.set(keys::FIELD.path, &field.to_string())
    }

    /// Sets how the measure is computed.
    ///
    /// # Errors
    /// If the method needs affine maps, and the system is nonlinear.
    pub fn set_method(&mut self, method: Method) -> Result<()> {
        self.set(keys::METHOD.path, &method.to_string())
    }

    /// Sets the error to stop at, in the field's own unit. This replaces any count of samples.
    ///
    /// # Errors
    /// If it is not from 1e-5 to 1,000.
    pub fn set_tolerance(&mut self, tolerance: f64) -> Result<()> {
        let tolerance = number(tolerance, "the tolerance")?;
        self.set_all([(keys::TOLERANCE.path, tolerance.as_str()), (keys::SAMPLES.path, "")])
    }

    /// Sets the seed of the random numbers.
    ///
    /// # Errors
    /// As for [`set`](Self::set).
    pub fn set_seed(&mut self, seed: u64) -> Result<()> {
        self.set(keys::SEED.path, &seed.to_string())
    }
}
