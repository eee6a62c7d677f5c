//! MP4 and WebM from finished frames, through `ffmpeg`. It gets a list of arguments, never a shell.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::error::{Error, Result};
use crate::file::Output;

pub(crate) const MP4: &[&str] =
    &["-c:v", "libx264", "-crf", "16", "-movflags", "+faststart", "-f", "mp4"];
pub(crate) const WEBM: &[&str] = &["-c:v", "libvpx-vp9", "-crf", "24", "-b:v", "0", "-f", "webm"];

/// Players want even sides, and the colours of HD video.
const FILTER: &str = "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,format=yuv420p";

pub(crate) fn check(path: &Path) -> Result<()> {
    let found = Command::new("ffmpeg").arg("-version").stdin(Stdio::null()).output();
    let missing =
        "video needs `ffmpeg`, which was not found; install it, or write a .gif or frames/%04d.png";
    found.map(drop).map_err(|_| Error::output(path, missing))
}

pub(crate) fn write(files: &[PathBuf], fps: f64, codec: &[&str], path: &Path) -> Result<()> {
    let output = Output::create(path)?;
    let error_mapper = output.error_mapper();
    // The prefix keeps any name from being taken for an option or a protocol.
    let mut target = std::ffi::OsString::from("file:");
    target.push(output.temporary_path());
    let mut complaints = tempfile::tempfile().map_err(&error_mapper)?;
    let mut ffmpeg = Command::new("ffmpeg")
        .args([
            "-y",
            "-loglevel",
            "error",
            "-f",
            "image2pipe",
            "-c:v",
            "png",
            "-framerate",
            &fps.to_string(),
            "-i",
            "-",
        ])
        .args([
            "-vf",
            FILTER,
            "-colorspace",
            "bt709",
            "-color_primaries",
            "bt709",
            "-color_trc",
            "iec61966-2-1",
        ])
        .args(codec)
        .arg(target)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(complaints.try_clone().map_err(&error_mapper)?)
        .spawn()
        .map_err(&error_mapper)?;
    let mut input = ffmpeg.stdin.take().expect("it was asked for");
    let fed = files
        .iter()
        .try_for_each(|file| std::io::copy(&mut File::open(file)?, &mut input).map(drop));
    drop(input);
    if !ffmpeg.wait().map_err(&error_mapper)?.success() {
        let mut text = String::new();
        let _ = complaints.rewind().and_then(|()| complaints.take(600).read_to_string(&mut text));
        return Err(output.error(format!(
            "ffmpeg failed, and the frames are kept for another try: {}",
            text.trim()
        )));
    }
    fed.map_err(error_mapper)?;
    output.commit()
}
