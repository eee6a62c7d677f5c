//! Shader assembly: the embedded files of `shaders/`, their imports, and the constants of a variant.
//!
//! Each shader that has an entry point is declared once with [`shader!`], as a struct of typed
//! settings. Every field becomes a WGSL `const`, so the compiler drops the code that a variant
//! does not use.

/// Each file's name, such as `field/distance`, and its text. `build.rs` writes the list.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/shaders.rs"));

/// One variant of a shader.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shader {
    pub name: &'static str,
    preamble: String,
}

/// A setting that a shader is compiled for.
pub(crate) trait Constant {
    /// The WGSL that declares it under `name`.
    fn declare(&self, name: &str) -> String;
}

macro_rules! scalar_constants {
    ($($type:ty),*) => {$(
        impl Constant for $type {
            fn declare(&self, name: &str) -> String {
                format!("const {name} = {self};\n")
            }
        }
    )*};
}
scalar_constants!(bool, u32, usize);

/// WGSL that the host has written for one scene.
pub(crate) struct Generated(pub String);

impl Constant for Generated {
    fn declare(&self, _: &str) -> String {
        self.0.clone()
    }
}

/// A shader that is a part of another, such as the model of the ray tracer.
impl Constant for Shader {
    fn declare(&self, _: &str) -> String {
        format!("{}#import {}\n", self.preamble, self.name)
    }
}

/// Lets an enum be a [`Constant`]. WGSL gets a `const` for each of its values too, so a shader
/// can say `METRIC == MANHATTAN`.
macro_rules! shader_enum {
    ($type:ty { $($value:ident = $name:ident),* $(,)? }) => {
        impl $crate::gpu::shader::Constant for $type {
            fn declare(&self, name: &str) -> String {
                let chosen = match self { $(Self::$value => stringify!($name),)* };
                let names = [$(stringify!($name)),*].into_iter().zip(0..);
                let values = names.map(|(name, number)| format!("const {name} = {number};\n"));
                values.chain([format!("const {name} = {chosen};\n")]).collect()
            }
        }
    };
}
pub(crate) use shader_enum;

/// Declares a shader: its file in `shaders/`, and the settings that its variants differ in. The
/// field `colored` is `COLORED` in WGSL.
macro_rules! shader {
    ($(#[$meta:meta])* $vis:vis struct $name:ident($file:literal) {
        $($(#[$doc:meta])* $field:ident: $type:ty,)*
    }) => {
        $(#[$meta])*
        $vis struct $name { $($(#[$doc])* pub $field: $type,)* }

        impl $name {
            pub fn build(&self) -> $crate::gpu::Shader {
                $crate::gpu::Shader::new($file, &[$((stringify!($field), &self.$field)),*])
            }
        }
    };
}
pub(crate) use shader;

impl Shader {
    /// For [`shader!`] alone.
    pub fn new(name: &'static str, constants: &[(&str, &dyn Constant)]) -> Self {
        let declared = constants.iter().map(|(name, value)| value.declare(&name.to_uppercase()));
        Self { name, preamble: declared.collect() }
    }

    /// The WGSL, with each file that an `#import` line names included once. Lines that start with
    /// `#atomic64` are for a device with 64-bit atomics, and those with `#atomic32` for any other.
    pub fn source(&self, atomic64: bool) -> String {
        let (kept, dropped) =
            if atomic64 { ("#atomic64 ", "#atomic32 ") } else { ("#atomic32 ", "#atomic64 ") };
        let (mut source, mut names) = (String::new(), vec!["", self.name]);
        let mut at = 0;
        while let Some(&name) = names.get(at) {
            let file = || FILES.iter().find(|file| file.0 == name).expect("the shader has a file");
            let text = if at == 0 { &self.preamble } else { file().1 };
            for line in text.lines().filter(|line| !line.trim_start().starts_with(dropped)) {
                match line.strip_prefix("#import ").map(str::trim) {
                    Some(import) if names.contains(&import) => {}
                    Some(import) => names.push(import),
                    None => {
                        source.extend([line.trim_start().strip_prefix(kept).unwrap_or(line), "\n"])
                    }
                }
            }
            at += 1;
        }
        source
    }
}
