//! A histogram's sums on the host, in pages, so that one of any size takes a bounded memory.
//!
//! Samples that fall all over a poster are sorted by their page. A page's samples wait until they
//! outnumber its bins, and are then added together. So the time for each sample does not grow with the picture.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::page::{self, PAGE_BINS, SECOND_HALF};
use super::scratch::{BlockId, Scratch};
use super::{Bin, Blob, SampleFormat, Shape};
use crate::error::Result;

/// The bytes in memory: of pages alone, and of pages and waiting samples.
const PAGES_BUDGET: usize = 96 << 20;
const SAMPLES_BUDGET: usize = 224 << 20;
/// The bytes that all pages together collect samples in, and the least and the most for one page.
const COLLECTING: (usize, usize, usize) = (128 << 20, 2 << 10, 64 << 10);
/// The bytes of waiting samples at which they are added to their page: four samples a bin.
const MOST_WAITING: usize = 4 * 8 * PAGE_BINS;

/// Sums of more pages are a poster's, whose tiles read a page several times. Fewer are one tile's.
const TILE_PAGES: u32 = 128;

thread_local! {
    /// Room for the page in hand. A film has sums for each of its tiles, so they must not each keep some.
    static ROOM: Cell<Vec<Bin>> = const { Cell::new(Vec::new()) };
}

/// The pages in a file that are not empty, by rising number.
pub(crate) type StoredPages = Arc<[(u32, Blob)]>;

/// Clones share the sums.
#[derive(Clone)]
pub(crate) struct PagedSums {
    pub shape: Shape,
    pages: Arc<Mutex<Pages>>,
}

#[derive(Default)]
struct Pages {
    /// A page is the sum of those of its number here, until it has been rewritten.
    stored: Vec<StoredPages>,
    rewritten: BTreeMap<u32, BlockId>,
    /// For each page, once samples are listed.
    waiting: Vec<Waiting>,
    format: Option<SampleFormat>,
    scratch: Scratch,
}

#[derive(Default)]
struct Waiting {
    newest: Vec<u8>,
    blocks: Vec<BlockId>,
}

impl PagedSums {
    /// The sum of `stored`, which is zero if there are none.
    pub fn new(shape: Shape, stored: Vec<StoredPages>) -> Self {
        let mut pages = Pages { stored, ..Pages::default() };
        pages.scratch.budget = PAGES_BUDGET;
        Self { shape, pages: Arc::new(Mutex::new(pages)) }
    }

    fn lock(&self) -> MutexGuard<'_, Pages> {
        self.pages.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Pages that do not fit the memory go to a file in `folder`.
    pub fn spill_to(&self, folder: Option<&Path>) {
        self.lock().scratch.folder = folder.map(Into::into);
    }

    /// What it was made of.
    pub fn stored(&self) -> Vec<StoredPages> {
        self.lock().stored.clone()
    }

    pub fn clear(&self) {
        let mut pages = self.lock();
        let folder = pages.scratch.folder.take();
        *pages = Pages::default();
        (pages.scratch.folder, pages.scratch.budget) = (folder, PAGES_BUDGET);
    }

    /// Lets `change` change the bins of page `number`, which are row by row.
    pub fn update(&self, number: u32, change: impl FnOnce(&mut [Bin])) -> Result<()> {
        self.lock().with_page(number, self.shape.colors, true, change)
    }

    /// Shows `visit` the bins of page `number`, unless the page is empty.
    pub fn read(&self, number: u32, visit: impl FnOnce(&[Bin])) -> Result<()> {
        let mut pages = self.lock();
        let (has_waiting, places) = (pages.has_waiting(number), pages.places(number));
        if !has_waiting && places == 0 {
            return Ok(());
        }
        let rewrites = has_waiting || places > 1 && self.shape.page_count() > TILE_PAGES;
        pages.with_page(number, self.shape.colors, rewrites, |bins| visit(bins))
    }

    /// The bytes of page `number` for a file. An empty page has none.
    pub fn encoded(&self, number: u32) -> Result<Vec<u8>> {
        let (mut pages, colors) = (self.lock(), self.shape.colors);
        if pages.has_waiting(number) {
            pages.with_page(number, colors, true, |_| {})?;
        } else if pages.places(number) > 1 {
            return pages.with_page(number, colors, false, |bins| page::encode(bins, colors));
        }
        match pages.rewritten.get(&number) {
            Some(&id) => Ok(pages.scratch.get(id)?.into_owned()),
            None => pages.blobs(number).next().map_or(Ok(Vec::new()), Blob::read),
        }
    }

