//! The types of keys: how each reads and checks a value.

use glam::{DVec3, Vec4};

use super::color;
use super::tree::{Node, Value};
use crate::error::Result;
use crate::spec::color::Palette;
use crate::spec::expr::Expr;
use crate::spec::field::Start;
use crate::spec::params::Values;
use crate::system::real::Real;

/// The longest side of a picture, in pixels.
pub(super) const MAX_SIDE: u64 = 65_535;

/// A type as keyframes, the window and the manual see it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    /// With its least and greatest value.
    Number([f64; 2]),
    Whole([f64; 2]),
    Flag,
    Choice(Vec<&'static str>),
    /// Any number of these.
    Choices(Vec<&'static str>),
    Color,
    Palette,
    /// Anything else, in words.
    Other(&'static str),
}

pub(crate) trait Type: Copy + Sync + 'static {
    type Value;

    fn kind(self) -> Kind;
    /// `name` stands for the key in errors.
    fn read(self, node: &Node, values: &Values, name: &str) -> Result<Self::Value>;
}

/// A [`Type`] without its Rust value, so that one list can hold keys of all types.
pub(crate) trait AnyType: Sync {
    fn kind(&self) -> Kind;
    fn check(&self, node: &Node, values: &Values, name: &str) -> Result<()>;
}

impl<T: Type> AnyType for T {
    fn kind(&self) -> Kind {
        Type::kind(*self)
    }

    fn check(&self, node: &Node, values: &Values, name: &str) -> Result<()> {
        self.read(node, values, name).map(drop)
    }
}

/// Implements [`Type`] from the value's Rust type, the kind and the reading.
macro_rules! key_type {
    ($type:ty => $value:ty, |$own:pat_param| $kind:expr, |$node:ident, $values:pat_param, $name:pat_param| $read:expr) => {
        #[allow(
            unused_variables,
            reason = "the kind or the reading may not need the type's fields"
        )]
        impl Type for $type {
            type Value = $value;

            fn kind(self) -> Kind {
                let $own = self;
                $kind
            }

            fn read(self, $node: &Node, $values: &Values, $name: &str) -> Result<$value> {
                let $own = self;
                $read
            }
        }
    };
}

/// A number from the first to the second.
#[derive(Clone, Copy)]
pub(crate) struct Number(pub f64, pub f64);
key_type!(Number => f64, |Number(low, high)| Kind::Number([low, high]),
    |node, values, name| values.within(node, &format!("`{name}`"), low..=high));

#[derive(Clone, Copy)]
pub(crate) struct Whole(pub u64, pub u64);
key_type!(Whole => u64, |Whole(low, high)| Kind::Whole([low as f64, high as f64]),
    |node, values, name| values.whole(node, &format!("`{name}`"), low..=high));

/// A whole number of either sign, up to this magnitude.
#[derive(Clone, Copy)]
pub(crate) struct Signed(pub f64);
key_type!(Signed => i64, |Signed(most)| Kind::Whole([-most, most]),
|node, values, name| match values.within(node, &format!("`{name}`"), -most..=most)? {
    number if number.fract() == 0.0 => Ok(number as i64),
    _ => Err(node.mismatch("a whole number")),
});

#[derive(Clone, Copy)]
pub(crate) struct Bits;
key_type!(Bits => u32, |_| Kind::Other("8 or 16"), |node, values, _| match values.number(node)? {
    bits @ (8.0 | 16.0) => Ok(bits as u32),
    _ => Err(node.mismatch("8 or 16")),
});

/// A positive number that f64 need not hold.
#[derive(Clone, Copy)]
pub(crate) struct Positive;
key_type!(Positive => Real, |_| Kind::Other("a positive number"), |node, values, name| {
    let value = Expr::read(node)?.evaluate(values)?;
    let wrong = || node.place.error(format!("`{name}` must be greater than zero"));
    Some(value).filter(|value| *value > Real::ZERO).ok_or_else(wrong)
});

#[derive(Clone, Copy)]
pub(crate) struct Flag;
key_type!(Flag => bool, |_| Kind::Flag, |node, _, _| node.flag());

#[derive(Clone, Copy)]
pub(crate) struct Text;
key_type!(Text => String, |_| Kind::Other("text"), |node, _, _| node.text().map(String::from));

/// One of the first list's names. Those of the second are accepted too, but not offered.
#[derive(Clone, Copy)]
pub(crate) struct Choice<T: 'static>(
    pub &'static [(&'static str, T)],
    pub &'static [(&'static str, T)],
);

impl<T: Copy + Sync> Type for Choice<T> {
    type Value = T;

    fn kind(self) -> Kind {
        Kind::Choice(self.0.iter().map(|choice| choice.0).collect())
    }

    fn read(self, node: &Node, _: &Values, name: &str) -> Result<T> {
        let written = node.written().unwrap_or_default();
        let synonym = self.1.iter().find(|choice| choice.0.eq_ignore_ascii_case(&written));
        synonym.map_or_else(|| node.choice(name, self.0), |choice| Ok(choice.1))
    }
}

