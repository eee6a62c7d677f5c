//! The Settings tab. Each control is made from its key's entry in the table of keys.

use std::collections::HashMap;

use egui::{CollapsingHeader, ComboBox, Slider, SliderClamping, Ui};

use super::{Subject, push};
use crate::document::editing::{Edit, Setting};
use crate::document::key::{Default as KeyDefault, Key};
use crate::document::types::Kind;
use crate::document::{Scene, keys};
use crate::spec::Field;
use crate::spec::color::Palette;
use crate::window::command::{Command, Commands};
use crate::window::widgets::{color_button, is_edited};
use crate::window::wording;

const FIELD_TABLES: &[&str] = &[
    "render",
    "geometry",
    "levels",
    "escape",
    "potential",
    "disks",
    "landscape",
    "slice",
    "points",
    "lsystem",
    "formula",
];
/// The kinds of formula that are chosen by what is typed in their text box.
const WRITTEN_KINDS: [&str; 3] = ["map", "flow", "escape"];
const MOST_PARAMETERS: usize = 64;

/// The value that each parameter was first seen with. Its slider's range is around that.
#[derive(Default)]
pub(super) struct Parameters(HashMap<String, f64>);

pub(super) fn show(
    ui: &mut Ui,
    subject: &Subject,
    parameters: &mut Parameters,
    commands: &mut Commands,
) {
    let (scene, section) = (subject.scene, |title| CollapsingHeader::new(title).default_open(true));
    if scene.params().next().is_some() {
        section("Parameters").show(ui, |ui| parameters.show(ui, scene, commands));
    }
    section("Field").show(ui, |ui| {
        controls(ui, subject, FIELD_TABLES, commands);
        push(commands, control(ui, subject, &keys::CONTROL));
        if scene.formula_with_minibrots().is_some()
            && !scene.is_landscape()
            && ui.button("Nearest minibrot").clicked()
        {
            commands.push(Command::GoToMinibrot);
        }
        let (mut shows_bounds, help) =
            (subject.shows_bounds, "The disks that the search keeps (green) and discards (red)");
        if scene.field() == Field::Distance
            && ui.checkbox(&mut shows_bounds, "search at the pointer").on_hover_text(help).changed()
        {
            commands.push(Command::ToggleBounds);
        }
    });
    if scene.spec().camera().is_some() {
        section("Camera and light").show(ui, |ui| {
            controls(ui, subject, &["camera"], commands);
            push(commands, sun(ui, scene));
            controls(ui, subject, &["light"], commands);
        });
    }
    section("Style").show(ui, |ui| controls(ui, subject, &["style"], commands));
    if scene.is_flame() {
        section("Flame").show(ui, |ui| controls(ui, subject, &["flame"], commands));
    }
}

/// Those of the keys of `tables` that apply to the scene.
pub(super) fn controls(ui: &mut Ui, subject: &Subject, tables: &[&str], commands: &mut Commands) {
    for key in keys::ALL.iter().filter(|key| tables.contains(&key.table())) {
        push(commands, control(ui, subject, key));
    }
}

fn label_of(key: &Key) -> String {
    match key.name() {
        "kind" | "measure" => format!("{} {}", key.table(), key.name()),
        "fov" => "field of view".into(),
        name => name.replace('_', " "),
    }
}

/// Of numbers, only those that the table gives a slider have a control.
fn control(ui: &mut Ui, subject: &Subject, key: &'static Key) -> Option<Edit> {
    let (scene, kind) = (subject.scene, subject.scene.kind_of(key));
    let is_number = matches!(kind, Kind::Number(_) | Kind::Whole(_));
    let now = scene
        .setting(key)
        .filter(|_| !matches!(kind, Kind::Other(_)) && (!is_number || key.slider.is_some()))?;
    if key.path == keys::FORMULA.path && WRITTEN_KINDS.contains(&now.as_str()) {
        return None;
    }
    let label = label_of(key);
    let row = ui.horizontal(|ui| match kind {
        Kind::Flag => {
            let mut is_on = now == "true";
            let response =
                ui.add(egui::Checkbox::new(&mut is_on, label).indeterminate(now.is_empty()));
            response.changed().then_some(Setting::Flag(is_on))
        }
        Kind::Choice(mut names) => {
            names.retain(|name| match key.path {
                path if path == keys::FIELD.path => {
                    scene.fields().iter().any(|field| field.to_string() == *name)
                }
                path => path != keys::FORMULA.path || !WRITTEN_KINDS.contains(name),
            });
            choose(ui, key, &now, &names)
        }
        Kind::Choices(names) => tick_some(ui, &now, &names),
        Kind::Palette => choose(
            ui,
            key,
            if now.starts_with('[') { "the scene's own" } else { &now },
            &Palette::names().collect::<Vec<_>>(),
        ),
        Kind::Color => {
            let picked = color_button(ui, crate::document::color::parse(&now)?.truncate());
            ui.label(label);
            picked.map(Setting::Color)
        }
        Kind::Number(limits) | Kind::Whole(limits) => number(ui, subject, key, limits),
        Kind::Other(_) => None,
    });
    if row.response.contains_pointer()
        && !ui.input(|input| input.has_touch_screen() || input.pointer.any_down())
    {
        row.response.on_hover_text(wording::legible(key.help));
    }
    Some(Edit::Set(key, row.inner?))
}

