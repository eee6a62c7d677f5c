//! The `[subflame.NAME]` tables: flames whose points a variation takes.

use std::sync::Arc;

use super::keys;
use super::maps::MapTables;
use super::reader::Reader;
use super::tree::{Member, Node};
use crate::error::{Result, unknown};
use crate::spec::color::Palette;
use crate::spec::flame::Subflame;

const MAX_SUBFLAMES: usize = 64;

#[derive(Default, PartialEq)]
pub(super) struct Subflames(Vec<(String, Arc<Subflame>)>);

impl Subflames {
    pub fn read(reader: &Reader) -> Result<Self> {
        let Some(tables) = reader.optional(&keys::SUBFLAMES)? else { return Ok(Self::default()) };
        let members = tables.members("[subflame.NAME] tables")?;
        if let Some(extra) = members.get(MAX_SUBFLAMES) {
            return Err(extra
                .place
                .error(format!("a flame has at most {MAX_SUBFLAMES} subflames")));
        }
        let read = |Member { key, node, .. }: &Member| Ok((key.clone(), subflame(node, reader)?));
        members.iter().map(read).collect::<Result<_>>().map(Self)
    }

    /// The one that `name` names.
    pub fn find(&self, name: &Node) -> Result<Arc<Subflame>> {
        let text = name.text()?;
        let found = self.0.iter().find(|(known, _)| known == text).map(|(_, own)| own.clone());
        let names = self.0.iter().map(|(known, _)| known.as_str());
        found.ok_or_else(|| name.place.error(unknown("subflame", text, names)))
    }
}

/// It is written as a scene is, with only the keys that say where its points lie and what colour they have.
fn subflame(table: &Node, outer: &Reader) -> Result<Arc<Subflame>> {
    let (flame, style) = (keys::PRESERVE_Z.table(), keys::PALETTE.table());
    let own =
        [keys::MAPS.path, keys::FINAL.path, keys::CUSTOM_VARIATIONS.path, keys::SUBFLAMES.path];
    table.check_keys(&[&own[..], &[flame, style]].concat())?;
    let of_flame = [keys::PRESERVE_Z.name(), keys::SYMMETRY.name()];
    table.get(flame).into_iter().try_for_each(|own| own.check_keys(&of_flame))?;
    table.get(style).into_iter().try_for_each(|own| own.check_keys(&[keys::PALETTE.name()]))?;
    let reader = Reader::new(table, outer.params, outer.values)?;
    Ok(Arc::new(Subflame {
        flame: MapTables::gather(&reader)?.subflame(&reader)?,
        palette: reader.node(&keys::PALETTE).map(Palette::read).transpose()?,
    }))
}
