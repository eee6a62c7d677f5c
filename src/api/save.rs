//! Saving a render or a scene, in the format that a file's extension names.

use std::ops::ControlFlow;
use std::path::Path;

use crate::document::{Scene, typography};
use crate::error::{Error, ErrorKind, Result};
use crate::export::{self, by_extension, exr, jpeg, mesh, npy, png, svg};
use crate::file::{self, Output};
use crate::film::Progress;
use crate::gpu::Gpu;
use crate::render::checkpoint::Checkpoint;
use crate::render::tiles::Observer;
use crate::render::turns::Turns;
use crate::render::{Cache, Request};
use crate::spec::dialect::Dialect;
use crate::spec::{Field, View};

#[derive(Clone, Copy)]
enum Format {
    Png,
    Npy,
    Jpeg,
    Exr,
    Svg,
    Mesh(mesh::Writer),
    Ply,
}

const FORMATS: &[(&str, Format)] = &[
    ("png", Format::Png),
    ("npy", Format::Npy),
    ("jpg", Format::Jpeg),
    ("jpeg", Format::Jpeg),
    ("exr", Format::Exr),
    ("svg", Format::Svg),
    ("stl", Format::Mesh(mesh::write_stl)),
    ("obj", Format::Mesh(mesh::write_obj)),
    ("ply", Format::Ply),
];

