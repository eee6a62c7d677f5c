//! Structs that Rust and WGSL share.

/// A struct whose twin in WGSL has the same name and fields. A test compares their offsets.
macro_rules! shared {
    ($(#[$meta:meta])* $vis:vis struct $name:ident { $($(#[$doc:meta])* $field:ident: $type:ty,)* }) => {
        $(#[$meta])*
        #[repr(C)]
        #[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
        $vis struct $name { $($(#[$doc])* pub $field: $type,)* }

        #[cfg(test)]
        impl $name {
            pub const LAYOUT: $crate::gpu::layout::Layout = $crate::gpu::layout::Layout {
                name: stringify!($name),
                size: size_of::<Self>(),
                fields: &[$((stringify!($field), std::mem::offset_of!(Self, $field)),)*],
            };
        }
    };
}
pub(crate) use shared;

#[cfg(test)]
pub(crate) struct Layout {
    pub name: &'static str,
    pub size: usize,
    pub fields: &'static [(&'static str, usize)],
}

/// Checks that `shader` translates for Vulkan, Metal and DirectX with WebGPU's baseline
/// capabilities, and that it lays out `structs` as Rust does.
#[cfg(test)]
pub(crate) fn check(shader: &super::Shader, structs: &[Layout]) {
    use naga::back::{hlsl, msl, spv};
    use naga::valid::{Capabilities, ValidationFlags, Validator};

    // The variant with 64-bit atomics is only for Vulkan.
    let module = naga::front::wgsl::parse_str(&shader.source(true)).unwrap();
    Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module).unwrap();

    let source = shader.source(false);
    // The site's tests give these to a browser, whose compiler is stricter.
    if let Some(folder) = std::env::var_os("FROND_SHADERS") {
        let hash = std::hash::BuildHasher::hash_one(
            &std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::new(),
            &source,
        );
        let name = format!("{}-{hash:x}.wgsl", shader.name.replace('/', "-"));
        std::fs::write(std::path::Path::new(&folder).join(name), &source).unwrap();
    }
    let module = naga::front::wgsl::parse_str(&source)
        .unwrap_or_else(|e| panic!("{}", e.emit_to_string(&source)));
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::default());
    let info =
        validator.validate(&module).unwrap_or_else(|e| panic!("{}", e.emit_to_string(&source)));
    spv::write_vec(&module, &info, &spv::Options::default(), None).unwrap();
    let options = msl::Options { lang_version: (2, 1), ..Default::default() };
    msl::write_string(&module, &info, &options, &msl::PipelineOptions::default()).unwrap();
    let (options, pipeline) = (hlsl::Options::default(), hlsl::PipelineOptions::default());
    hlsl::Writer::new(&mut String::new(), &options, &pipeline).write(&module, &info, None).unwrap();

    for layout in structs {
        let found = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(layout.name));
        let Some(naga::TypeInner::Struct { members, span }) = found.map(|(_, ty)| &ty.inner) else {
            panic!("{} has no struct {}", shader.name, layout.name);
        };
        let fields: Vec<_> =
            members.iter().map(|m| (m.name.as_deref().unwrap(), m.offset as usize)).collect();
        assert_eq!((&fields[..], *span as usize), (layout.fields, layout.size), "{}", layout.name);
    }
}
