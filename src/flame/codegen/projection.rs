//! The statements that take a walker's point to the picture's plane: the final maps and the camera.

use glam::DAffine3;

use super::Code;
use super::maps::Maps;
use crate::spec::flame::{ColorStep, Flame, FlameCamera, Focus};

impl<'a> Code<'a> {
    /// `moments` are those of `flame`, or it alone.
    pub(super) fn project(&mut self, flame: &Flame, moments: &[&'a Flame]) -> String {
        let finals = self.finals(moments);
        let cameras: Vec<FlameCamera> = moments.iter().filter_map(|flame| flame.camera).collect();
        let mut camera = match cameras.is_empty() {
            true => "var seen = point.xy;\n".into(),
            false => self.camera(&cameras),
        };
        camera += if flame.flip { "seen.y = -seen.y;\n" } else { "" };
        if !flame.moments.is_empty() {
            let view = |moment: usize| flame.moments[moment].view;
            let matrix =
                self.table.register(|moment| view(moment).matrix2.transpose().to_cols_array());
            let offset = self
                .table
                .register(|moment| view(moment).translation.extend(0.0).extend(0.0).into());
            camera += &format!("seen = affine({matrix}, {offset}.xy, seen);\n");
        }
        let color = match flame.layers.len() {
            0 | 1 => "shown".into(),
            layers => format!("(layer + clamp(shown, 0.0001, 0.9999)) / {layers}.0"),
        };
        format!(
            "fn project(table: texture_2d<u32>, moved: Moved) -> PlotPoint {{
    hidden = STAYS_HIDDEN && moved.hidden;
    let map = 0u;
    let layer = moved.layer;
    var point = moved.point.{};
    var color = moved.shown;
    var shown = moved.shown;
    var rgb = moved.rgb;
{finals}{camera}
    return drawn(moved, seen, {color}, rgb);
}}\n",
            if flame.spatial { "xyz" } else { "xy" },
        )
    }

    /// Statements that apply the final maps of `layer` to `point`, `color`, `shown` and `rgb`.
    pub(super) fn finals(&mut self, moments: &[&'a Flame]) -> String {
        let flame = moments[0];
        let last = |at: usize| {
            let maps = Maps {
                flame,
                moments: moments.iter().map(|flame| &flame.finals[at..=at]).collect(),
            };
            let is_sure = maps.all().all(|(_, map)| map.opacity == 1.0);
            let chance = if is_sure { "" } else { " && random_unit() < tone.w" };
            let next = if flame.finals[at].color_step == ColorStep::Distance {
                "shown"
            } else {
                "own_color"
            };
            format!(
                "{{\nlet p = point;\nlet before = vec4f(rgb, shown);\nlet hidden_before = hidden;\n{}let used = layer == {}.0{chance};
point = select(p, q, used);\ncolor = select(color, {next}, used);\nshown = select(before.w, shown, used);
rgb = select(before.rgb, rgb, used);\nhidden = select(hidden_before, hidden, used);\n}}\n",
                self.statements(&maps),
                flame.finals[at].layer,
            )
        };
        (0..flame.finals.len()).map(last).collect()
    }

    /// Statements that declare `seen`, where the camera sees `point`. There is one for each moment.
    fn camera(&mut self, cameras: &[FlameCamera]) -> String {
        let mut register = |of: &dyn Fn(&FlameCamera) -> [f64; 4]| {
            self.table.register(|moment| of(&cameras[moment]))
        };
        let [x, y, z] = [0, 1, 2].map(|axis| {
            register(&|camera| {
                let DAffine3 { matrix3, translation } = camera.map();
                matrix3.row(axis).extend(translation[axis]).into()
            })
        });
        let lens = register(&|own| {
            [own.perspective, own.depth_of_field / 10.0, own.focus_exponent, own.fog_start]
        });
        let focus = register(&|own| own.focus_point.extend(own.focus_radius).into());
        let defocus =
            match cameras.iter().find(|own| own.depth_of_field != 0.0).map(|own| own.focus) {
                None => "0.0".into(),
                Some(Focus::Plane) => format!("({focus}.z - camera_point.z)"),
                Some(Focus::Front) => format!("max({focus}.z - camera_point.z, 0.0)"),
                Some(Focus::Point) => format!("defocus_around(camera_point, {focus}, {lens}.z)"),
            };
        let fog = cameras.iter().any(|own| own.fog > 0.0).then(|| {
            let fog = register(&|own| own.fog_color.as_dvec3().extend(own.fog).into());
            format!("rgb = in_fog(resolved_color(rgb, shown), {fog}, {lens}.w - camera_point.z);\n")
        });
        self.globals.push_str("#import flame/camera\n");
        self.cost += 6.0;
        format!(
            "camera_point = vec4f(point, 1.0) * mat3x4f({x}, {y}, {z});
var seen = project_flame(camera_point, {lens}.x, {lens}.y * {defocus}, {});\n{}",
            cameras[0].clip,
            fog.unwrap_or_default(),
        )
    }
}
