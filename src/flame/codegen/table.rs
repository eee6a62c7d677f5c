//! The numbers of a flame's steps, and the expressions that read them.
//!
//! With motion blur there is a block of rows for each moment. A walker blends the two around its own time.

use std::fmt::Write;

use super::FEW;
use super::maps::Maps;
use crate::histogram::walks::words;
use crate::spec::flame::Transform;

pub(super) struct Table {
    blocks: Vec<Vec<[u32; 4]>>,
    /// The declarations of the registers, and the statements that fill them.
    registers: String,
    prepare: String,
}

impl Table {
    pub fn new(moments: usize) -> Self {
        Self { blocks: vec![Vec::new(); moments], registers: String::new(), prepare: String::new() }
    }

    pub fn moments(&self) -> usize {
        self.blocks.len()
    }

    /// The rows of one moment.
    pub fn len(&self) -> usize {
        self.blocks[0].len()
    }

    pub fn into_rows(self) -> Vec<[u32; 4]> {
        self.blocks.concat()
    }

    /// The WGSL of the registers, and of `prepare`.
    pub fn declarations(&self) -> String {
        format!("{}fn prepare(table: texture_2d<u32>) {{\n{}}}\n", self.registers, self.prepare)
    }

    /// Adds as many `rows` to each moment, and returns the place of the first.
    pub fn extend<R: IntoIterator<Item = [u32; 4]>>(&mut self, rows: impl Fn(usize) -> R) -> usize {
        let start = self.len();
        self.blocks.iter_mut().enumerate().for_each(|(moment, block)| block.extend(rows(moment)));
        start
    }

    /// The same for rows that do not change with time.
    pub fn constants(&mut self, rows: impl Iterator<Item = [f32; 4]>) -> usize {
        let rows: Vec<[u32; 4]> = rows.map(|row| row.map(f32::to_bits)).collect();
        self.extend(|_| rows.iter().copied())
    }

    /// The function that reads a row. Without motion it is the plainest, which compiles faster.
    fn reader(&self) -> &'static str {
        if self.moments() > 1 { "numbers" } else { "floats" }
    }

    /// An expression for row `at` of the nearest moment.
    pub fn nearest(&self, at: usize) -> String {
        format!("{}{at}u", if self.moments() > 1 { "nearest_moment() + " } else { "" })
    }

    /// The name of a register that holds the word of the nearest moment.
    pub fn word(&mut self, of: impl Fn(usize) -> u32) -> String {
        let at = self.extend(|moment| [[of(moment), 0, 0, 0]]);
        let _ = writeln!(self.registers, "var<private> word_{at}: u32;");
        self.prepare += &format!("word_{at} = words(table, {}).x;\n", self.nearest(at));
        format!("word_{at}")
    }

    /// The name of a register that holds the numbers that each moment has.
    pub fn register(&mut self, of: impl Fn(usize) -> [f64; 4]) -> String {
        let at = self.extend(|moment| [words(of(moment))]);
        let _ = writeln!(self.registers, "var<private> row_{at}: vec4f;");
        self.prepare += &format!("row_{at} = {}(table, {at}u);\n", self.reader());
        format!("row_{at}")
    }

    /// One vector for each of `maps` that has it, as an expression that is zero for the others.
    pub fn row<'a>(
        &mut self,
        maps: &Maps<'a>,
        of: impl Fn(&'a Transform) -> Option<[f64; 4]>,
    ) -> String {
        self.row_by_number(maps, |_, map| of(map))
    }

    /// The same, where `of` takes the map's number too.
    pub fn row_by_number<'a>(
        &mut self,
        maps: &Maps<'a>,
        of: impl Fn(usize, &'a Transform) -> Option<[f64; 4]>,
    ) -> String {
        let (count, of) = (maps.moments[0].len(), |moment, at| of(at, &maps.at(moment)[at]));
        let has = |&at: &usize| (0..maps.moments.len()).any(|moment| of(moment, at).is_some());
        let (owners, of): (Vec<usize>, _) =
            ((0..count).filter(has).collect(), |moment, at| of(moment, at).unwrap_or_default());
        if owners.len() > FEW {
            let start = self.extend(|moment| (0..count).map(move |at| words(of(moment, at))));
            return format!("{}(table, {start}u + map)", self.reader());
        }
        let mut value = (owners.len() < count).then(|| String::from("vec4f(0.0)"));
        for at in owners {
            let name = self.register(|moment| of(moment, at));
            value =
                Some(value.map_or(name.clone(), |other| {
                    format!("select({other}, {name}, map == {at}u)")
                }));
        }
        value.unwrap_or_default()
    }
}
