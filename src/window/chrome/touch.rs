//! Tells a finger that scrolls the panel from one that works a control.
//!
//! A slider takes a value as soon as it is pressed. So a finger's press is held back until it has
//! moved: up or down it scrolls, and sideways it is passed on. A tap is passed on as it ends.

use egui::{Context, Event, Modifiers, Pos2, Rect, TouchPhase, vec2};

/// How far a finger moves, in points, before it is no tap.
const TAP_RADIUS: f32 = 8.0;

#[derive(Default)]
enum Finger {
    #[default]
    PassedOn,
    /// It has come down, and the pointer's press for that follows.
    Landing,
    /// With the press that is held back.
    Undecided(Pos2, Event),
    Scrolling(Pos2),
}

#[derive(Default)]
pub(super) struct ScrollFilter {
    pub area: Option<Rect>,
    finger: Finger,
}

fn scroll(points: f32) -> Event {
    Event::MouseWheel {
        unit: egui::MouseWheelUnit::Point,
        delta: vec2(0.0, points),
        modifiers: Modifiers::NONE,
        phase: TouchPhase::Move,
        source: egui::MouseWheelSource::Wheel,
    }
}

impl ScrollFilter {
    pub fn filter(&mut self, context: &Context, events: &mut Vec<Event>) {
        // A menu or a colour picker may lie over the panel.
        let is_on_panel = |place: Pos2| {
            let is_uncovered = context
                .layer_id_at(place)
                .is_none_or(|layer| layer.order == egui::Order::Background);
            self.area.is_some_and(|area| area.contains(place)) && is_uncovered
        };
        for event in std::mem::take(events) {
            self.finger = match (std::mem::take(&mut self.finger), &event) {
                (Finger::PassedOn, Event::Touch { phase: TouchPhase::Start, pos, .. })
                    if is_on_panel(*pos) =>
                {
                    events.push(event);
                    Finger::Landing
                }
                (Finger::Landing, Event::PointerButton { pressed: true, pos, .. }) => {
                    Finger::Undecided(*pos, event)
                }
                (Finger::Undecided(origin, press), &Event::PointerMoved(place)) => {
                    match place - origin {
                        step if step.length() < TAP_RADIUS => Finger::Undecided(origin, press),
                        step if step.y.abs() > step.x.abs() => {
                            events.push(scroll(step.y));
                            Finger::Scrolling(place)
                        }
                        _ => {
                            events.extend([press, event]);
                            Finger::PassedOn
                        }
                    }
                }
                (Finger::Undecided(_, press), Event::PointerButton { pressed: false, .. }) => {
                    events.extend([press, event]);
                    Finger::PassedOn
                }
                (Finger::Scrolling(last), &Event::PointerMoved(place)) => {
                    events.push(scroll(place.y - last.y));
                    Finger::Scrolling(place)
                }
                (Finger::Scrolling(last), Event::PointerButton { .. }) => Finger::Scrolling(last),
                // The pointer stays, so that the rest of a smoothed scroll still finds the panel.
                (Finger::Scrolling(_), Event::PointerGone) => Finger::PassedOn,
                (finger, _) => {
                    let has_ended = matches!(event, Event::PointerGone);
                    events.push(event);
                    if has_ended { Finger::PassedOn } else { finger }
                }
            };
        }
    }
}
