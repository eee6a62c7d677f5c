//! Heads and records in an index. Each is written and read side by side, in the same order.

use super::{Head, Reader, Record, Work, Writer};
use crate::error::{Result, printable};
use crate::film::{Content, Progress, Purpose, Range, SavedFilm, Share, Snapshot};
use crate::render::layout::{Layout, MOST_PARTS};
use crate::render::preview::{Preview, TileShare};
use crate::spec::Tile;
use crate::storage::{PagedSums, Shape, Words};

/// The contents that a field's films can have, by their numbers in a file. Layers over a field have the last three.
const CONTENTS: [Content; 10] = [
    Content::Density,
    Content::Coverage,
    Content::Distance,
    Content::Time,
    Content::Potential,
    Content::Disks,
    Content::Overlay,
    Content::Lines,
    Content::Outlines,
    Content::LitFlame,
];
/// Beyond the side of any picture with its margins, and the widest margin.
const LONGEST_SIDE: u32 = 1 << 17;
const WIDEST_MARGIN: u32 = 256;

impl Writer<'_> {
    fn texts(&mut self, texts: &[String]) {
        self.count(texts.len());
        texts.iter().for_each(|text| self.text(text));
    }

    fn range(&mut self, Range { value, color_index, sparseness }: Range) {
        [value, color_index]
            .concat()
            .into_iter()
            .chain([sparseness])
            .for_each(|it| self.number(it));
    }

    pub fn head(&mut self, head: &Head) {
        let Layout { size, tile, margin, is_paged } = head.layout;
        let part = head.part.map_or([0, 0], |part| [part.index, part.count]);
        let flags = [head.purpose != Purpose::Picture, is_paged, head.is_timed].map(u32::from);
        [&flags[..], &size, &tile, &[margin], &part]
            .concat()
            .into_iter()
            .for_each(|it| self.count(it));
        self.text(&head.adapter);
        self.texts(&head.notes);
        self.count(head.preview.as_ref().map_or(0, |preview| preview.shares.len()));
        if let Some(preview) = &head.preview {
            let shares = preview.shares.iter().flat_map(|share| [share.effort, share.mass]);
            shares.chain([preview.unit]).for_each(|number| self.number(number));
            self.range(preview.range);
        }
    }

    fn words(&mut self, words: &Words) -> Result<()> {
        self.count(words.0.len());
        words.0.iter().try_for_each(|blob| self.blob(&blob.read()?))
    }

    fn sums(&mut self, sums: &PagedSums) -> Result<()> {
        let Shape { area, supersample, colors } = sums.shape;
        // The corner is never further out than the longest side.
        let corner = area.corner.map(|x| LONGEST_SIDE.wrapping_add_signed(x));
        [corner, area.size, [supersample, colors as u32]]
            .concat()
            .into_iter()
            .for_each(|it| self.count(it));
        for number in 0..sums.shape.page_count() {
            let bytes = sums.encoded(number)?;
            if !bytes.is_empty() {
                self.count(number + 1);
                self.blob(&bytes)?;
            }
        }
        self.count(0);
        Ok(())
    }

    pub fn record(&mut self, number: u32, Record { progress, work }: &Record) -> Result<()> {
        self.count(number);
        [progress.done, progress.empty, progress.unsampled]
            .into_iter()
            .for_each(|it| self.count(it));
        self.count(progress.samples);
        [progress.error, progress.log_mass_unit]
            .into_iter()
            .for_each(|it| self.numbers(it.as_slice()));
        self.texts(&progress.notes);
        match work {
            Work::Samples(Snapshot { layout, results, counts, blocks, sums }) => {
                self.count(0);
                self.numbers(layout);
                self.count(results.len());
                results.iter().for_each(|numbers| self.numbers(numbers));
                self.count(counts.len());
                counts.iter().for_each(|&count| self.count(count));
                self.count(blocks.len());
                blocks.iter().try_for_each(|words| self.words(words))?;
                self.count(sums.is_some());
                sums.iter().try_for_each(|sums| self.sums(sums))
            }
            Work::Films(layers) => {
                self.count(1);
                self.count(layers.len());
                layers.iter().try_for_each(|film| {
                    self.count(CONTENTS.iter().take_while(|&&it| it != film.content).count());
                    self.number(film.unit);
                    self.range(film.range);
                    self.words(&film.pixels)
                })
            }
            Work::Pixels(words, count) => {
                self.count(2);
                self.count(*count);
                self.words(words)
            }
        }
    }
}

impl Reader {
    fn flag(&mut self) -> Result<bool> {
        Ok(self.count(0..=1, "a flag")? == 1)
    }

    fn size(&mut self) -> Result<[u32; 2]> {
        Ok([self.count(1..=LONGEST_SIDE, "a width")?, self.count(1..=LONGEST_SIDE, "a height")?])
    }

