//! The picture that a scene keeps under its attractor, for modelling by collage.

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use glam::DVec2;

use super::{Changes, Setting, change};
use crate::document::{Scene, keys};
use crate::error::Result;

#[derive(Clone, PartialEq)]
pub(crate) struct Collage {
    /// The bytes of a PNG or a JPEG.
    pub file: Vec<u8>,
    /// In world units.
    pub center: DVec2,
    pub height: f64,
}

pub(super) fn changes(collage: Option<&Collage>) -> Changes {
    let Some(Collage { file, center, height }) = collage else {
        let all: [&crate::document::key::Key; 3] =
            [&keys::COLLAGE_PICTURE, &keys::COLLAGE_CENTER, &keys::COLLAGE_HEIGHT];
        return all.map(|key| change(key, "")).into();
    };
    vec![
        change(&keys::COLLAGE_CENTER, Setting::Numbers(center.to_array().into()).text()),
        change(&keys::COLLAGE_HEIGHT, Setting::Number(*height).text()),
        change(&keys::COLLAGE_PICTURE, format!("\"{}\"", BASE64.encode(file))),
    ]
}

impl Scene {
    pub(crate) fn collage(&self) -> Result<Option<Collage>> {
        let Some((_, member)) = keys::COLLAGE_PICTURE.written_in(&self.tree).next() else {
            return Ok(None);
        };
        let text: String = member.node.text()?.split_whitespace().collect();
        let damaged = |_| member.node.place.error("the picture of [collage] is no base64");
        let center = self.numbers(&keys::COLLAGE_CENTER).filter(|center| center.len() == 2);
        Ok(Some(Collage {
            file: BASE64.decode(text).map_err(damaged)?,
            center: center.map_or(DVec2::ZERO, |center| DVec2::from_slice(&center)),
            height: self.number(&keys::COLLAGE_HEIGHT).unwrap_or(1.0),
        }))
    }
}
