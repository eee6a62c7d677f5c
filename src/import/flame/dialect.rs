//! Which program wrote a flame.

use super::Dialect;
use super::xml::Element;

impl Dialect {
    pub(super) fn of(head: &Element) -> Self {
        let version = head.get("version").unwrap_or_default().to_lowercase();
        match version.as_str() {
            _ if version.starts_with("jwildfire")
                || head.name == "jwf-flame"
                || head.has("cam_zoom") =>
            {
                Self::JWildfire
            }
            // FLAM3H writes its files for Fractorium.
            _ if version.starts_with("ember")
                || version.starts_with("flam3h")
                || head.has("flam3h_rip") =>
            {
                Self::Fractorium
            }
            _ if version.starts_with("apophysis") => Self::Apophysis,
            "" if head.has("enable_de") => Self::Apophysis,
            _ => Self::Flam3,
        }
    }

    /// Whether the program that wrote `head` lets a walker go on for ever. JWildfire 5.5 started
    /// one afresh after 10,000 steps, as flam3 does, and JWildfire 7 does not.
    pub(super) fn never_restarts(self, head: &Element) -> bool {
        let version = head
            .get("version")
            .unwrap_or_default()
            .trim_start_matches(|c: char| !c.is_ascii_digit());
        let major = version.split('.').next().and_then(|major| major.parse::<u32>().ok());
        self == Self::JWildfire && major.is_none_or(|major| major >= 6)
    }
}
