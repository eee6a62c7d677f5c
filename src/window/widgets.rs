//! Small controls that several parts use. Each gives a value only when the user has changed it.

use egui::{Color32, DragValue, Response, Ui};
use glam::Vec3;

use crate::spec::color::{encoded, linear};

/// Behind an error, and behind a faulty line.
pub(super) const ERROR_FILL: Color32 = Color32::from_rgb(120, 20, 28);
pub(super) const ANY: [f64; 2] = [-1e9, 1e9];
pub(super) const POSITIVE: [f64; 2] = [0.0, 1e9];

fn bytes(color: Vec3) -> [u8; 3] {
    color.to_array().map(|x| (encoded(x) * 255.0).round() as u8)
}

/// A colour of linear light, as egui has it.
pub(super) fn color32(color: Vec3) -> Color32 {
    let [r, g, b] = bytes(color);
    Color32::from_rgb(r, g, b)
}

pub(super) fn color_of_bytes(bytes: [u8; 3]) -> Vec3 {
    Vec3::from(bytes.map(|byte| linear(f32::from(byte) / 255.0)))
}

/// A button that opens a picker. An open picker hands its colour back each frame, rounded, so only
/// a change of the bytes counts.
pub(super) fn color_button(ui: &mut Ui, color: Vec3) -> Option<Vec3> {
    let mut picked = bytes(color);
    ui.color_edit_button_srgb(&mut picked);
    (picked != bytes(color)).then(|| color_of_bytes(picked))
}

/// Whether the user has changed the number of `response`. A box that is only entered and left hands
/// back the number as it shows it, rounded.
pub(super) fn is_edited(response: &Response) -> bool {
    let is_typing =
        |event: &egui::Event| matches!(event, egui::Event::Text(_) | egui::Event::Paste(_));
    response.changed()
        && (!response.lost_focus()
            || response.ctx.input(|input| input.events.iter().any(is_typing)))
}

/// A box with `value` to drag or type.
pub(super) fn number(ui: &mut Ui, mut value: f64, [low, high]: [f64; 2]) -> Option<f64> {
    let field = DragValue::new(&mut value)
        .speed(0.005)
        .max_decimals(4)
        .range(low..=high)
        .clamp_existing_to_range(false);
    is_edited(&ui.add(field)).then_some(value)
}

/// Gives `field` the keyboard, with all of its `text` selected.
pub(super) fn select_all(ui: &Ui, field: &mut egui::text_edit::TextEditOutput, text: &str) {
    let [start, end] = [0, text.chars().count()].map(egui::text::CCursor::new);
    field.state.cursor.set_char_range(Some(egui::text::CCursorRange::two(start, end)));
    field.state.clone().store(ui.ctx(), field.response.id);
    field.response.request_focus();
}

/// Whether `wanted` went down in this frame, and not as the letter of a shortcut with Ctrl.
pub(super) fn is_tapped(input: &egui::InputState, wanted: egui::Key) -> bool {
    input.events.iter().any(|event| match event {
        egui::Event::Key { key, pressed: true, repeat: false, modifiers, .. } => {
            *key == wanted && !modifiers.command
        }
        _ => false,
    })
}

/// Shows `heading` over a button for each choice; returns the one that was clicked, or whose key was pressed.
pub(super) fn question<T: Copy>(
    context: &egui::Context,
    heading: &str,
    choices: &[(&str, egui::Key, T)],
) -> Option<T> {
    let answer = egui::Modal::new(egui::Id::unique(heading)).show(context, |ui| {
        ui.set_max_width(dialog_width(context));
        ui.heading(heading);
        let mut answer = None;
        ui.horizontal_wrapped(|ui| {
            for &(label, key, choice) in choices {
                if ui.button(label).clicked() || ui.input(|input| is_tapped(input, key)) {
                    answer = Some(choice);
                }
            }
        });
        answer
    });
    answer.inner.inspect(|_| context.request_repaint())
}

/// In points; less on a narrow screen.
pub(super) fn dialog_width(context: &egui::Context) -> f32 {
    (context.content_rect().width() - 40.0).clamp(100.0, 460.0)
}

/// A box for several lines of code, with the `faulty` bytes marked. Returns whether the user has changed it.
pub(super) fn code_box(
    ui: &mut Ui,
    id: &str,
    code: &mut String,
    faulty: Option<std::ops::Range<usize>>,
) -> bool {
    let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
        let (text, mut job) = (text.as_str(), egui::text::LayoutJob::default());
        (job.wrap.max_width, job.wrap.break_anywhere) = (width, true);
        // The text may have changed since the fault was found.
        let [start, end] = faulty
            .as_ref()
            .map_or([0; 2], |faulty| [faulty.start, faulty.end])
            .map(|at| text.floor_char_boundary(at));
        for (stop, background) in
            [(start, Color32::TRANSPARENT), (end, ERROR_FILL), (text.len(), Color32::TRANSPARENT)]
        {
            let format = egui::TextFormat {
                background,
                ..egui::TextFormat::simple(egui::FontId::monospace(13.0), Color32::WHITE)
            };
            job.append(&text[job.text.len()..stop], 0.0, format);
        }
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let field =
        egui::TextEdit::multiline(code).id_salt(id).desired_rows(8).desired_width(f32::INFINITY);
    ui.add(field.layouter(&mut layouter)).changed()
}
