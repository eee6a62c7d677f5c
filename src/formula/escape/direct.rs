//! The kernel that follows any formula in world coordinates.

use super::Kernel;
use crate::formula::generated::Constants;
use crate::gpu::Gpu;
use crate::gpu::Shader;
use crate::gpu::shader::{Generated, shader, shader_enum};
use crate::spec::escape_formula::{EscapeFormula, Stop};

/// How an orbit ends.
#[derive(Clone, Copy)]
enum Ending {
    /// Far out, where it grows by a power.
    Power,
    /// Beyond the escape radius.
    Radius,
    Convergence,
}
shader_enum!(Ending { Power = POWER, Radius = RADIUS, Convergence = CONVERGENCE });

shader! {
    struct DirectShader("formula/direct") {
        functions: Generated,
        ending: Ending,
        holomorphic: bool,
        critical: bool,
        addressed: bool,
    }
}

/// The shader and its table. It is `addressed` if it is to colour a Julia set as its measure does.
pub(super) fn shader(formula: &EscapeFormula, addressed: bool) -> (Shader, Vec<[u32; 4]>) {
    let mut constants = Constants::default();
    let inputs = [
        "z.x",
        "z.y",
        "pixel.x",
        "pixel.y",
        "slopes.x",
        "slopes.y",
        "slopes.z",
        "slopes.w",
        "setup.pixel",
    ];
    let [first, next] = [&formula.start, &formula.step].map(|program| {
        let (body, outputs) = constants.wgsl(program, &inputs);
        let stretch = outputs.get(6).map_or("1.0", String::as_str);
        format!(
            "{body}    return Jet(vec2f({}), vec4f({}), {stretch});\n",
            outputs[..2].join(", "),
            outputs[2..6].join(", ")
        )
    });
    let functions = format!(
        "{}fn first_point(pixel: vec2f) -> Jet {{\n{first}}}\nfn next_point(z: vec2f, pixel: vec2f, slopes: vec4f) -> Jet {{\n{next}}}\n",
        constants.loader(0)
    );
    let shader = DirectShader {
        functions: Generated(functions),
        ending: match (formula.stop, formula.degree) {
            (Stop::Converge, _) => Ending::Convergence,
            (_, Some(_)) => Ending::Power,
            (_, None) => Ending::Radius,
        },
        holomorphic: formula.is_holomorphic,
        critical: crate::formula::deep::follows_the_critical_orbit(formula),
        addressed,
    };
    (shader.build(), constants.table())
}

pub(super) fn kernel(gpu: &Gpu, formula: &EscapeFormula, addressed: bool) -> Kernel {
    let (shader, table) = shader(formula, addressed);
    Kernel {
        shader,
        tables: vec![gpu.table(&table)],
        cost: (formula.step.code.cost() as u32 / 2).max(1),
    }
}
