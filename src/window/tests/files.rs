//! Saving, exporting, films, and the question about unsaved edits.

use egui::{Key, vec2};

use super::rig::Rig;
use crate::document::{Scene, keys};
use crate::window::command::{Command, Departure};
use crate::window::link;
use crate::window::open_scene::OpenScene;

#[test]
fn unsaved_edits_are_not_lost_without_a_question() {
    let mut rig = Rig::new("fern");
    rig.press(Key::Num2);
    rig.frame(vec![egui::Event::Copy]);
    assert!(
        rig.copied.starts_with("frond render fern --set render.field=distance --set "),
        "{}",
        rig.copied
    );
    let reloaded =
        link::read(&link::write(&rig.app.document, &Default::default()).unwrap()).unwrap();
    for mut rig in [Rig::of(reloaded, rig.size), rig] {
        rig.control(Key::Q);
        rig.click("Cancel");
        rig.control(Key::Q);
        rig.click("Save (S)");
        rig.click("Cancel");
        rig.apply(Command::Leave(Departure::Open(OpenScene::builtin("dragon").unwrap().into())));
        assert!(!rig.app.should_close() && rig.scene().name() == "Barnsley fern");
        rig.press(Key::D);
        assert_eq!(rig.scene().name(), "Dragon curve");
    }
}

#[test]
fn a_name_gets_its_extension_and_a_success_ends_an_error() {
    let (folder, mut rig) = (tempfile::tempdir().unwrap(), Rig::new("fern"));
    let path = |name: &str| folder.path().join(name).display().to_string();
    rig.control(Key::S);
    rig.enter(&path("mine.l"));
    assert!(rig.shows("Dismiss"));
    for name in ["mine", "mine.2"] {
        rig.click("File");
        rig.click("Save as");
        rig.enter(&path(name));
        assert!(!rig.shows("Dismiss") && Scene::open(path(name) + ".toml").is_ok());
    }
    rig.click("File");
    rig.click("Save as");
    rig.enter("mine");
    assert!(rig.shows("That file exists"));
}

#[test]
fn pasted_text_opens() {
    let mut rig = Rig::new("fern");
    rig.frame(vec![egui::Event::Paste("dust {\n.3 0 0 .3 0 0 .5\n.3 0 0 .3 1 1 .5\n}".into())]);
    assert!(rig.scene().name() == "dust" && rig.app.document.unsaved());
}

#[test]
fn the_form_sets_size_quality_depth_and_dpi() {
    let folder = tempfile::tempdir().unwrap();
    let mut scene = Scene::builtin("lantern").unwrap();
    scene.set("flame.quality", "3").unwrap();
    let mut rig =
        Rig::of(OpenScene::new(scene, folder.path().join("a.toml"), None), vec2(720.0, 400.0))
            .rendered();
    rig.control(Key::E);
    rig.fill("width ", 1, "96");
    rig.fill("height ", 1, "64");
    rig.fill("quality", -1, "4");
    ["tif", "png", "16 bits", "DPI"].into_iter().for_each(|label| rig.click(label));
    assert!(rig.shows("It will take about") && rig.shows("0.8 × 0.5 cm"), "{}", rig.all_text());
    rig.click("Export");
    crate::task::block_on(rig.app.effects.export.take().unwrap().run(rig.gpu()));
    rig.wait(2);
    let (path, said) = (folder.path().join("a.png"), &rig.app.chrome.messages.notice);
    assert!(
        said.starts_with("exported")
            && Scene::open(&path).unwrap().number(&keys::QUALITY) == Some(12.0),
        "{said}"
    );
    let reader = png::Decoder::new(std::io::BufReader::new(std::fs::File::open(path).unwrap()))
        .read_info()
        .unwrap();
    let info = reader.info();
    assert_eq!(
        (info.size(), info.bit_depth, info.pixel_dims.unwrap().xppu),
        ((96, 64), png::BitDepth::Sixteen, 11_811)
    );
}

#[test]
fn a_picture_refines_keeps_its_samples_and_is_saved_as_a_film() {
    let samples =
        |app: &crate::window::app::App| app.presentation.current().unwrap().progress.samples;
    for (name, quality) in [("lantern", "flame.quality"), ("menger", "light.passes"), ("fern", "")]
    {
        let (folder, mut scene) = (tempfile::tempdir().unwrap(), Scene::builtin(name).unwrap());
        scene.set_all([(quality, "16")].into_iter().filter(|_| !quality.is_empty())).unwrap();
        let mut rig =
            Rig::of(OpenScene::new(scene, folder.path().join("a.toml"), None), vec2(240.0, 185.0))
                .rendered();
        let first = samples(&rig.app);
        if let Some(key) = crate::document::key::Key::at(quality) {
            use crate::document::editing::{Edit, Setting};
            rig.apply(Command::Edit(Edit::Set(key, Setting::Number(48.0))));
            rig.until(|app| {
                assert!(samples(app) >= first, "{name}: it does not start again from a draft");
                app.is_finished()
            });
            assert!(
                (samples(&rig.app) as f64 / first as f64 - 3.0).abs() < 0.3,
                "{name}: {first} {}",
                samples(&rig.app)
            );
        }
        rig.press(Key::C);
        rig.until(|app| samples(app) > 6 * first);
        rig.press(Key::C);
        rig.apply(Command::AskForFile(crate::window::command::FileUse::Film));
        rig.enter("a");
        rig.until(|app| app.chrome.messages.notice.starts_with("saved"));
        let (shown, refined) = (rig.picture(), samples(&rig.app));

        let path = folder.path().join("a.film");
        let (picture, progress) =
            crate::api::render_with_progress(rig.gpu(), &Scene::open(&path).unwrap(), |_| {
                std::ops::ControlFlow::Continue(())
            })
            .unwrap();
        assert!(
            picture == shown && (progress.samples, progress.kept_samples) == (refined, refined),
            "{name}: {progress:?} {refined}"
        );
        let opened = Rig::of(OpenScene::open(&path).unwrap(), vec2(300.0, 185.0)).rendered();
        assert!(opened.picture() == shown, "{name}");
    }
}
