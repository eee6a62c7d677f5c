//! The options of the file formats.

/// The keyword of the text chunk that holds a PNG's scene as TOML.
pub(crate) const PNG_KEYWORD: &str = "frond scene";

#[derive(Clone, Copy, Debug)]
pub(crate) struct OutputOptions {
    /// Of each channel of a PNG or a TIFF, unless the format chooses.
    pub bits: Option<u32>,
    /// Of a JPEG, from 1 to 100.
    pub quality: u8,
    /// Whether a PNG is a height map in place of a picture.
    pub heights: bool,
    /// How many indices of each pixel's address are written beside a `.npy`.
    pub addresses: u32,
    /// The cells along the longest side of a mesh.
    pub resolution: u32,
    /// The length of that side, of a print's longer side, or of an SVG's width.
    pub millimetres: Option<f64>,
    /// The layers of an SVG for a plotter, and the width of its pens in millimetres.
    pub pens: Option<usize>,
    pub pen_width: Option<f64>,
    /// Pixels per inch.
    pub dpi: Option<f64>,
    /// Whether a film holds the raw field, and not the picture's.
    pub raw: bool,
}
