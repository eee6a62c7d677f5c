//! Saving a render, in the format that a file's extension names.

use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use super::SaveOptions;
use crate::document::Scene;
use crate::error::{Error, ErrorKind, Result};
use crate::export::{self, Print, by_extension, exr, jpeg, mesh, npy, png, svg, tiff};
use crate::file::{self, Output};
use crate::film::{Progress, Purpose};
use crate::gpu::Gpu;
use crate::import;
use crate::render::checkpoint::Checkpoint;
use crate::render::turns::Turns;
use crate::render::{Cache, Earlier, Observer, Request, Role, film_file};
use crate::task::{IN_BROWSER, block_on};

#[derive(Clone, Copy)]
enum Format {
    Png,
    Npy,
    Jpeg,
    Tiff,
    Exr,
    Film,
    Svg,
    Mesh(mesh::Writer),
    Ply,
}

const FORMATS: &[(&str, Format)] = &[
    ("png", Format::Png),
    ("npy", Format::Npy),
    ("jpg", Format::Jpeg),
    ("jpeg", Format::Jpeg),
    ("tif", Format::Tiff),
    ("tiff", Format::Tiff),
    ("exr", Format::Exr),
    ("film", Format::Film),
    ("svg", Format::Svg),
    ("stl", Format::Mesh(mesh::write_stl)),
    ("obj", Format::Mesh(mesh::write_obj)),
    ("ply", Format::Ply),
];

/// The bytes at the start of a file that hold its fingerprint.
const HEADER_BYTES: u64 = 4096;

impl Format {
    /// The format of `path`, if it goes with these `options`.
    fn of(path: &Path, options: &SaveOptions) -> Result<Self> {
        let format = by_extension(path, FORMATS)?;
        let cause = match (options.part, options.time) {
            (Some(_), Some(_)) => {
                "a part takes a fixed share of the samples, so it cannot have a time limit"
            }
            (Some(_), _) if !matches!(format, Self::Film) => {
                "a part is written to a .film file, and `frond merge` joins those"
            }
            (_, Some(_)) if !format.has_pixels() => {
                "a time limit is for pictures, fields and films"
            }
            _ => return Ok(format),
        };
        Err(Error::input(cause).within(path.display()))
    }

    fn has_pixels(self) -> bool {
        !matches!(self, Self::Svg | Self::Mesh(_) | Self::Ply)
    }

    /// `scene` as this format draws it.
    fn drawn(self, scene: &Scene) -> Result<Scene> {
        match self {
            Self::Png if scene.output().heights => scene.height_map(),
            Self::Jpeg => scene.opaque(),
            _ => Ok(scene.clone()),
        }
    }

    /// About the most that a pixel takes in the file.
    fn pixel_bytes(self, scene: &Scene) -> u64 {
        match self {
            Self::Exr | Self::Film => 16,
            Self::Png if scene.output().heights => 2,
            Self::Png => u64::from(scene.output().bits.unwrap_or(8)) / 2,
            // Room for these is made sure of at the start, and they fill it as they go.
            _ => 4,
        }
    }
}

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
    watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Progress> {
    save_with_options(gpu, scene, path, &SaveOptions::default(), watch)
}

