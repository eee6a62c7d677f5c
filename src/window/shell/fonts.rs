//! Finds a font of the system for each character that egui's own fonts lack.

use std::sync::LazyLock;

use ab_glyph::Font;
use egui::epaint::text::{FallbackRequest, FontData, FontInsert};

pub(super) fn fallback(request: &FallbackRequest<'_>) -> Option<FontInsert> {
    static FONTS: LazyLock<fontdb::Database> = LazyLock::new(|| {
        let mut fonts = fontdb::Database::new();
        fonts.load_system_fonts();
        fonts
    });
    let character = request.cluster.chars().next()?;
    let mut faces: Vec<_> = FONTS.faces().collect();
    faces.sort_by_key(|face| (face.style != fontdb::Style::Normal, face.weight.0.abs_diff(400)));
    faces.into_iter().find_map(|face| {
        FONTS.with_face_data(face.id, |bytes, index| {
            let font = ab_glyph::FontRef::try_from_slice_and_index(bytes, index).ok()?;
            (font.glyph_id(character).0 != 0).then(|| FontInsert {
                name: face.post_script_name.clone(),
                data: FontData { index, ..FontData::from_owned(bytes.to_vec()) },
                families: Vec::new(),
            })
        })?
    })
}
