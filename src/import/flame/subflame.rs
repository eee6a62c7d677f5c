//! The flames that `subflame_wf` holds in one of its attributes.

use super::xml::{self, Element};
use super::{Dialect, Import, xform};
use crate::error::{Result, Source};

/// How deep subflames may lie within each other.
const MAX_DEPTH: usize = 4;

impl Import<'_> {
    /// Defines the subflame in the attribute `key` of `map`, and returns its name. `None` if it has none.
    pub(super) fn subflame(&mut self, map: &Element, key: &str) -> Result<Option<String>> {
        let place = map.place_of(key);
        let source = Source::new("", map.hex_text(key)?.unwrap_or_default());
        let Some(&start) = super::starts(&source.text).first() else {
            self.gaps.push(place.error("this subflame is not in the file"));
            return Ok(None);
        };
        if self.depth == MAX_DEPTH {
            return Err(place.error(format!("subflames lie at most {MAX_DEPTH} deep")));
        }
        let blamed = |error: crate::error::Error| {
            place.error(format!("in this subflame, {}", error.message()))
        };
        let elements = xml::elements(&source, start..source.text.len(), None).map_err(blamed)?;
        let frame = elements[0].value("frame", 0.0).map_err(blamed)?;
        let elements = super::motion_curves::at_frame(&elements, frame).map_err(blamed)?;
        let mut inner =
            Import { depth: self.depth + 1, ..Import::new(&elements[0], Dialect::JWildfire, "") };
        inner.as_subflame(&elements).map_err(blamed)?;
        self.gaps.extend(inner.gaps.into_iter().map(blamed));
        self.hides |= inner.hides;
        inner.draft.notes.iter().for_each(|note| self.note(note.clone()));
        // Its tables go below its name. What comes before the first is a scene's version and name.
        let name = self.unused_name("inner");
        for line in inner.draft.text().lines().skip_while(|line| !line.starts_with('[')) {
            let (brackets, rest) = line.split_at(line.len() - line.trim_start_matches('[').len());
            let prefix =
                if brackets.is_empty() { String::new() } else { format!("subflame.{name}.") };
            self.definitions +=
                &format!("{}{brackets}{prefix}{rest}\n", if prefix.is_empty() { "" } else { "\n" });
        }
        Ok(Some(name))
    }

    /// Writes the maps and the palette of the first layer, which is all that JWildfire takes.
    fn as_subflame(&mut self, elements: &[Element]) -> Result<()> {
        let layers = xform::layers(elements)?;
        self.maps(&layers[..1])?;
        self.draft.table("[flame]");
        self.draft.key("preserve_z", self.head.value("preserve_z", 0.0)? != 0.0);
        if let Ok(colors) = super::colors::read(self.head, layers[0].elements)? {
            self.draft.table("[style]");
            self.draft.key("palette", super::colors::text(&colors));
        }
        self.draft.append(&self.definitions);
        Ok(())
    }
}
