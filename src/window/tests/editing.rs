//! The editors, and the pages of pictures.

use egui::{Key, pos2, vec2};
use glam::DVec2;

use super::rig::Rig;
use crate::document::{Scene, keys};
use crate::window::command::{Command, Page};

impl Rig {
    /// Where the middle of a map's frame is, in the world.
    fn handle(&self, index: usize) -> DVec2 {
        let frames = &self.app.editors.frames;
        (frames.plane_maps(self.scene())[index].1 * frames.base.unwrap()).translation
    }
}

#[test]
fn a_handle_follows_the_pointer_and_the_other_maps_keep_their_words() {
    let mut rig = Rig::new("koch");
    let before = rig.scene().to_toml();
    rig.press(Key::M);
    rig.press(Key::H);
    let (screen, pose, middle) = (rig.screen(), rig.pose(), rig.handle(3));
    let to = screen.world(&pose, middle + DVec2::new(0.0, 0.4));
    rig.drag(screen.world(&pose, middle), to);
    assert!(rig.pose() == pose && screen.world(&pose, rig.handle(3)).distance(to) < 0.1);
    let after = rig.scene().to_toml();
    assert!(
        after.contains("sqrt(3)/6")
            && after.matches("scale = \"1/3\"").count() == 4
            && rig.app.document.unsaved(),
        "{after}"
    );
    rig.control(Key::Z);
    assert!(rig.scene().to_toml() == before && !rig.app.document.unsaved(), "one drag is one step");
    rig.control(Key::Y);
    assert_eq!(rig.scene().to_toml(), after);
}

#[test]
fn looking_at_controls_is_no_edit() {
    let mut rig = Rig::new("menger");
    let picker = rig.near("background", 0).1 - vec2(60.0, 0.0);
    rig.click_at(picker);
    assert!(rig.shows("U8"), "the picker is open");
    rig.press(Key::Escape);
    rig.click("Palette");
    rig.click_at(pos2(18.0, rig.near("+", 0).1.y));
    assert!(rig.shows("U8"));
    rig.press(Key::Escape);
    assert!(!rig.app.document.unsaved());

    let mut rig = Rig::new("koch");
    rig.press(Key::M);
    rig.click_at(rig.near("x' =", 1).1);
    rig.press(Key::Enter);
    assert!(rig.shows("0.333") && !rig.app.document.unsaved());
}

#[test]
fn an_l_system_shows_the_values_in_use_and_the_rules_of_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) =
        (folder.path().join("a.l"), |rule| format!("curve {{\nAngle 6\nAxiom F\nF={rule}\n}}\n"));
    std::fs::write(&path, text("F+F--F+F")).unwrap();
    let mut rig = Rig::new("fern");
    rig.open(&path);
    let mut rig = rig.rendered();
    rig.click("Rules");
    assert_eq!(rig.near("angle", -1).0.parse(), Ok(60.0));
    assert!(rig.near("order", -1).0.parse::<u32>().unwrap() > 3);
    rig.fill("angle", -1, "70");
    assert_eq!(
        (rig.scene().number(&keys::ANGLE), &rig.app.chrome.messages.error),
        (Some(70.0), &None)
    );
    rig.control(Key::Z);

    std::fs::write(&path, text("F-F++F-FF")).unwrap();
    let reload = rig.app.watch_file().unwrap();
    rig.apply(reload);
    rig.click_at(rig.near("F\nF = F-F++F-FF", 0).1 + vec2(0.0, 50.0));
    rig.control(Key::End);
    rig.write("\nG");
    assert!(rig.shows("line 3: a rule is"));
    rig.write("=FG");
    assert_eq!(rig.scene().rules_text().unwrap(), "F\nF = F-F++F-FF\nG = FG");
    assert!(rig.shows("\nG=FG"), "the text stays as it was typed");
}

#[test]
fn a_listing_from_the_book_takes_the_place_of_the_rules() {
    let weed = crate::document::Scene::builtin("weed").unwrap();
    let listing = "n=2, δ=30◦\n#define R 2\nω : A(1)\np1 : A(s) → F(s)[&A(s/R)]";
    let edited = weed.try_rules(listing).ok().unwrap();
    assert_eq!(edited.rules_text().unwrap(), "A(1)\np1 : A(s) → F(s)[&A(s/R)]");
    let (low, high) = edited.bounding_box().unwrap().unwrap();
    assert!((low[2] + 0.25).abs() < 1e-9 && (high[1] - 1.0 - 0.75f64.sqrt() / 2.0).abs() < 1e-9);
    assert_eq!(edited.try_rules("A(1)\nA(s) → F(s)\nB → F(t)").err().unwrap().line, 2);
}