/// Renders `scene` to a file, at any size. The extension of `path` picks the format, as it does
/// for `frond render`. `watch` is told of the progress a few times a second, and may stop
/// the work. A long render keeps a checkpoint beside `path`, from which the same call resumes.
///
/// # Errors
/// As for [`render`](crate::render), or if the file cannot be written. An older file is then untouched.
pub fn save(
    gpu: &Gpu,
    scene: &Scene,
    path: impl AsRef<Path>,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Progress> {
    save_with(gpu, scene, path.as_ref(), &Cache::default(), None, &mut watch)
}

pub(crate) fn save_with(
    gpu: &Gpu,
    scene: &Scene,
    path: &Path,
    cache: &Cache,
    turns: Option<&Turns>,
    watch: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Progress> {
    let format = by_extension(path, FORMATS)?;
    file::sweep(path);
    let mut output = Output::create(path)?;
    let pixel_bytes = match format {
        Format::Exr => 16,
        Format::Png if scene.output().heights => 2,
        Format::Png => u64::from(scene.output().bits) / 2,
        _ => 4,
    };
    let room = pixel_bytes * crate::spec::Tile::whole(scene.size()).pixels();
    let mut checkpoint = Checkpoint::beside(path, &scene.to_toml(), room)?;
    let watch = Observer { on_progress: Some(watch), checkpoint: Some(&mut checkpoint), turns };
    let written = write(format, scene.request(gpu, cache), scene, &mut output, watch);
    let mut progress = written.map_err(|error| match error.kind() {
        ErrorKind::Device if checkpoint.exists() => {
            error.and(format!("; the work so far is kept in {}.checkpoint", path.display()))
        }
        _ => error,
    })?;
    output.commit()?;
    checkpoint.clear();
    if checkpoint.resumed {
        progress.note("resumed from a checkpoint");
    }
    if let Some(cause) = &checkpoint.failure {
        progress.note(format!("the render went on without a checkpoint: {cause}"));
    }
    Ok(progress)
}

fn write(
    format: Format,
    request: Request,
    scene: &Scene,
    output: &mut Output,
    mut watch: Observer,
) -> Result<Progress> {
    let (options, Request { gpu, cache, .. }) = (scene.output(), request);
    let progress = match format {
        Format::Png if options.heights => png::write_heights(
            scene.height_map()?.request(gpu, cache),
            &scene.to_toml(),
            output,
            watch,
        ),
        Format::Png => png::write(request, &scene.to_toml(), options.bits, output, watch),
        Format::Npy if options.addresses > 0 => {
            let maps = scene.require_ifs()?.system.definition.maps.len();
            let addresses = npy::addresses(
                scene.addressed()?.request(gpu, cache),
                maps,
                options.addresses,
                output,
            )?;
            npy::write(request, output, watch)
                .and_then(|progress| addresses.commit().map(|()| progress))
        }
        Format::Npy => npy::write(request, output, watch),
        Format::Jpeg => {
            jpeg::write(scene.opaque()?.request(gpu, cache), options.quality, output, watch)
        }
        Format::Exr => exr::write(request, output, watch),
        // These are no picture of the scene, so other keys apply to them than its notes go by.
        Format::Svg => {
            let progress =
                svg::write(Request { spec: &scene.drawing()?, ..request }, &scene.name(), output)?;
            return watch.tell(1.0).map(|()| progress);
        }
        Format::Mesh(writer) => {
            let mesh = match scene.space() {
                3 if !scene.is_slice() => export::surface::mesh(
                    &scene.require_ifs()?.system,
                    options.resolution,
                    &mut watch,
                )?,
                _ => mesh::terrain(
                    scene.as_landscape()?.request(gpu, cache),
                    options.resolution,
                    &mut watch,
                )?,
            };
            return mesh.write(writer, options.millimetres, output, &mut watch);
        }
        Format::Ply => {
            let (system, palette) = (&scene.require_ifs()?.system, &request.spec.style.palette);
            return export::ply::write(
                system,
                scene.points()?,
                (palette, options.millimetres),
                output,
                &mut watch,
            );
        }
    };
    Ok(scene.with_key_notes(progress?))
}

impl Scene {
    /// Checks, without a device, that [`save`] could start on this scene and `path`.
    ///
    /// # Errors
    /// If the format is unknown, the system has no attractor, or the view is impossible.
    pub fn check(&self, path: impl AsRef<Path>) -> Result<()> {
        by_extension(path.as_ref(), FORMATS)?;
        let cache = Cache::for_checks();
        self.plan(&cache)?.film.check(&cache)
    }

    /// Writes the scene itself in the format that the extension of `path` picks, as `frond convert`
    /// does. Returns notes on what that format leaves out.
    ///
    /// # Errors
    /// If the format cannot hold the system, or the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        type Convert = fn(&Scene) -> Result<(String, Vec<String>)>;
        let formats: [(&str, Convert); 5] = [
            ("l", Self::to_lsystem),
            ("toml", |scene| Ok((scene.to_toml(), Vec::new()))),
            ("ifs", Self::to_fractint),
            ("flame", |scene| scene.to_flame(None)),
            ("flam3", |scene| scene.to_flame(None)),
        ];
        let (text, notes) = by_extension(path.as_ref(), &formats)?(self)?;
        file::write(path.as_ref(), text.as_bytes())?;
        Ok(notes)
    }

    /// Writes a flame file by the rules of `dialect`. [`save`](Self::save) takes those of the file that
    /// the scene was read from, or else those that lose least. Returns notes on what is left out.
    ///
    /// # Errors
    /// If `path` names no flame file, that cannot hold the system, or it cannot be written.
    pub fn save_flame(&self, path: impl AsRef<Path>, dialect: Dialect) -> Result<Vec<String>> {
        by_extension(path.as_ref(), &[("flame", ()), ("flam3", ())])?;
        let (text, notes) = self.to_flame(Some(dialect))?;
        file::write(path.as_ref(), text.as_bytes()).map(|()| notes)
    }

    fn to_lsystem(&self) -> Result<(String, Vec<String>)> {
        let (notches, axiom, rules) = self.lsystem_words()?;
        let plain = |word| typography::plain(word);
        let rules: Vec<_> =
            rules.iter().map(|(symbol, word)| (plain(symbol), plain(word))).collect();
        let text = export::lsystem::text(&self.name(), notches, &plain(axiom), &rules)?;
        Ok((text, vec!["a .l file holds only the angle, the axiom and the rules".into()]))
    }

    fn to_fractint(&self) -> Result<(String, Vec<String>)> {
        let unsupported =
            || Error::input("an .ifs file holds only affine maps; write .toml or .flame instead");
        export::ifs::text(self.ifs().ok_or_else(unsupported)?, &self.name())
    }

    fn to_flame(&self, dialect: Option<Dialect>) -> Result<(String, Vec<String>)> {
        let (written, image, tone, quality) = self.flame_parts()?;
        let flame = written.cloned().map_or_else(|| export::flame::from_system(self.ifs()), Ok)?;
        let plane = self.as_plane()?;
        let file = export::flame::FlameFile {
            name: &self.name(),
            flame,
            projection: &plane.projection(&Cache::default())?,
            rotate: if let View::Plane(view) = &plane.spec().view { view.rotate } else { 0.0 },
            quality,
            image,
            tone,
            style: &self.spec().style,
            origin: self.origin.as_deref(),
        };
        let (text, mut notes) = file.text(dialect)?;
        let lost = self.field() != Field::Measure
            || self.params().next().is_some()
            || self.has_keyframes();
        notes.extend(lost.then(|| "a flame file keeps no field, parameters or keyframes".into()));
        Ok((text, notes))
    }
}