    /// Adds listed `samples` of one `half`. Those whose amounts are zero stand for none.
    pub fn add_samples(&self, samples: &[u8], half: usize, format: SampleFormat) -> Result<()> {
        let (mut pages, count) = (self.lock(), self.shape.page_count() as usize);
        let block = (COLLECTING.0 / count).clamp(COLLECTING.1, COLLECTING.2).next_multiple_of(8);
        pages.waiting.resize_with(count, Waiting::default);
        (pages.format, pages.scratch.budget) = (Some(format), SAMPLES_BUDGET);
        let (pages, mark) = (&mut *pages, half as u32 * SECOND_HALF);
        for sample in samples.as_chunks::<8>().0 {
            let [place, amounts]: [u32; 2] = bytemuck::cast(*sample);
            let number = place >> 16;
            let Some(waiting) = pages.waiting.get_mut(number as usize).filter(|_| amounts != 0)
            else {
                continue;
            };
            waiting.newest.extend_from_slice(bytemuck::bytes_of(&[place & 0xffff | mark, amounts]));
            if waiting.newest.len() == block {
                let full = std::mem::replace(&mut waiting.newest, Vec::with_capacity(block));
                waiting.blocks.push(pages.scratch.put(full)?);
                if waiting.blocks.len() * block >= MOST_WAITING {
                    pages.with_page(number, self.shape.colors, true, |_| {})?;
                }
            }
        }
        Ok(())
    }
}

impl Pages {
    fn blobs(&self, number: u32) -> impl Iterator<Item = &Blob> {
        self.stored.iter().filter_map(move |pages| {
            pages.binary_search_by_key(&number, |(stored, _)| *stored).ok().map(|at| &pages[at].1)
        })
    }

    fn has_waiting(&self, number: u32) -> bool {
        let waits = |waiting: &Waiting| !waiting.newest.is_empty() || !waiting.blocks.is_empty();
        self.waiting.get(number as usize).is_some_and(waits)
    }

    /// How many encoded pages add up to page `number`.
    fn places(&self, number: u32) -> usize {
        if self.rewritten.contains_key(&number) { 1 } else { self.blobs(number).count() }
    }

    /// Gives `work` the bins of page `number`. They take in its waiting samples, so a page that has any `rewrites` itself from them.
    fn with_page<T>(
        &mut self,
        number: u32,
        colors: usize,
        rewrites: bool,
        work: impl FnOnce(&mut [Bin]) -> T,
    ) -> Result<T> {
        let mut bins = ROOM.take();
        bins.clear();
        bins.resize(PAGE_BINS, Bin::default());
        match self.rewritten.get(&number) {
            Some(&id) => page::add_encoded(&mut bins, &self.scratch.get(id)?, colors)
                .expect("the page was encoded here"),
            None => self.blobs(number).try_for_each(|blob| {
                page::add_encoded(&mut bins, &blob.read()?, colors).ok_or_else(|| blob.damaged())
            })?,
        }
        if let Some((waiting, format)) = self.waiting.get_mut(number as usize).zip(self.format) {
            for id in waiting.blocks.drain(..) {
                page::add_samples(&mut bins, &self.scratch.get(id)?, format);
                self.scratch.remove(id);
            }
            page::add_samples(&mut bins, &std::mem::take(&mut waiting.newest), format);
        }
        let result = work(&mut bins);
        if rewrites {
            self.rewritten.remove(&number).into_iter().for_each(|old| self.scratch.remove(old));
            let id = self.scratch.put(page::encode(&bins, colors))?;
            self.rewritten.insert(number, id);
        }
        ROOM.set(bins);
        Ok(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spec::Tile;

    #[test]
    fn listed_samples_and_stored_pages_add_up() {
        let shape = Shape { area: Tile::whole([300, 10]), supersample: 1, colors: 1 };
        let (sums, mut expected) = (PagedSums::new(shape, Vec::new()), [[0u64; 3]; 2]);
        // So many that page 1 has its waiting samples added twice on the way.
        let samples: Vec<[u32; 2]> = (0..700_000)
            .map(|at| [(u32::from(at % 4 > 0) << 16) + at % 7, 3 + ((at % 3) << 16)])
            .collect();
        for (half, samples) in samples.chunks(400_000).enumerate() {
            sums.add_samples(bytemuck::cast_slice(samples), half, SampleFormat::Indexed).unwrap();
            for [place, amounts] in samples.iter().filter(|[place, _]| place & 0xffff == 5) {
                let [weight, second, color] = &mut expected[*place as usize >> 16];
                (*weight, *second) = (*weight + 3, *second + 3 * half as u64);
                *color += u64::from(amounts >> 16);
            }
        }
        let page = |number| (number, Blob::in_memory(sums.encoded(number).unwrap()));
        let stored: StoredPages = [0, 1].map(page).into();
        let twice = PagedSums::new(shape, vec![stored.clone(), stored]);
        for (number, expected) in (0..).zip(expected) {
            let mut found = Bin::default();
            twice.read(number, |bins| found = bins[5]).unwrap();
            assert_eq!(found[..3], expected.map(|sum| 2 * sum));
        }
    }
}
