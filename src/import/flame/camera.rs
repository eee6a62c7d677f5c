//! A flame's view of the plane, and its camera in space.

use glam::{DVec2, DVec3};

use super::colors::{PALETTE_GAIN, color_text};
use super::{Dialect, Import};
use crate::error::Result;
use crate::import::draft::string;

impl Import<'_> {
    fn vector(&self, keys: [&str; 3]) -> Result<DVec3> {
        let [x, y, z] = keys.map(|key| self.head.value(key, 0.0));
        Ok(DVec3::new(x?, y?, z?))
    }

    /// The factor of the scale that `zoom` stands for.
    pub(super) fn zoom(&self) -> Result<f64> {
        Ok(if self.dialect == Dialect::JWildfire {
            1.0
        } else {
            self.head.value("zoom", 0.0)?.exp2()
        })
    }

    fn perspective(&self) -> Result<f64> {
        // Apophysis once wrote a distance of 1 for a camera without perspective.
        let by_distance = Some(self.head.value("cam_dist", 1.0)?)
            .filter(|&x| x != 1.0 && x != 0.0)
            .map_or(0.0, f64::recip);
        self.head.value("cam_persp", self.head.value("cam_perspective", by_distance)?)
    }

    /// JWildfire's `cam_pos`, and the turn that undoes `rotate`. In space that program turns the flame
    /// about the origin and then moves it, where frond turns the view about its centre.
    fn position(&self) -> Result<(DVec3, DVec2)> {
        if self.dialect != Dialect::JWildfire {
            return Ok((DVec3::ZERO, DVec2::X));
        }
        let position = self.vector(["cam_pos_x", "cam_pos_y", "cam_pos_z"])?;
        let lens = DVec3::new(
            self.perspective()?,
            self.head.value("cam_dof", 0.0)?,
            self.head.value("cam_zdimish", 0.0)?,
        );
        let in_space = [position, lens, self.vector(["cam_pitch", "cam_yaw", "cam_roll"])?]
            != [DVec3::ZERO; 3];
        Ok((
            position,
            DVec2::from_angle(if in_space {
                -self.head.value("rotate", 0.0)?.to_radians()
            } else {
                0.0
            }),
        ))
    }

    pub(super) fn view(&mut self) -> Result<()> {
        let (head, (position, back)) = (self.head, self.position()?);
        let size = head.vector("size")?.unwrap_or([100.0; 2]);
        let scale = head.value("scale", 50.0)? * self.zoom()? * head.value("cam_zoom", 1.0)?;
        if !(scale.is_normal() && scale > 0.0) {
            return Err(head.place_of("scale").error("`scale` must be greater than zero"));
        }
        // JWildfire adds `cam_pos_z` to what it divides by.
        let depth = 1.0 + position.z;
        if depth <= 0.0 {
            return Err(head.place_of("cam_pos_z").error("`cam_pos_z` must be above -1"));
        }
        let center = back.rotate(head.vector("center")?.unwrap_or([0.0; 2]).into()) * depth;
        self.draft.table("[render]");
        self.draft.numbers("size", size);
        self.draft.table("[view]");
        self.draft.numbers("center", [center.x, -center.y]);
        self.draft.number("span", size[1] / scale * depth);
        self.draft.number("rotate", head.value("rotate", -head.value("angle", 0.0)?.to_degrees())?);
        Ok(())
    }

    /// The keys of `[flame]` for z and the camera.
    pub(super) fn camera(&mut self) -> Result<()> {
        let (head, (position, back), jwildfire) =
            (self.head, self.position()?, self.dialect == Dialect::JWildfire);
        let preserves = match self.dialect {
            Dialect::Apophysis | Dialect::Fractorium => true,
            _ => head.value("preserve_z", head.value("new_linear", 0.0)?)? != 0.0,
        };
        if preserves {
            self.draft.key("preserve_z", true);
        }
        let angles = self.vector(["cam_pitch", "cam_yaw", "cam_roll"])?;
        let (perspective, height) =
            (self.perspective()? / (1.0 + position.z), head.value("cam_zpos", 0.0)?);
        let blur = head.value("cam_dof", 0.0)? * head.value("cam_dof_scale", 1.0)?;
        let blur = if self.is_solid()? { 0.0 } else { blur };
        let fog = if jwildfire { head.value("cam_zdimish", 0.0)? } else { 0.0 };
        if fog > 0.0 {
            self.draft.number("fog", fog);
            self.draft.number("fog_start", head.value("cam_zdimdist", 0.0)?);
            self.draft.key(
                "fog_color",
                color_text(
                    DVec3::from(head.vector("cam_zdimcolor")?.unwrap_or_default()) / PALETTE_GAIN,
                ),
            );
        }
        if angles == DVec3::ZERO
            && position == DVec3::ZERO
            && perspective == 0.0
            && blur == 0.0
            && !self.draft.is_verbose
        {
            return Ok(());
        }
        for (key, angle) in ["pitch", "yaw", "bank"].into_iter().zip(angles.to_array()) {
            self.draft.unless(key, angle.to_degrees(), 0.0);
        }
        self.draft.unless("perspective", perspective, 0.0);
        self.draft.unless("depth_of_field", blur, 0.0);
        let unturned = |point: DVec3| back.rotate(point.truncate()).extend(point.z).to_array();
        if !jwildfire {
            self.draft.unless("elevation", height, 0.0);
            self.draft.key("clip", false);
        } else if position != DVec3::ZERO || self.draft.is_verbose {
            self.draft.numbers("shift", unturned(position));
        }
        if jwildfire && blur != 0.0 {
            let around = head.value("new_dof", 0.0)? != 0.0;
            self.draft.key("focus", string(if around { "point" } else { "front" }));
            let point = if around {
                self.vector(["cam_xfocus", "cam_yfocus", "cam_zfocus"])?
            } else {
                DVec3::Z * height
            };
            self.draft.numbers("focus_point", unturned(point));
            if around {
                self.draft.number("focus_radius", head.value("cam_dof_area", 0.5)?.max(0.0));
                self.draft.number(
                    "focus_exponent",
                    head.value("cam_dof_exponent", 2.0)?.clamp(0.01, 100.0),
                );
            }
        }
        Ok(())
    }
}
