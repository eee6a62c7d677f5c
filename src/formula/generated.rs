//! What the shaders that run a compiled formula have in common.

use crate::histogram::walks::words;
use crate::spec::program::Program;

/// The constants of some programs, as a table and as the WGSL that reads it into registers.
#[derive(Default)]
pub(super) struct Constants(Vec<f64>);

impl Constants {
    /// The statements of `program` and the names of its outputs. Its constants are added to these.
    pub fn wgsl(&mut self, program: &Program, inputs: &[&str]) -> (String, Vec<String>) {
        let first = self.0.len();
        self.0.extend(&program.constants);
        program.code.wgsl(inputs, |index| {
            format!("constants_{}[{}]", (first + index) / 4, (first + index) % 4)
        })
    }

    pub fn table(&self) -> Vec<[u32; 4]> {
        self.0
            .chunks(4)
            .map(|chunk| words(std::array::from_fn(|at| chunk.get(at).copied().unwrap_or(0.0))))
            .collect()
    }

    /// The registers, and `load_constants(table)`, which reads them from the vector `first` on.
    pub fn loader(&self, first: usize) -> String {
        let vectors = || 0..self.0.len().div_ceil(4);
        let registers: String =
            vectors().map(|at| format!("var<private> constants_{at}: vec4f;\n")).collect();
        let loads: String = vectors()
            .map(|at| format!("    constants_{at} = floats(table, {}u);\n", first + at))
            .collect();
        format!("{registers}fn load_constants(table: texture_2d<u32>) {{\n{loads}}}\n")
    }
}