/// A number that frond chooses shows the value in use. Once it is set, a button hands it back.
fn number(ui: &mut Ui, subject: &Subject, key: &Key, [least, most]: [f64; 2]) -> Option<Setting> {
    let (scene, [low, high]) = (subject.scene, key.slider?);
    let is_level = [keys::LEVEL.path, keys::ORDER.path].contains(&key.path);
    let in_use = scene.number(key).or(subject.level.filter(|_| is_level).map(f64::from));
    let mut value = in_use.unwrap_or(low);
    let mut slider =
        Slider::new(&mut value, low..=high).clamping(SliderClamping::Never).text(label_of(key));
    if matches!(scene.kind_of(key), Kind::Whole(_)) {
        slider = slider.integer();
    }
    if in_use.is_none() {
        slider = slider.custom_formatter(|_, _| "auto".into());
    }
    if is_edited(&ui.add(slider)) {
        return Some(Setting::Number(value.clamp(least, most)));
    }
    let may_be_chosen =
        matches!(key.default, KeyDefault::Depends(_)) && key.path != keys::ANGLE.path;
    let is_handed_back = may_be_chosen
        && scene.get(key.path).is_some()
        && ui.small_button("auto").on_hover_text("Lets frond choose").clicked();
    is_handed_back.then_some(Setting::Automatic)
}

fn sun(ui: &mut Ui, scene: &Scene) -> Option<Edit> {
    let (mut angles, mut is_changed) = (scene.numbers(&keys::SUN)?, false);
    for (angle, (label, range)) in
        angles.iter_mut().zip([("sun around", -180.0..=180.0), ("sun height", 0.0..=90.0)])
    {
        let slider =
            Slider::new(angle, range).clamping(SliderClamping::Never).max_decimals(1).text(label);
        is_changed |= is_edited(&ui.add(slider).on_hover_text(keys::SUN.help));
    }
    is_changed.then_some(Edit::Set(&keys::SUN, Setting::Numbers(angles)))
}

fn choose(ui: &mut Ui, key: &Key, now: &str, names: &[&'static str]) -> Option<Setting> {
    let mut chosen = None;
    ComboBox::new(key.path, label_of(key)).selected_text(now).height(400.0).show_ui(ui, |ui| {
        for &name in names {
            if ui.selectable_label(name == now, name).clicked() && name != now {
                chosen = Some(Setting::Name(name));
            }
        }
    });
    chosen
}

/// A box for each of `names` but the first, which stands for none of the others.
fn tick_some(ui: &mut Ui, now: &str, names: &[&'static str]) -> Option<Setting> {
    let (mut chosen, mut is_changed) = (vec![names[0]], false);
    for &name in &names[1..] {
        let mut is_on = now.split(',').any(|ticked| ticked == name);
        is_changed |= ui.checkbox(&mut is_on, name).changed();
        chosen.extend(is_on.then_some(name));
    }
    is_changed.then_some(Setting::Names(chosen))
}

impl Parameters {
    fn show(&mut self, ui: &mut Ui, scene: &Scene, commands: &mut Commands) {
        for name in scene.params().take(MOST_PARAMETERS) {
            let mut value = scene.evaluate(name).unwrap_or_default();
            let first = *self.0.entry(name.into()).or_insert(value);
            let reach = if first == 0.0 { 1.0 } else { 1.5 * first.abs() };
            let slider = Slider::new(&mut value, first - reach..=first + reach)
                .clamping(SliderClamping::Never);
            let is_changed = is_edited(&ui.add(slider.text(name)));
            push(commands, is_changed.then(|| Edit::Parameter(name.into(), value)));
        }
    }
}