/// As [`save`], for a limited time or for one part of the work.
///
/// # Errors
/// As for [`save`], or if the format does not go with the `options`.
pub fn save_with_options(
    gpu: &Gpu,
    scene: &Scene,
    path: impl AsRef<Path>,
    options: &SaveOptions,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Progress> {
    block_on(save_with(gpu, scene, (path.as_ref(), options), &Cache::default(), None, &mut watch))
}

/// The film that writing a film of `scene` to `path` replaces, if there is one.
fn replaced_film(scene: &Scene, path: &Path) -> Option<Earlier> {
    let Some(input) = &scene.film else {
        return Some(Earlier {
            role: Role::Output,
            ..Earlier::clone(&*import::film::scene_at(path)?.film?)
        });
    };
    let is_same = Path::new(&input.film.name).canonicalize().ok()? == path.canonicalize().ok()?;
    is_same.then(|| Earlier { role: Role::Replaced, ..Earlier::clone(input) })
}

/// On a page it serves PNG, TIFF and `.npy`. The other formats block.
pub(crate) async fn save_with(
    gpu: &Gpu,
    scene: &Scene,
    (path, options): (&Path, &SaveOptions),
    cache: &Cache,
    turns: Option<&Turns>,
    watch: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Progress> {
    let format = Format::of(path, options)?;
    file::sweep(path);
    let (mut output, drawn) = (Output::create(path)?, format.drawn(scene)?);
    let room = format.pixel_bytes(scene) * crate::spec::Tile::whole(scene.size()).pixels();
    let spec_of =
        |text: &str| Some(format.drawn(&Scene::from_toml(text).ok()?).ok()?.spec().clone());
    let mut checkpoint = Checkpoint::beside(path, &scene.to_toml(), room, spec_of)?;

    let replaced = matches!(format, Format::Film).then(|| replaced_film(scene, path)).flatten();
    let request = Request {
        earlier: replaced.as_ref().or(scene.film.as_deref()),
        time: options.time,
        part: options.part.map(|part| part.0),
        ..drawn.request(gpu, cache)
    };
    let observer = Observer {
        on_progress: Some(watch),
        checkpoint: (!IN_BROWSER).then_some(&mut checkpoint),
        turns,
    };
    let mut progress =
        write(format, request, scene, &mut output, observer).await.map_err(|error| match error
            .kind()
        {
            ErrorKind::Device if checkpoint.exists() => {
                error.and(format!("; the work so far is kept in {}", checkpoint.folder().display()))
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
    if let Some(earlier) = scene.film.as_ref().filter(|_| !format.has_pixels()) {
        progress.note(format!(
            "only the scene of {} was used, since this format has no pixels",
            earlier.film.name
        ));
    }
    Ok(progress)
}

async fn write(
    format: Format,
    request: Request<'_>,
    scene: &Scene,
    output: &mut Output,
    mut watch: Observer<'_>,
) -> Result<Progress> {
    let (options, print, Request { gpu, cache, .. }) = (scene.output(), &scene.print(), request);
    let progress = match format {
        Format::Png if options.heights => png::write_heights(request, print, output, watch).await,
        Format::Png => png::write(request, print, options.bits.unwrap_or(8), output, watch).await,
        Format::Npy if options.addresses > 0 => {
            let maps = scene.require_no_bodies("addresses", 2)?.system.definition.maps.len();
            let addresses = npy::addresses(
                scene.addressed()?.request(gpu, cache),
                maps,
                options.addresses,
                output,
            )
            .await?;
            npy::write(request, output, watch)
                .await
                .and_then(|progress| addresses.commit().map(|()| progress))
        }
        Format::Npy => npy::write(request, output, watch).await,
        Format::Jpeg => jpeg::write(request, options.quality, print, output, watch),
        Format::Tiff => {
            tiff::write(request, options.bits.unwrap_or(16), print, output, watch).await
        }
        Format::Exr => exr::write(request, print, output, watch),
        Format::Film => {
            let purpose = if options.raw { Purpose::Values } else { Purpose::Picture };
            film_file::write(request, (purpose, &print.scene), output, watch).await
        }
        // These are no picture of the scene, so other keys apply to them than its notes go by.
        Format::Svg => {
            let progress = svg::write(
                Request::new(gpu, &scene.drawing()?, cache),
                &scene.name(),
                options,
                output,
            )?;
            return watch.tell(1.0).map(|()| progress);
        }
        Format::Mesh(writer) => {
            let drawing = scene.lsystem().map(|lsystem| cache.drawing(lsystem)).transpose()?;
            let mesh = match scene.space() {
                3 if let Some(plant) =
                    drawing.as_ref().and_then(|drawing| drawing.drawn.plant()) =>
                {
                    export::plant::mesh(plant)?
                }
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
            let (system, palette) = (
                &scene.require_no_bodies("cloud of points", 3)?.system,
                &request.spec.style.palette,
            );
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
        self.check_with_options(path, &SaveOptions::default())
    }

    /// As [`check`](Self::check), for [`save_with_options`].
    ///
    /// # Errors
    /// As for [`check`](Self::check), or if the format does not go with the `options`.
    pub fn check_with_options(&self, path: impl AsRef<Path>, options: &SaveOptions) -> Result<()> {
        Format::of(path.as_ref(), options)?;
        let cache = Cache::for_checks();
        self.plan(&cache)?.film.check(&cache)
    }

    /// Whether `path` is what [`save_with_options`] has made of this very scene, so that a batch can skip it.
    /// A `.npy`, `.svg` or model has no room to say, so for those this is `None` if the file is there.
    pub fn is_saved(&self, path: impl AsRef<Path>, options: &SaveOptions) -> Option<bool> {
        let (path, print) = (path.as_ref(), self.print());
        Some(match by_extension(path, FORMATS) {
            Ok(Format::Png) => import::png::is_whole_picture_of(path, &print.scene),
            Ok(Format::Film) => {
                import::film::is_film_of(path, &print.scene, options.part.map(|part| part.0))
            }
            Ok(Format::Jpeg | Format::Tiff | Format::Exr) => {
                let (mut header, wanted) = (Vec::new(), print.fingerprint.as_bytes());
                let read = file::open(path)
                    .and_then(|file| file.take(HEADER_BYTES).read_to_end(&mut header));
                read.is_ok() && header.windows(wanted.len()).any(|bytes| bytes == wanted)
            }
            Ok(_) if file::exists(path) => return None,
            _ => false,
        })
    }

    pub(crate) fn print(&self) -> Print {
        let longest = f64::from(self.size()[0].max(self.size()[1]));
        let from_length =
            self.output().millimetres.map(|length| (25.4 * longest / length).clamp(1.0, 65_535.0));
        Print::new(self.to_toml(), self.output().dpi.or(from_length))
    }
}