#[test]
fn a_solid_has_controls_for_its_light_its_lens_and_its_maps() {
    let mut rig = Rig::new("tetrahedron");
    rig.zoom_in();
    assert_eq!(rig.near("fog", -1).0, "auto");
    for (label, text) in [("sun height", "20"), ("fog", "0.5"), ("field of view", "60")] {
        rig.fill(label, -1, text);
    }
    let scene = rig.requested();
    assert_eq!(
        (scene.numbers(&keys::SUN).unwrap(), scene.number(&keys::FOG)),
        (vec![-28.0, 20.0], Some(0.5))
    );
    assert!(
        scene.spec().camera().unwrap().fov == 60.0
            && super::rig::pose_of(&scene).is_same(&rig.pose())
    );
    rig.click_at(rig.near("fog", 1).1);
    assert_eq!(rig.scene().get("light.fog"), None);
    rig.click("Maps");
    rig.fill("z' =", 1, "0.125");
    assert_eq!(rig.scene().affine_parts()[0].x_axis.z, 0.125);
}

#[test]
fn a_variation_is_chosen_from_the_gallery() {
    let mut rig = Rig::new("lantern");
    rig.press(Key::M);
    rig.click("Add a variation");
    assert!(rig.app.effects.thumbnails.take().unwrap().len() > 20);
    rig.click_at(rig.near("swirl", 0).1 - vec2(0.0, 50.0));
    rig.click("Add a variation");
    rig.enter("pre_sph");
    let names =
        Vec::from_iter(rig.scene().variations_of(0).into_iter().map(|variation| variation.name));
    assert!(
        names.contains(&"swirl".into()) && names.iter().any(|name| name.starts_with("pre_sph")),
        "{names:?}"
    );
    assert_eq!((rig.app.chrome.page, &rig.app.chrome.messages.error), (Page::Picture, &None));
}

#[test]
fn a_collage_starts_from_a_new_ifs_and_keeps_its_picture() {
    let (folder, mut rig) = (tempfile::tempdir().unwrap(), Rig::new("fern"));
    rig.click("File");
    rig.click("New IFS");
    assert!(rig.shows("dimension 1.585"));
    let inside = |x: u32| (16..48).contains(&x);
    let square = image::GrayImage::from_fn(64, 64, |x, y| {
        image::Luma([if inside(x) && inside(y) { 0 } else { 255 }])
    });
    square.save(folder.path().join("square.png")).unwrap();
    rig.open(&folder.path().join("square.png"));
    assert!(rig.requests.last().unwrap().is_transparent && rig.shows("collage distance"));

    // The square's four quarters are its collage, to a cell of the grid.
    let is_matched = |rig: &Rig| rig.shows("ε ≈ 0.00") || rig.shows("ε ≈ 0.01");
    rig.click("Add");
    let (base, screen, pose) = (rig.app.editors.frames.base.unwrap(), rig.screen(), rig.pose());
    for (index, corner) in
        [(-0.5, -0.5), (0.5, -0.5), (-0.5, 0.5), (0.5, 0.5)].into_iter().enumerate()
    {
        rig.drag(
            screen.world(&pose, rig.handle(index)),
            screen.world(&pose, base.transform_point2(corner.into())),
        );
    }
    assert!(
        is_matched(&rig) && (rig.shows("dimension 2.0") || rig.shows("dimension about 2.0")),
        "{}",
        rig.all_text()
    );
    rig.control(Key::S);
    rig.enter(folder.path().join("mine").to_str().unwrap());
    let saved = Scene::open(folder.path().join("mine.toml")).unwrap();
    assert!(
        saved.notes().is_empty() && saved.key_notes().is_empty(),
        "{:?} {:?}",
        saved.notes(),
        saved.key_notes()
    );
    let mut rig = Rig::of_toml(&saved.to_toml());
    rig.press(Key::M);
    assert!(is_matched(&rig));
    rig.click("Remove it");
    assert!(
        !rig.scene().to_toml().contains("picture") && !rig.requests.last().unwrap().is_transparent
    );
}

#[test]
fn a_search_finds_descriptions_and_hides_no_later_file() {
    let (folder, mut rig) = (tempfile::tempdir().unwrap(), Rig::new("fern"));
    rig.press(Key::G);
    rig.write("sierpinski");
    assert!(rig.shows("gasket") && !rig.shows("dragon"));
    let maps = ".5 0 0 .5 0 0 .5\n.5 0 0 .5 1 0 .5";
    std::fs::write(
        folder.path().join("a.ifs"),
        format!("bad {{\n.5 0 zero\n}}\nfirst {{\n{maps}\n}}\nsecond {{\n{maps}\n}}\n"),
    )
    .unwrap();
    rig.open(&folder.path().join("a.ifs"));
    assert_eq!((rig.scene().name(), &rig.app.chrome.messages.error), ("first".into(), &None));
    assert!(rig.shows("second") && rig.shows("bad"));
    rig.enter("sec");
    assert_eq!((rig.scene().name(), rig.app.chrome.page), ("second".into(), Page::Picture));
    rig.apply(Command::CopyCommandLine);
    assert!(rig.copied.contains("--entry '#3'"));
}
