//! Scenes and animations. Neither ever changes, so threads may share them.

use std::path::PathBuf;

use frond::Library;
use pyo3::prelude::*;

use crate::work::{at_once, in_background};

#[pyclass(frozen, from_py_object, module = "frond._frond")]
#[derive(Clone)]
pub struct Scene(pub frond::Scene);

/// `numbers` has each map's matrix by rows, and `offsets` its offset.
fn from_maps<const N: usize>(
    numbers: &[f64],
    offsets: &[f64],
    weights: Option<&[f64]>,
) -> frond::Result<frond::Scene> {
    let rows = numbers.as_chunks::<N>().0;
    frond::Scene::from_maps(rows.as_chunks::<N>().0, offsets.as_chunks::<N>().0, weights)
}

/// As [`from_maps`], for numbers as text.
fn from_exact_maps<const N: usize>(
    numbers: &[String],
    offsets: &[String],
    weights: Option<&[String]>,
) -> frond::Result<frond::Scene> {
    let rows = numbers.as_chunks::<N>().0;
    frond::Scene::from_exact_maps(rows.as_chunks::<N>().0, offsets.as_chunks::<N>().0, weights)
}

#[pymethods]
impl Scene {
    #[staticmethod]
    fn builtin(py: Python<'_>, name: &str) -> PyResult<Self> {
        at_once(py, || Ok(Self(frond::Scene::builtin(name)?)))
    }

    #[staticmethod]
    fn from_toml(py: Python<'_>, text: String) -> PyResult<Self> {
        at_once(py, || Ok(Self(frond::Scene::from_toml(&text)?)))
    }

    /// The scene, and how many entries its file has.
    #[staticmethod]
    fn open(
        py: Python<'_>,
        path: PathBuf,
        entry: String,
        partial: bool,
    ) -> PyResult<(Self, usize)> {
        in_background(py, None, move |_| {
            let library = Library::open(path)?;
            let entry = library.entry(&entry)?;
            let scene = if partial { entry.partial_scene() } else { entry.scene() }?;
            Ok((Self(scene), library.entries().len()))
        })
    }

    #[staticmethod]
    fn from_maps(
        py: Python<'_>,
        spatial: bool,
        matrices: Vec<f64>,
        offsets: Vec<f64>,
        weights: Option<Vec<f64>>,
    ) -> PyResult<Self> {
        let make = if spatial { from_maps::<3> } else { from_maps::<2> };
        at_once(py, || Ok(Self(make(&matrices, &offsets, weights.as_deref())?)))
    }

    #[staticmethod]
    fn from_exact_maps(
        py: Python<'_>,
        spatial: bool,
        matrices: Vec<String>,
        offsets: Vec<String>,
        weights: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let make = if spatial { from_exact_maps::<3> } else { from_exact_maps::<2> };
        at_once(py, || Ok(Self(make(&matrices, &offsets, weights.as_deref())?)))
    }

    #[staticmethod]
    fn merge(py: Python<'_>, parts: Vec<PathBuf>) -> PyResult<Self> {
        in_background(py, None, move |_| Ok(Self(frond::Scene::merge(parts)?)))
    }

    fn with_film_of(&self, other: &Self) -> Self {
        let mut scene = self.0.clone();
        scene.use_film_of(&other.0);
        Self(scene)
    }

    fn has_film(&self) -> bool {
        self.0.has_film()
    }

    fn check(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let scene = self.0.clone();
        in_background(py, None, move |_| Ok(scene.check(path)?))
    }

    fn kind(&self) -> &'static str {
        self.0.kind()
    }

    fn space(&self) -> usize {
        self.0.space()
    }

    fn replace(&self, py: Python<'_>, mut changes: Vec<(String, String)>) -> PyResult<Self> {
        at_once(py, || {
            let is_file = |(key, value): &mut (String, String)| {
                matches!(key.as_str(), "palette" | "style.palette")
                    && frond::Scene::is_palette_file(value)
            };
            let files: Vec<_> = changes.extract_if(.., is_file).collect();
            let mut scene = self.0.clone();
            scene.set_all(changes)?;
            files.iter().try_for_each(|(_, file)| scene.load_palette(file))?;
            Ok(Self(scene))
        })
    }

    fn zoom_to_minibrot(&self, py: Python<'_>) -> PyResult<Self> {
        at_once(py, || {
            let mut scene = self.0.clone();
            scene.zoom_to_minibrot()?;
            Ok(Self(scene))
        })
    }

    fn get(&self, py: Python<'_>, key: &str) -> PyResult<Option<String>> {
        at_once(py, || Ok(self.0.get(key)))
    }

    fn to_toml(&self, py: Python<'_>) -> PyResult<String> {
        at_once(py, || Ok(self.0.to_toml()))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<Vec<String>> {
        at_once(py, || Ok(self.0.save(path)?))
    }

    fn extent(&self, py: Python<'_>) -> PyResult<[f64; 4]> {
        let scene = self.0.clone();
        in_background(py, None, move |_| Ok(scene.extent()?))
    }

    fn name(&self) -> String {
        self.0.name()
    }

    fn size(&self) -> [u32; 2] {
        self.0.size()
    }

    fn field(&self) -> String {
        self.0.field().to_string()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }
}

#[pyclass(frozen, from_py_object, module = "frond._frond")]
#[derive(Clone)]
pub struct Animation(pub frond::Animation);

#[pymethods]
impl Animation {
    #[new]
    fn new(py: Python<'_>, scene: Scene, zoom: Option<String>, spin: bool) -> PyResult<Self> {
        in_background(py, None, move |_| {
            Ok(Self(match zoom {
                _ if spin => frond::Animation::spin(&scene.0),
                Some(zoom) => frond::Animation::dive(&scene.0, &zoom),
                None => frond::Animation::new(&scene.0),
            }?))
        })
    }

    fn missing_frames(&self, py: Python<'_>, path: PathBuf) -> PyResult<Vec<(usize, PathBuf)>> {
        let animation = self.0.clone();
        in_background(py, None, move |_| Ok(animation.missing_frames(path)?))
    }

    fn moves(&self) -> bool {
        self.0.moves()
    }

    fn frames(&self) -> usize {
        self.0.frames()
    }

    fn fps(&self) -> f64 {
        self.0.fps()
    }

    fn scene(&self, py: Python<'_>, frame: usize) -> PyResult<Scene> {
        at_once(py, || Ok(Scene(self.0.scene(frame)?)))
    }
}
