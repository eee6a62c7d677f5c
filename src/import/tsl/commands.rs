//! TSL's commands of interpretation (Hepting §6.1.3), as keys of a scene.

use super::{Reader, Term, list, string, toml};
use crate::error::{Place, Result, unknown};
use crate::import::palette;

const COMMANDS: &[&str] = &[
    "xform",
    "scale",
    "rotate",
    "translate",
    "matrix",
    "probability",
    "accept",
    "produce",
    "type",
    "control",
    "final",
    "gridsize",
    "infinity",
    "initial",
    "levels",
    "metric",
    "mode",
    "points",
    "precision",
    "radius",
    "start",
    "traversal",
    "window",
    "aspect",
    "eye",
    "farplane",
    "fovy",
    "nearplane",
    "twist",
    "vrp",
    "basecolour",
    "ignore",
    "pointsize",
    "render",
    "setcolour",
];

/// Stands for the size of a pixel until all commands are read.
const PIXEL: &str = "pixel";

fn point(terms: &[Term]) -> String {
    list(terms.iter().map(|term| toml(&term.0)))
}

fn colors(terms: &[Term]) -> Vec<[u8; 3]> {
    terms
        .as_chunks()
        .0
        .iter()
        .map(|color: &[Term; 3]| color.each_ref().map(|channel| channel.1 as u8))
        .collect()
}

impl Reader {
    fn set(&mut self, table: &'static str, key: &'static str, value: String) {
        self.keys.insert((table, key), value);
    }

    fn number(&mut self, command: &Place) -> Result<String> {
        Ok(toml(&self.terms(command, &[1])?[0].0))
    }

    pub(super) fn command(&mut self, command: &Place) -> Result<()> {
        let (table, key, value) = match command.text() {
            "type" => {
                let kind = self.one_of(command, &["attractor", "distance", "disks", "escape"])?;
                self.in_space |= self.word(&["2D", "3D"]) == Some("3D");
                if kind == "attractor" {
                    return Ok(());
                }
                ("render", "field", string(kind))
            }
            "control" => {
                ("", "control", (self.one_of(command, &["on", "off"])? == "on").to_string())
            }
            "final" => {
                ("", "show", self.one_of(command, &["state"]).and_then(|_| self.states(command))?)
            }
            "initial" => {
                self.one_of(command, &["state"])?;
                self.initial = Some((command.clone(), self.terms(command, &[1])?[0].1));
                return Ok(());
            }
            "gridsize" | "aspect" => {
                let sides = self.terms(command, &[2])?;
                let scale = if command.text() == "aspect" {
                    1024.0 / sides[0].1.max(sides[1].1)
                } else {
                    1.0
                };
                self.grid = Some([0, 1].map(|axis| (sides[axis].1 * scale).round()));
                return Ok(());
            }
            "window" => {
                self.window = self
                    .terms(command, &[4])?
                    .try_into()
                    .ok()
                    .filter(|ends: &[Term; 4]| ends[0].1 < ends[1].1 && ends[2].1 < ends[3].1);
                return self.window.as_ref().map(drop).ok_or_else(|| {
                    command.error("a window is xmin xmax ymin ymax, each pair rising")
                });
            }
            "infinity" => {
                let terms =
                    self.one_of(command, &["circle"]).and_then(|_| self.terms(command, &[1, 3]))?;
                if terms.len() == 3 {
                    self.set("escape", "center", point(&terms[1..]));
                }
                ("escape", "radius", toml(&terms[0].0))
            }
            "metric" => (
                "render",
                "metric",
                string(self.one_of(command, &["euclidean", "manhattan", "chebyshev"])?),
            ),
            "mode" => return self.mode(command),
            "levels" => ("levels", "level", self.number(command)?),
            "points" => ("points", "count", self.number(command)?),
            "ignore" => ("points", "ignore", self.number(command)?),
            "start" => ("points", "start", point(&self.terms(command, &[2, 3])?)),
            "precision" => {
                let pixel = self.word(&["pixel"]).is_some();
                let terms = self.terms(command, if pixel { &[0, 1] } else { &[1, 2] })?;
                // The cut always goes as deep as the precision needs.
                self.idle.extend(
                    (terms.len() > usize::from(!pixel)).then(|| "the levels of `precision`".into()),
                );
                ("render", "precision", if pixel { PIXEL.into() } else { toml(&terms[0].0) })
            }
            "pointsize" if self.word(&["pixel"]).is_some() => return Ok(()),
            "pointsize" => ("geometry", "pointsize", self.number(command)?),
            "traversal" => {
                let way = self.word(&["recursive", "iterative"]).unwrap_or("recursive");
                (
                    "disks",
                    "traversal",
                    string(&format!(
                        "{way}-{}",
                        self.word(&["spiral", "scanline"]).unwrap_or("spiral")
                    )),
                )
            }
            "radius" => {
                let radii = self.one_of(command, &["linear", "exponential"])?;
                let share =
                    self.terms(command, &[0, 1])?.pop().map_or("1".into(), |share| toml(&share.0));
                self.set("disks", "share", share);
                ("disks", "radii", string(radii))
            }
            "eye" | "vrp" => {
                self.set("camera", "up", "[0, 1, 0]".into());
                self.keys.entry(("camera", "fov")).or_insert("25".into());
                (
                    "camera",
                    if command.text() == "eye" { "eye" } else { "target" },
                    point(&self.terms(command, &[3])?),
                )
            }
            "fovy" => ("camera", "fov", self.number(command)?),
            "twist" => ("view", "rotate", self.number(command)?),
            "render" | "basecolour" | "setcolour" | "basecolor" | "setcolor" => {
                return self.color(command);
            }
            "farplane" | "nearplane" => {
                self.number(command)?;
                self.idle.push(command.text().into());
                return Ok(());
            }
            other => {
                return Err(command.error(unknown("command", other, COMMANDS.iter().copied())));
            }
        };
        self.set(table, key, value);
        Ok(())
    }