/// One of these names, or a list of them.
#[derive(Clone, Copy)]
pub(crate) struct Choices<T: 'static>(pub &'static [(&'static str, T)]);

impl<T: Copy + Sync> Type for Choices<T> {
    type Value = Vec<T>;

    fn kind(self) -> Kind {
        Kind::Choices(self.0.iter().map(|choice| choice.0).collect())
    }

    fn read(self, node: &Node, _: &Values, name: &str) -> Result<Vec<T>> {
        let items = node.as_list().unwrap_or(std::slice::from_ref(node));
        items.iter().map(|item| item.choice(name, self.0)).collect()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Size;
key_type!(Size => [u32; 2], |_| Kind::Other("`[w, h]`, `\"WxH\"`, or a square's side"), |node, values, _| {
    let side = |node: &Node| Ok(values.whole(node, "a side of the size", 1..=MAX_SIDE)? as u32);
    let part = |text: &str| side(&Node { value: Value::Text(text.into()), place: node.place.clone() });
    match &node.value {
        Value::Number(_) => Ok([side(node)?; 2]),
        Value::Text(text) => match text.split_once(['x', 'X', '×']) {
            Some((width, height)) => Ok([part(width)?, part(height)?]),
            None => Err(node.mismatch("a size such as 1920x1080")),
        },
        _ => node.tuple(2, "numbers").and_then(|sides| Ok([side(&sides[0])?, side(&sides[1])?])),
    }
});

fn list_of(count: usize) -> Kind {
    Kind::Other(if count == 2 { "2 numbers" } else { "3 numbers" })
}

/// So many numbers, in f64.
#[derive(Clone, Copy)]
pub(crate) struct Vector(pub usize);
key_type!(Vector => DVec3, |Vector(count)| list_of(count), |node, values, _| values.point(node, count));

/// So many coordinates, kept as expressions.
#[derive(Clone, Copy)]
pub(crate) struct Coordinates(pub usize);
key_type!(Coordinates => Vec<Expr>, |Coordinates(count)| list_of(count), |node, values, _| {
    values.point(node, count)?;
    node.tuple(count, "numbers")?.iter().map(Expr::read).collect()
});

/// As two [`Coordinates`], of any size.
#[derive(Clone, Copy)]
pub(crate) struct FarPoint;
key_type!(FarPoint => Vec<Expr>, |_| list_of(2), |node, values, _| {
    let read = |node| Expr::read(node).and_then(|expr| expr.evaluate(values).map(|_| expr));
    node.tuple(2, "numbers")?.iter().map(read).collect()
});

#[derive(Clone, Copy)]
pub(crate) struct Interval;
key_type!(Interval => [f64; 2], |_| Kind::Other("2 rising numbers"),
|node, values, _| match values.point(node, 2)? {
    ends if ends.x < ends.y => Ok([ends.x, ends.y]),
    _ => Err(node.place.error("a range is two rising numbers")),
});

#[derive(Clone, Copy)]
pub(crate) struct Color;
key_type!(Color => Vec4, |_| Kind::Color, |node, _, _| color::read(node));

/// A colour; `false` for a transparent one; or `true`, read as `None`, for the default.
#[derive(Clone, Copy)]
pub(crate) struct OptionalColor;
key_type!(OptionalColor => Option<Vec4>, |_| Kind::Other("a colour, `true` or `false`"),
|node, _, _| match node.flag() {
    Ok(on) => Ok((!on).then_some(Vec4::ZERO)),
    Err(_) => color::read(node).map(Some),
});

#[derive(Clone, Copy)]
pub(crate) struct Colors;
key_type!(Colors => Palette, |_| Kind::Palette, |node, _, _| Palette::read(node));

#[derive(Clone, Copy)]
pub(crate) struct Shape;
key_type!(Shape => Start, |_| Kind::Other("`box`, `disk`, `hull`, `curve`, `path`, or 1 to 256 points"),
|node, values, name| {
    let shapes = [Start::Box, Start::Disk, Start::Hull, Start::Curve, Start::Path];
    let names = [("box", 0), ("disk", 1), ("hull", 2), ("curve", 3), ("path", 4)];
    match node.as_list() {
        None => Ok(shapes[node.choice(name, &names)?].clone()),
        Some(points) if (1..=256).contains(&points.len()) => {
            let space = points[0].as_list().map_or(2, |point| point.len().clamp(2, 3));
            let points = points.iter().map(|point| values.point(point, space));
            points.collect::<Result<_>>().map(Start::Points)
        }
        Some(_) => Err(node.mismatch("a list of 1 to 256 points")),
    }
});

/// A value, described in words, whose right form depends on other keys. Its reader checks it.
#[derive(Clone, Copy)]
pub(crate) struct Structured(pub &'static str);
key_type!(Structured => Node, |Structured(words)| Kind::Other(words), |node, _, _| Ok(node.clone()));
