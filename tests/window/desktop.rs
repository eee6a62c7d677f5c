//! A display for one test.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use frond::Scene;
use frond::image::{Rgba, RgbaImage};

use crate::common::picture_difference;

/// Two windows on a software adapter would slow each other until clicks count as drags.
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

/// A display of its own with frond on it, in a folder of its own.
pub struct Desktop {
    folder: tempfile::TempDir,
    display: String,
    server: Child,
    pub frond: Option<Child>,
    _turn: MutexGuard<'static, ()>,
}

impl Desktop {
    pub fn new() -> Self {
        let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
        let folder = tempfile::tempdir().unwrap();
        let mut server = Command::new("Xvfb");
        server
            .args(["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x720x24", "-fbdir"])
            .arg(folder.path());
        let mut server = server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut number = String::new();
        BufReader::new(server.stdout.take().unwrap()).read_line(&mut number).unwrap();
        Self { folder, display: format!(":{}", number.trim()), server, frond: None, _turn }
    }

    pub fn command(&self, program: &str, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments.split(' '))
            .current_dir(self.folder.path())
            .env("DISPLAY", &self.display)
            .env_remove("WAYLAND_DISPLAY");
        command
    }

    pub fn view(&mut self, arguments: &str, scale: &str) {
        self.frond = Some(
            self.command(env!("CARGO_BIN_EXE_frond"), &format!("view {arguments}"))
                .env("WINIT_X11_SCALE_FACTOR", scale)
                .env("XDG_STATE_HOME", self.file("state"))
                // So the system has no file dialog, unless a test puts a `zenity` in the folder.
                .env("DBUS_SESSION_BUS_ADDRESS", "disabled:")
                .env("PATH", self.folder.path())
                .spawn()
                .unwrap(),
        );
        self.xdo("search --sync --onlyvisible --name frond windowfocus --sync mousemove 5 715");
    }

    pub fn xdo(&self, arguments: &str) {
        assert!(self.command("xdotool", arguments).status().unwrap().success(), "{arguments}");
    }

    pub fn click(&self, x: u32, y: u32) {
        self.xdo(&format!("mousemove {x} {y} sleep 0.4 click 1 sleep 0.5"));
    }

    pub fn drag(&self, [x, y]: [u32; 2], [to_x, to_y]: [u32; 2]) {
        let half = format!("{} {}", (x + to_x) / 2, (y + to_y) / 2);
        self.xdo(&format!("mousemove {x} {y} sleep 0.4 mousedown 1 sleep 0.4 mousemove {half} sleep 0.4 mousemove {to_x} {to_y} sleep 0.4 mouseup 1 sleep 0.4"));
    }

    /// Types into the box at this place, and presses Enter.
    pub fn fill(&self, x: u32, y: u32, text: &str) {
        self.click(x, y);
        self.xdo(&format!("key ctrl+a sleep 0.2 type {text}"));
        self.xdo("sleep 0.3 key Return sleep 0.5");
    }

    /// Saves the open file `name` until its scene is `right`.
    pub fn saved(&self, name: &str, what: &str, right: impl Fn(&Scene) -> bool) -> Scene {
        self.until(what, |_| {
            self.xdo("key ctrl+s sleep 0.3");
            Scene::open(self.file(name)).is_ok_and(|scene| right(&scene))
        });
        Scene::open(self.file(name)).unwrap()
    }

    /// Whether more than a background shows in the square around a point of the screen.
    pub fn shows_picture(&self, x: u32, y: u32) -> bool {
        let canvas = self.canvas();
        let square =
            frond::image::imageops::crop_imm(&canvas, x - 330, y - 50, 100, 100).to_image();
        square.pixels().filter(|p| p.0[..3].iter().any(|&own| own > 40)).count() > 200
    }

    pub fn kill(&mut self) {
        let mut frond = self.frond.take().unwrap();
        frond.kill().and_then(|()| frond.wait()).unwrap();
    }

    /// From the server's own file.
    fn screen(&self) -> RgbaImage {
        let bytes = std::fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let pixels = bytes[bytes.len() - 4 * 1280 * 720..].chunks(4);
        RgbaImage::from_raw(1280, 720, pixels.flat_map(|p| [p[2], p[1], p[0], 255]).collect())
            .unwrap()
    }

    /// The picture's part of the screen.
    pub fn canvas(&self) -> RgbaImage {
        frond::image::imageops::crop_imm(&self.screen(), 280, 0, 1000, 690).to_image()
    }

    /// The screen's pixels of this colour.
    pub fn count(&self, color: [u8; 3]) -> usize {
        self.screen().pixels().filter(|p| p.0[..3] == color).count()
    }

    /// Waits until `done`; the time limit only keeps a failure from hanging.
    pub fn until(&self, what: &str, mut done: impl FnMut(&Self) -> bool) {
        let start = Instant::now();
        while !done(self) {
            if start.elapsed() > Duration::from_secs(60) {
                let shot = format!("{}/{what}.png", env!("CARGO_TARGET_TMPDIR"));
                self.screen().save(&shot).unwrap();
                panic!("never: {what}; see {shot}");
            }
            std::thread::sleep(Duration::from_millis(150));
        }
    }

    /// The share of the canvas in which `channel` clearly outweighs the other two.
    pub fn share(&self, channel: usize) -> f64 {
        let strong = |p: &&Rgba<u8>| {
            (0..3).all(|other| other == channel || p[channel] > p[other].saturating_add(40))
        };
        self.canvas().pixels().filter(strong).count() as f64 / 690_000.0
    }

    pub fn file(&self, name: &str) -> std::path::PathBuf {
        self.folder.path().join(name)
    }

    /// Answers the file dialog that `key` opens.
    pub fn choose_file(&self, key: &str, name: &str) {
        let before = self.canvas();
        self.xdo(&format!("key {key}"));
        self.until("the dialog opens", |desktop| {
            picture_difference(&desktop.canvas(), &before) > 3.0
        });
        self.xdo(&format!("sleep 0.5 type {name}"));
        self.xdo("key Return");
    }

    pub fn exits_cleanly(&mut self) {
        let mut frond = self.frond.take().unwrap();
        self.until("frond exits", |_| frond.try_wait().unwrap().is_some());
        assert!(frond.wait().unwrap().success());
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        for child in self.frond.iter_mut().chain([&mut self.server]) {
            let _ = child.kill().and_then(|()| child.wait());
        }
    }
}
