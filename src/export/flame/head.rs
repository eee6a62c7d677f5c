//! The attributes of a flame itself: its program, view, tones and camera.

use glam::{DVec2, DVec3};

use super::Writer;
use crate::spec::color::encoded;
use crate::spec::dialect::{Dialect, JWILDFIRE_GAIN};
use crate::spec::filter_kernel::FilterKernel;
use crate::spec::flame::{FLAM3_GAIN, FlameCamera, Focus, PaletteMode};
use crate::spec::style::ColorBy;
use crate::system::real;

/// JWildfire's colours are as they are at this `white_level`; its default is 220.
const WHITE_LEVEL: [f64; 2] = [200.0, 220.0];

impl Writer<'_> {
    /// `layers` is the sum of the layers' shares of the samples.
    pub(super) fn head(&mut self, layers: f64) {
        let (file, flame) = (self.file, &self.file.flame);
        self.word("name", file.name);
        let stabilizes = flame
            .maps
            .iter()
            .flat_map(|map| &map.terms)
            .any(|term| term.placed.variation.name == "pre_stabilize");
        match self.dialect {
            Dialect::Flam3 => {}
            Dialect::Apophysis => self.word("version", "Apophysis 7x"),
            Dialect::Fractorium => self.word("version", "EMBER-1.0"),
            Dialect::JWildfire if stabilizes && !flame.long_walks => {
                self.word("version", "JWildfire V5.50")
            }
            Dialect::JWildfire => self.word("version", "JWildfire V8.50"),
        }
        self.lose(
            flame.long_walks && !(stabilizes && self.dialect == Dialect::JWildfire),
            "long walks",
        );
        self.view();
        self.tone(layers);
        if let Dialect::Apophysis | Dialect::Fractorium = self.dialect {
            self.values([("new_linear", 1.0)]);
            let passes_z_on = flame
                .maps
                .iter()
                .chain(&flame.finals)
                .flat_map(|map| &map.terms)
                .any(|term| !term.placed.variation.gives_z);
            self.lose(flame.spatial && !flame.preserve_z && passes_z_on, "`preserve_z = false`");
        } else if flame.spatial {
            self.values([("preserve_z", flame.preserve_z.into())]);
        }
        flame.camera.into_iter().for_each(|camera| self.camera(camera));
    }

    /// The turn that JWildfire gives a flame in space about the origin, and what it divides the picture by.
    fn turn_and_depth(&self) -> (DVec2, f64) {
        match self.file.flame.camera.filter(|_| self.dialect == Dialect::JWildfire) {
            Some(camera) => {
                (DVec2::from_angle(self.file.rotate.to_radians()), (1.0 + camera.shift.z).max(1e-6))
            }
            None => (DVec2::X, 1.0),
        }
    }

    fn view(&mut self) {
        let (projection, (turn, depth)) = (self.file.projection, self.turn_and_depth());
        let center = real::rounded(&real::sum(&projection.center, &projection.origin));
        self.numbers("size", &projection.size.map(f64::from));
        self.numbers("center", &(turn.rotate(DVec2::new(center.x, -center.y)) / depth).to_array());
        self.values([
            ("scale", real::float(&projection.scale) * depth),
            ("rotate", self.file.rotate),
        ]);
    }

    fn tone(&mut self, layers: f64) {
        let (file, jwildfire) = (self.file, self.dialect == Dialect::JWildfire);
        let (image, tone, style) = (&file.image, &file.tone, file.style);
        let brightness = tone.brightness * f64::from(style.window.exposure).exp2();
        let gamma = if style.color.by == ColorBy::Flame {
            (f64::from(style.gamma) * 1e5).round() / 1e5
        } else {
            4.0
        };
        let oversample =
            if self.dialect.follows_apophysis() { "oversample" } else { "supersample" };
        self.values([
            ("gamma", gamma),
            ("gamma_threshold", tone.gamma_threshold),
            ("vibrancy", tone.vibrancy),
            ("filter", image.filter),
            (oversample, style.antialias.into()),
        ]);
        let background = style.background.truncate().map(encoded).as_dvec3();
        self.numbers("background", &((background * 1e4).round() / 1e4).to_array());
        let blends = image.palette_mode == PaletteMode::Linear;
        if jwildfire {
            self.jwildfire_tone(brightness, layers);
            self.values([("smooth_gradient", blends.into())]);
        } else {
            self.values([("brightness", brightness), ("quality", file.quality)]);
            self.word("palette_mode", if blends { "linear" } else { "step" });
            self.lose(image.contrast != 1.0 || image.glow != 0.0, "contrast and glow");
            self.lose(
                tone.color_gain != DVec3::ONE || tone.alpha_gain != 1.0 || tone.saturation != 1.0,
                "gains and saturation",
            );
            self.lose(image.jitter.min_element() > 0.0, "jitter");
        }
        if self.dialect.follows_apophysis() {
            self.lose(image.estimator.radius > 0.0, "density estimation");
            self.lose(tone.highlight_power != -1.0, "`highlight_power`");
        } else {
            self.values([
                ("highlight_power", tone.highlight_power),
                ("estimator_radius", image.estimator.radius),
                ("estimator_minimum", image.estimator.minimum),
                ("estimator_curve", image.estimator.curve),
            ]);
        }
        self.lose(!file.flame.palette_alpha.is_empty(), "the palette's alpha");
        self.lose(tone.curves.is_some(), "colour curves");
        self.lose(file.flame.solid.is_some(), "a solid's lights and materials");
        self.lose(file.flame.background.is_some(), "the background's maps");
        self.lose(file.flame.camera.is_some_and(|camera| camera.fog > 0.0), "fog");
        let gradient = tone.background.as_ref().and_then(|background| background.gradient);
        match gradient.filter(|_| self.dialect == Dialect::JWildfire) {
            Some(colors) => {
                self.word("background_type", "GRADIENT_2X2_C");
                for (part, color) in ["ul", "ur", "ll", "lr", "cc"].into_iter().zip(colors) {
                    self.numbers(
                        &format!("background_{part}"),
                        &((color.as_dvec3() * 1e4).round() / 1e4).to_array(),
                    );
                }
            }
            None => self.lose(gradient.is_some(), "the background's gradient"),
        }
        self.lose(
            image.kernel != FilterKernel::Gaussian && self.dialect != Dialect::JWildfire,
            "the filter's kernel",
        );
        self.lose(image.exposed_span.is_some(), "`exposed_span`");
    }

    fn jwildfire_tone(&mut self, brightness: f64, layers: f64) {
        let (image, tone) = (&self.file.image, &self.file.tone);
        let copies = self.point_symmetry().unwrap_or(1.0);
        let passes = layers * if copies > 1.0 { copies + 1.0 } else { 1.0 };
        let oversample = f64::from(self.file.style.antialias);
        let contrast = image.contrast * passes / oversample;
        let [red, green, blue] = (tone.color_gain * WHITE_LEVEL[1] / WHITE_LEVEL[0]).to_array();
        self.word(
            "filter_kernel",
            &self.file.image.kernel.to_string().to_uppercase().replace('-', "_"),
        );
        self.values([
            ("brightness", brightness * copies / (JWILDFIRE_GAIN * passes)),
            ("quality", self.file.quality / passes),
            ("contrast", contrast),
            (
                "low_density_brightness",
                image.glow * contrast * brightness.max(1e-3) * FLAM3_GAIN / (oversample * passes),
            ),
            ("antialias_amount", image.jitter.x),
            ("antialias_radius", image.jitter.y),
            ("white_level", WHITE_LEVEL[1]),
            ("balancing_red", red),
            ("balancing_green", green),
            ("balancing_blue", blue),
            ("fg_opacity", 1.0 + (1.25 * (1.0 - tone.alpha_gain)).max(-1.57).tan() / 3.0),
            ("saturation", tone.saturation),
        ]);
    }

    fn camera(&mut self, camera: FlameCamera) {
        let sense = if self.file.flame.flip { 1.0 } else { -1.0 };
        let blurs = camera.depth_of_field != 0.0;
        self.values([
            ("cam_pitch", sense * camera.pitch),
            ("cam_yaw", sense * camera.yaw),
            ("cam_dof", camera.depth_of_field),
        ]);
        if self.dialect != Dialect::JWildfire {
            self.values([("cam_perspective", camera.perspective), ("cam_zpos", camera.elevation)]);
            let focused = blurs && (camera.focus != Focus::Plane || camera.focus_point.z != 0.0);
            self.lose(
                camera.bank != 0.0 || camera.shift != DVec3::ZERO || focused,
                "the camera's bank, shift and focus",
            );
            self.foreign.extend((self.dialect == Dialect::Flam3).then(|| "the camera".into()));
            return;
        }
        let (turn, depth) = self.turn_and_depth();
        let [shift, focus] = [camera.shift, camera.focus_point]
            .map(|point| turn.rotate(DVec2::new(point.x, sense * point.y)).extend(point.z));
        self.values([
            ("cam_roll", camera.bank),
            ("cam_persp", camera.perspective * depth),
            ("cam_pos_x", shift.x),
            ("cam_pos_y", shift.y),
            ("cam_pos_z", depth - 1.0),
            ("cam_zpos", focus.z),
            ("new_dof", (camera.focus == Focus::Point).into()),
            ("cam_xfocus", focus.x),
            ("cam_yfocus", focus.y),
            ("cam_zfocus", focus.z),
            ("cam_dof_area", camera.focus_radius),
            ("cam_dof_exponent", camera.focus_exponent),
        ]);
        self.lose(camera.elevation != 0.0, "the camera's elevation");
        self.lose(blurs && camera.focus == Focus::Plane, "the blur in front of the plane of focus");
    }

    /// Writes the symmetry about a point that each layer ends in, if there is one. Returns its order.
    fn point_symmetry(&mut self) -> Option<f64> {
        let [x, y, order] =
            self.file.flame.finals.last().and_then(|last| self.as_post_symmetry(last))?;
        self.word("post_symmetry_type", "POINT");
        self.values([
            ("post_symmetry_order", order),
            ("post_symmetry_centre_x", x),
            ("post_symmetry_centre_y", y),
        ]);
        Some(order)
    }
}
