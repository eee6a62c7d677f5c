//! Samples that fall all over a picture too large for the device, gathered in pages on the host.
//!
//! The device lists its samples, and the host sorts them by page: each sample is taken once. A
//! GPU takes samples much faster than a host sorts them, so there a picture of a few regions is
//! quicker if each region takes all samples again, into bins on the device.

use super::{SampleList, Sampler, Totals, Weighting};
use crate::error::Result;
use crate::film::{Film, Paging, Poll, Step, Target};
use crate::gpu::Gpu;
use crate::spec::Tile;
use crate::storage::{Bin, PAGE_SIDE, PagedSums, Shape};

/// The most pages in a region, and the most along its side.
const REGION_PAGES: u64 = 176;
const REGION_SIDE: u32 = 34;
/// The most pages that a listed sample can name.
const LISTED_PAGES: u32 = 1 << 16;
/// The dispatches whose lists may wait while the device fills the next.
const WAITING_LISTS: usize = 2;
/// The pages that are measured in one step.
const PAGES_A_STEP: u32 = 32;

pub(super) struct Paged {
    gpu: Gpu,
    pub sums: PagedSums,
    pub paging: Paging,
    /// The pixels whose error counts.
    picture: Tile,
    /// In pixels; `None` if the samples are listed.
    pub region_size: Option<[u32; 2]>,
    /// That of the region in hand.
    list: Option<SampleList>,
}

/// The sums over the first `pages` pages that give the error; see `histogram/sums.wgsl`.
#[derive(Default)]
pub(super) struct PageSums {
    pages: u32,
    weight: f64,
    error: f64,
    variance: f64,
    plain_variance: f64,
}

impl Paged {
    pub fn new(target: &Target, shape: Shape, paging: &Paging) -> Self {
        let (gpu, [across, down]) = (&target.gpu, shape.pages());
        let (film_pixels, longest) = Film::limits(gpu);
        let most = REGION_PAGES.min(2 * film_pixels / u64::from(PAGE_SIDE.pow(2))).max(1) as u32;
        let even = |pages: u32, most: u32| pages.div_ceil(pages.div_ceil(most.max(1)));
        let width = even(across, REGION_SIDE.min(most).min(longest / PAGE_SIDE));
        let height = even(down, most / width);
        let regions = (across.div_ceil(width) * down.div_ceil(height)) as usize;
        let by_regions = regions <= gpu.sizes().most_regions() && !paging.spares_device
            || shape.page_count() > LISTED_PAGES;
        let sums = PagedSums::new(shape, Vec::new());
        sums.spill_to(paging.folder.as_deref());
        Self {
            gpu: gpu.clone(),
            sums,
            paging: paging.clone(),
            picture: Tile::whole(target.projection.size).coarser(target.supersample),
            region_size: by_regions
                .then(|| [width, height].map(|pages| pages * PAGE_SIDE / shape.supersample)),
            list: None,
        }
    }

    /// Whether a snapshot's `region_size` is one that this picture can have on this device.
    pub fn allows(&self, region_size: Option<[u32; 2]>) -> bool {
        let Some(size) = region_size else { return self.sums.shape.page_count() <= LISTED_PAGES };
        let bins = size.map(|side| u64::from(side) * u64::from(self.sums.shape.supersample));
        bins.iter().all(|side| (PAGE_SIDE.into()..1 << 16).contains(side))
            && bins[0] * bins[1] <= 2 * Film::limits(&self.gpu).0
    }

    fn regions(&self) -> Vec<Tile> {
        let area = self.sums.shape.area;
        area.split(self.region_size.unwrap_or(area.size))
    }

    pub fn region_count(&self) -> usize {
        let size = self.sums.shape.area.size;
        let along = |axis: usize| self.region_size.map_or(1, |it| size[axis].div_ceil(it[axis]));
        (along(0) * along(1)) as usize
    }

