//! How much of a render's work one call does.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use crate::error::{Error, Result, quoted};
use crate::film::Share;
use crate::render::MOST_PARTS;

/// For [`save_with_options`](crate::save_with_options). By default all the work is done, however long it takes.
///
/// ```no_run
/// # let (gpu, scene) = (frond::Gpu::new()?, frond::Scene::builtin("fern")?);
/// let go_on = |_: &frond::Progress| std::ops::ControlFlow::Continue(());
/// for number in 1..=2 {
///     let mut options = frond::SaveOptions::default();
///     options.part = Some(frond::Part::new(number, 2)?);
///     frond::save_with_options(&gpu, &scene, format!("{number}.film"), &options, go_on)?;
/// }
/// let picture = frond::render(&gpu, &frond::Scene::merge(["1.film", "2.film"])?)?;
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SaveOptions {
    /// Takes samples for so long, unless the scene has a count of samples or a tolerance that is met sooner.
    pub time: Option<Duration>,
    /// Does only this part of the work, into a `.film` file for [`Scene::merge`](crate::Scene::merge).
    pub part: Option<Part>,
}

/// One of several equal shares of a render's work. As text it is `3/8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part(pub(super) Share);

impl Part {
    /// Part `number` of `count`, from 1.
    ///
    /// # Errors
    /// If `number` is not from 1 to `count`, or `count` is above 100,000.
    pub fn new(number: u32, count: u32) -> Result<Self> {
        if count > MOST_PARTS {
            return Err(Error::input(format!(
                "a render has at most {MOST_PARTS} parts, not {count}"
            )));
        } else if !(1..=count).contains(&number) {
            return Err(Error::input(format!(
                "there is no part {number}/{count}: parts count from 1 up to their total"
            )));
        }
        Ok(Self(Share { index: number - 1, count }))
    }
}

impl FromStr for Part {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text
            .split_once('/')
            .and_then(|(number, count)| number.trim().parse().ok().zip(count.trim().parse().ok()));
        let wrong = || Error::input(format!("a part is K/N, such as 3/8, not {}", quoted(text)));
        numbers.ok_or_else(wrong).and_then(|(number, count)| Self::new(number, count))
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.0.index + 1, self.0.count)
    }
}