    fn mode(&mut self, command: &Place) -> Result<()> {
        match self.one_of(
            command,
            &["enumeration", "stochastic", "adaptive", "basic", "subset", "coherence", "grid"],
        )? {
            "enumeration" => {
                self.set("render", "method", string("levels"));
                self.keys.entry(("levels", "level")).or_insert("6".into());
            }
            "stochastic" => self.set("render", "method", string("points")),
            "adaptive" => {}
            mode => self.idle.push(format!("mode {mode}")),
        }
        while self.word(&["breadth", "depth", "premult", "postmult"]).is_some()
            || self.term()?.is_some()
        {}
        self.word(&["discrete", "continuous"])
            .into_iter()
            .for_each(|kind| self.set("escape", "kind", string(kind)));
        Ok(())
    }

    fn color(&mut self, command: &Place) -> Result<()> {
        let single =
            |color: &[u8; 3]| palette::list(&[*color]).trim_matches(['[', ']']).to_string();
        if command.text() == "render" {
            let kind = self
                .one_of(command, &["constant", "depthcue", "index", "state", "size", "measure"])?;
            self.set("style", "color", string(if kind == "depthcue" { "depth" } else { kind }));
            let count =
                self.terms(command, &[0, 1])?.pop().map_or("1".into(), |count| toml(&count.0));
            self.keys.extend((kind == "index").then_some((("style", "indices"), count)));
        } else if command.text().starts_with("base") {
            match colors(&self.terms(command, &[1, 4])?[1..]).first() {
                Some(color) => self.set("style", "background", single(color)),
                None => self.idle.push("basecolour".into()),
            }
        } else {
            let ramp = self.word(&["ramp"]).is_some();
            let terms = self.terms(command, if ramp { &[0, 1, 6, 7] } else { &[] })?;
            if !ramp && !terms.len().is_multiple_of(3) {
                return Err(command.error("each colour takes three numbers"));
            }
            let stops = Some(colors(&terms))
                .filter(|stops| !stops.is_empty())
                .unwrap_or(vec![[0; 3], [255; 3]]);
            self.keys.extend((!ramp).then(|| (("style", "ink"), single(&stops[0]))));
            self.set("style", "palette", palette::list(&stops));
        }
        Ok(())
    }

    /// Gives the commands whose meaning depends on the type and the mode their keys, and Hepting's defaults.
    pub(super) fn interpret(&mut self) {
        let is = |key, name| self.keys.get(&("render", key)) == Some(&string(name));
        let (disks, escape, enumerated) =
            (is("field", "disks"), is("field", "escape"), is("method", "levels"));
        let adaptive =
            ["field", "method"].iter().all(|&key| !self.keys.contains_key(&("render", key)));
        let precision = self.keys.remove(&("render", "precision"));
        if let Some(size) = precision.clone().filter(|size| size != PIXEL) {
            self.set("render", "precision", size);
        }
        let sized = self.keys.contains_key(&("geometry", "pointsize"));
        if adaptive
            && !self.in_space
            && (precision.is_some() || sized || self.keys.contains_key(&("render", "metric")))
        {
            self.set("render", "method", string("geometry"));
            let marks = match precision.as_deref() {
                Some(PIXEL) if !sized => "pixels",
                Some(_) if !sized && !self.keys.contains_key(&("render", "metric")) => "points",
                _ => "disks",
            };
            self.set("geometry", "marks", string(marks));
        }
        if disks {
            self.keys.entry(("disks", "traversal")).or_insert(string("recursive-spiral"));
            self.keys.entry(("disks", "share")).or_insert("1".into());
        }
        if escape && let Some(levels) = self.keys.remove(&("levels", "level")) {
            self.set("escape", "depth", levels);
        }
        if enumerated && let Some(start) = self.keys.remove(&("points", "start")) {
            self.set("levels", "shape", format!("[{start}]"));
        }
        // The adaptive cut starts on the attractor, which is where any start leads within its precision.
        if adaptive && self.keys.remove(&("points", "start")).is_some() {
            self.idle.push("start".into());
        }
    }

    /// Turns the window and the grid into a view that holds all of the window.
    pub(super) fn frame_window(&mut self) {
        let sides = self
            .window
            .as_ref()
            .map(|[left, right, bottom, top]| [right.1 - left.1, top.1 - bottom.1]);
        let size = self.grid.or(sides.map(|sides| {
            sides.map(|side| (1024.0 * side / sides[0].max(sides[1])).round().max(1.0))
        }));
        size.into_iter()
            .for_each(|[width, height]| self.set("render", "size", format!("[{width}, {height}]")));
        if let (Some([left, right, bottom, top]), Some(sides), Some(size)) =
            (self.window.take(), sides, size)
        {
            let number = |value: f64| crate::import::draft::Number::rounded(value).toml;
            self.set(
                "view",
                "center",
                list([number((left.1 + right.1) / 2.0), number((bottom.1 + top.1) / 2.0)]),
            );
            self.set("view", "span", number(sides[1].max(sides[0] * size[1] / size[0].max(1.0))));
        }
    }
}
