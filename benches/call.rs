//! For `benches/python.py`: the median seconds of a call of `values` on a device that is open.
//!
//! `cargo bench --bench call -- SCENE SIDE FIELD CALLS`

use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|own| own != "--bench").collect();
    let [name, side, field, calls] = &arguments[..] else {
        eprintln!("this is a part of `scripts/bench python`");
        return Ok(());
    };
    let (gpu, mut scene) = (frond::Gpu::new()?, frond::Scene::builtin(name)?);
    scene.set_all([("size", &format!("{side}x{side}")), ("field", field)])?;
    let mut times = Vec::new();
    for _ in 0..calls.parse()? {
        let start = Instant::now();
        frond::values(&gpu, &scene)?;
        times.push(start.elapsed());
    }
    times.sort();
    println!("{}", times[times.len() / 2].as_secs_f64());
    Ok(())
}
