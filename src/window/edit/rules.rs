//! An L-system as text: the axiom on the first line, and a rule on each other.

use egui::{Color32, TextFormat, Ui};

use crate::document::{Scene, keys};
use crate::window::app::App;

/// What is being typed: the version of the scene that it belongs to, and its faulty line with the cause.
#[derive(Clone)]
struct Typed {
    version: u64,
    text: String,
    fault: Option<(usize, String)>,
}

fn written(scene: &Scene) -> String {
    let Ok((_, axiom, rules)) = scene.lsystem_words() else { return String::new() };
    rules
        .iter()
        .fold(axiom.into(), |text: String, (symbol, word)| format!("{text}\n{symbol} = {word}"))
}

/// The keys that give `scene` the words of `text`, or the first faulty line and the cause.
fn read(scene: &Scene, text: &str) -> Result<Vec<(String, String)>, (usize, String)> {
    let (mut rules, mut changes) = (toml_edit::InlineTable::new(), Vec::new());
    let axiom = toml_edit::Value::from(text.lines().next().unwrap_or_default().trim()).to_string();
    let mut steps = Vec::new();
    for (at, line) in
        text.split('\n').enumerate().filter(|(at, line)| *at == 0 || !line.trim().is_empty())
    {
        if at > 0 {
            let (symbol, word) = line
                .split_once('=')
                .ok_or((at, "a rule is a symbol, `=` and a word".to_string()))?;
            if rules.insert(symbol.trim(), word.trim().into()).is_some() {
                return Err((at, "this symbol has a rule already".into()));
            }
        }
        changes = vec![
            (keys::AXIOM.path.to_string(), axiom.clone()),
            (keys::RULES.path.into(), rules.to_string()),
        ];
        steps.push((at, changes.clone()));
    }
    let fault = |changes: &Vec<(String, String)>| {
        scene
            .clone()
            .set_all(changes.iter().cloned())
            .err()
            .map(|error| error.message().to_string())
    };
    let Some(cause) = fault(&changes) else { return Ok(changes) };
    // The line to blame is the first with which the same fault appears.
    Err((
        steps.iter().find(|step| fault(&step.1).as_ref() == Some(&cause)).map_or(0, |step| step.0),
        cause,
    ))
}

impl App {
    pub(super) fn rules(&mut self, ui: &mut Ui, scene: &Scene) {
        let (id, version) = (
            egui::Id::unique(("rules", &self.document.source, scene.name())),
            self.document.version(),
        );
        let kept =
            ui.data(|data| data.get_temp::<Typed>(id)).filter(|typed| typed.version == version);
        let mut typed =
            kept.unwrap_or_else(|| Typed { version, text: written(scene), fault: None });
        ui.label("The axiom, and then a rule on each line");
        let faulty = typed.fault.as_ref().map(|fault| fault.0);
        let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
            let mut job = egui::text::LayoutJob::default();
            (job.wrap.max_width, job.wrap.break_anywhere) = (width, true);
            for (at, line) in text.as_str().split_inclusive('\n').enumerate() {
                let background = if faulty == Some(at) {
                    Color32::from_rgb(120, 20, 28)
                } else {
                    Color32::TRANSPARENT
                };
                job.append(
                    line,
                    0.0,
                    TextFormat {
                        background,
                        ..TextFormat::simple(egui::FontId::monospace(13.0), Color32::WHITE)
                    },
                );
            }
            ui.fonts_mut(|fonts| fonts.layout_job(job))
        };
        let field = egui::TextEdit::multiline(&mut typed.text)
            .id(id)
            .desired_rows(8)
            .desired_width(f32::INFINITY);
        if ui.add(field.layouter(&mut layouter)).changed() {
            typed.fault = read(scene, &typed.text).map(|changes| self.set_all(changes)).err();
            typed.version = self.document.version();
        }
        if let Some((line, cause)) = &typed.fault {
            ui.colored_label(Color32::LIGHT_RED, format!("line {}: {cause}", line + 1));
        }
        ui.data_mut(|data| data.insert_temp(id, typed));
        self.controls(ui, scene, &["lsystem"]);
    }
}
