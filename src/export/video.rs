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

/// Players want the colours of HD video.
const COLORS: &str = "scale=out_color_matrix=bt709,format=yuv420p";

pub(crate) fn check(path: &Path) -> Result<()> {
    let found = Command::new("ffmpeg").arg("-version").stdin(Stdio::null()).output();
    let missing =
        "video needs `ffmpeg`, which was not found; install it, or write a .gif or frames/%04d.png";
    found.map(drop).map_err(|_| Error::output(path, missing))
}

/// The frames must be opaque, and of `size`. Returns a note if that had to grow.
pub(crate) fn write(
    files: &[PathBuf],
    size: [u32; 2],
    fps: f64,
    codec: &[&str],
    path: &Path,
    stops: &dyn Fn() -> bool,
) -> Result<Option<String>> {
    let [right, bottom] = size.map(|side| if codec == MP4 { side % 2 } else { 0 });
    let (width, height) = (size[0] + right, size[1] + bottom);
    let filter = match right + bottom {
        0 => COLORS.into(),
        _ => format!(
            "format=gbrp,pad={width}:{height},fillborders=right={right}:bottom={bottom}:mode=smear,{COLORS}"
        ),
    };
    let output = Output::create(path)?;
    let error_mapper = output.error_mapper();
    // The prefix keeps any name from being taken for an option or a protocol.
    let mut target = std::ffi::OsString::from("file:");
    target.push(output.temporary_path());
    let mut complaints = tempfile::tempfile().map_err(&error_mapper)?;
    let mut ffmpeg = Command::new("ffmpeg")
        .args([
            "-y",
            "-xerror",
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
            &filter,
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
        .take_while(|_| !stops())
        .try_for_each(|file| std::io::copy(&mut File::open(file)?, &mut input).map(drop));
    drop(input);
    let succeeded = ffmpeg.wait().map_err(&error_mapper)?.success();
    if stops() {
        return Err(Error::stopped());
    }
    let mut text = Vec::new();
    let _ = complaints.rewind().and_then(|()| complaints.take(600).read_to_end(&mut text));
    let text = String::from_utf8_lossy(&text);
    // ffmpeg may skip a frame, log an error and still succeed. Only the system's loader warns harmlessly.
    if !succeeded || text.lines().any(|line| !line.trim().is_empty() && !line.contains(".so")) {
        return Err(output.error(format!(
            "ffmpeg failed, and the frames are kept for another try: {}",
            text.trim()
        )));
    }
    fed.map_err(error_mapper)?;
    output.commit()?;
    Ok((right + bottom > 0).then(|| {
        format!(
            "an MP4 has even sides, so the picture's edge is repeated to make it {width}x{height}"
        )
    }))
}