    /// Has `sampler` plot into region `number`.
    pub fn enter(&mut self, number: usize, sampler: &mut dyn Sampler) {
        self.list = self.region_size.is_none().then(|| SampleList::new(&self.gpu));
        sampler.plot_into(self.regions()[number], self.list.clone());
    }

    /// Frees the device's memory, once all is [collected](Self::collect).
    pub fn leave(&mut self, sampler: &mut dyn Sampler) {
        self.list = None;
        sampler.plot_into(Tile::whole([0; 2]), None);
    }

    /// Moves samples from the device to the pages: `all` of them, or as many as keeps the device from running ahead.
    pub fn collect(&mut self, sampler: &dyn Sampler, all: bool) -> Result<Poll<()>> {
        let Some(list) = &self.list else {
            if all {
                let device = sampler.sums();
                device.add_to(&self.sums)?;
                device.clear();
            }
            return Ok(Poll::Done(()));
        };
        while let Some((entries, half)) = list.pop(if all { 0 } else { WAITING_LISTS }) {
            if !entries.is_ready() {
                let ticket = entries.ticket.clone();
                list.put_back(entries, half);
                return Ok(Poll::Pending(Step::Blocked(ticket)));
            }
            let mut added = Ok(());
            entries.show(&self.gpu, |bytes| {
                added = self.sums.add_samples(bytes, half, sampler.sample_format());
            })?;
            added?;
        }
        Ok(Poll::Done(()))
    }

    /// As [`collect`](Self::collect) for all samples, but it waits for them.
    pub fn collect_now(&mut self, sampler: &dyn Sampler) -> Result<()> {
        crate::film::Driver::finish(&self.gpu.clone(), |_| self.collect(sampler, true))
    }

    /// Takes a step of measuring the pages.
    pub fn measure(&self, sums: &mut PageSums, weighting: &Weighting) -> Result<Poll<Totals>> {
        let shape = self.sums.shape;
        let end = shape.page_count().min(sums.pages + PAGES_A_STEP);
        for number in std::mem::replace(&mut sums.pages, end)..end {
            let page = shape.page(number);
            let inside = page.within(self.picture.finer(shape.supersample));
            self.sums.read(number, |bins| sums.add(bins, (page, inside), shape, weighting))?;
        }
        if end < shape.page_count() {
            return Ok(Poll::Pending(Step::Ready));
        }
        let worth = weighting.sample * sums.plain_variance / sums.variance;
        let [mass, error] = [sums.weight, sums.error].map(|sum| sum * weighting.scale);
        Ok(Poll::Done(Totals::of_error(mass, error, worth)))
    }
}

impl PageSums {
    /// Adds the pixels whose bins are `inside`, among the `bins` of `page`.
    fn add(&mut self, bins: &[Bin], (page, inside): (Tile, Tile), shape: Shape, by: &Weighting) {
        let (fine, side) = (shape.supersample as usize, PAGE_SIDE as usize);
        let range = |axis: usize| {
            let start = (inside.corner[axis] - page.corner[axis]) as usize;
            (start..start + inside.size[axis] as usize).step_by(fine)
        };
        for y in range(1) {
            for x in range(0) {
                let (mut weight, mut second) = (0u64, 0u64);
                for bin in (y..y + fine).flat_map(|y| &bins[y * side + x..][..fine]) {
                    (weight, second) = (weight.wrapping_add(bin[0]), second.wrapping_add(bin[1]));
                }
                if weight == 0 {
                    continue;
                }
                let halves = [weight.saturating_sub(second), second].map(|half| half as i64 as f64);
                let difference = halves[0] * by.half_factors[0] + halves[1] * by.half_factors[1];
                let root = (halves[0] + halves[1]).abs().sqrt();
                self.weight += halves[0] + halves[1];
                self.error += difference.abs() * if halves.contains(&0.0) { 1.5 } else { 1.0 };
                self.variance += difference * difference / root;
                self.plain_variance += root;
            }
        }
    }
}