    fn notes(&mut self) -> Result<Vec<String>> {
        self.list(|reader| Ok(printable(&reader.text()?)))
    }

    fn range(&mut self) -> Result<Range> {
        let mut pair = || Result::<_>::Ok([self.number()?, self.number()?]);
        Ok(Range { value: pair()?, color_index: pair()?, sparseness: self.number()? })
    }

    fn tile_share(&mut self) -> Result<TileShare> {
        let share = TileShare { effort: self.number()?, mass: self.number()? };
        let is_sound = [share.effort, share.mass].iter().all(|it| (0.0..=1.0).contains(it));
        is_sound.then_some(share).ok_or_else(|| self.wrong("a tile's share"))
    }

    pub fn head(&mut self) -> Result<Head> {
        let purpose = if self.flag()? { Purpose::Values } else { Purpose::Picture };
        let (is_paged, is_timed) = (self.flag()?, self.flag()?);
        let (size, tile) = (self.size()?, self.size()?);
        let layout =
            Layout { size, tile, margin: self.count(0..=WIDEST_MARGIN, "a margin")?, is_paged };
        let index = self.count(0..=MOST_PARTS, "a part's number")?;
        let count =
            self.count(if index == 0 { 0 } else { index + 1 }..=MOST_PARTS, "a count of parts")?;
        let (adapter, notes) = (printable(&self.text()?), self.notes()?);
        let shares = self.list(Self::tile_share)?;
        if shares.len() as u64 != if layout.is_split() { layout.tile_count() } else { 0 } {
            return Err(self.wrong("the count of tiles"));
        }
        let preview = match shares.is_empty() {
            true => None,
            false => Some(Preview { shares, unit: self.number()?, range: self.range()? }),
        };
        let part = (count > 0).then_some(Share { index, count });
        Ok(Head { purpose, layout, preview, part, is_timed, adapter, notes })
    }

    fn words(&mut self) -> Result<Words> {
        self.list(Self::blob).map(Words)
    }

    fn sums(&mut self) -> Result<PagedSums> {
        let mut side =
            || Ok(self.count(0..=2 * LONGEST_SIDE, "a corner")? as i32 - LONGEST_SIDE as i32);
        let corner: [Result<i32>; 2] = [side(), side()];
        let [x, y] = corner;
        let shape = Shape {
            area: Tile { corner: [x?, y?], size: self.size()? },
            supersample: self.count(1..=4, "a count of bins")?,
            colors: self.count(0..=3, "a count of colours")? as usize,
        };
        let (mut pages, mut last) = (Vec::new(), 0);
        while let next @ 1.. = self.count(0..=shape.page_count(), "a page's number")? {
            if next <= std::mem::replace(&mut last, next) {
                return Err(self.wrong("a page's number"));
            }
            pages.push((next - 1, self.blob()?));
        }
        Ok(PagedSums::new(shape, vec![pages.into()]))
    }

    fn films(&mut self) -> Result<Vec<SavedFilm>> {
        let film = |reader: &mut Self, at: u32| {
            let content = CONTENTS[reader.count(0..=9, "a film's content")? as usize];
            let lies_over =
                matches!(content, Content::Overlay | Content::Lines | Content::Outlines);
            if lies_over == (at == 0) {
                return Err(reader.wrong("a film's content"));
            }
            Ok(SavedFilm {
                content,
                unit: reader.number()?,
                range: reader.range()?,
                pixels: reader.words()?,
            })
        };
        (0..self.count(1..=4, "a count of layers")?).map(|at| film(self, at)).collect()
    }

    /// A unit's number, and its record.
    pub fn record(&mut self) -> Result<(u32, Record)> {
        let number = self.count(0..=u32::MAX, "a unit's number")?;
        let progress = Progress {
            done: self.flag()?,
            empty: self.flag()?,
            unsampled: self.flag()?,
            samples: self.word()?.min(1 << 62),
            error: self.list(Self::number)?.pop(),
            log_mass_unit: self.list(Self::number)?.pop(),
            notes: self.notes()?,
            ..Progress::default()
        };
        let work = match self.count(0..=2, "a kind of work")? {
            0 => Work::Samples(Snapshot {
                layout: self.list(Self::number)?,
                results: self.list(|reader| reader.list(Self::number))?,
                counts: self.list(Self::word)?,
                blocks: self.list(Self::words)?,
                sums: if self.flag()? { Some(self.sums()?) } else { None },
            }),
            1 => Work::Films(self.films()?),
            _ => {
                let count = self.count(1..=1 << 26, "a count of pixels")?;
                Work::Pixels(self.words()?, count.into())
            }
        };
        Ok((number, Record { progress, work }))
    }
}
