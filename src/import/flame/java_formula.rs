//! The formulas of JWildfire's plots, which are expressions of Java, as those of a scene.
//!
//! Only arithmetic and the listed functions are read, so a formula can run no code.

use crate::error::quoted;

const MAX_DEPTH: usize = 60;
const MAX_LENGTH: usize = 20_000;
/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 6] =
    [&["||"], &["&&"], &["==", "!="], &["<=", ">=", "<", ">"], &["+", "-"], &["*", "/", "%"]];
/// Those that a scene has under the same name.
const FUNCTIONS: [&str; 22] = [
    "sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh", "exp", "log",
    "log10", "sqrt", "cbrt", "pow", "abs", "floor", "ceil", "min", "max", "sign",
];

/// An expression of a scene, and whether Java takes it for an integer.
type Typed = (String, bool);

struct Parser<'a> {
    rest: &'a str,
    /// Each name that it may use, and what stands for that.
    names: &'a [(&'a str, String)],
    depth: usize,
}

/// `formula` as an expression of a scene, or why it is none.
pub(super) fn translate(formula: &str, names: &[(&str, String)]) -> Result<String, String> {
    let mut parser = Parser { rest: formula, names, depth: 0 };
    let (text, _) = parser.conditional()?;
    match parser.rest.trim_matches([';', ' ', '\n', '\r', '\t']) {
        "" => Ok(text),
        _ => Err(parser.unexpected()),
    }
}

/// `x` rounded towards 0.
fn truncated(x: &str) -> String {
    format!("(sign({x})*floor(abs({x})))")
}

/// The remainder with the sign of `x`.
fn remainder(x: &str, step: &str) -> String {
    format!("(sign({x})*mod(abs({x}), abs({step})))")
}

impl Parser<'_> {
    fn unexpected(&self) -> String {
        match self.rest.trim() {
            "" => "it ends too soon".into(),
            rest => format!(
                "frond cannot read it from {}",
                quoted(&rest.chars().take(20).collect::<String>())
            ),
        }
    }

    fn take(&mut self, sign: &str) -> bool {
        self.rest.trim_start().strip_prefix(sign).inspect(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, sign: &str) -> Result<(), String> {
        if self.take(sign) { Ok(()) } else { Err(self.unexpected()) }
    }

    /// What `read` gives, one level deeper.
    fn nested(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<Typed, String>,
    ) -> Result<Typed, String> {
        self.depth += 1;
        let found =
            if self.depth > MAX_DEPTH { Err("it is nested too deeply".into()) } else { read(self) };
        self.depth -= 1;
        found
    }

    fn conditional(&mut self) -> Result<Typed, String> {
        let condition = self.binary(0)?;
        if !self.take("?") {
            return Ok(condition);
        }
        let yes = self.nested(Self::conditional)?;
        self.expect(":")?;
        let no = self.nested(Self::conditional)?;
        Ok((format!("if({}, {}, {})", condition.0, yes.0, no.0), yes.1 && no.1))
    }

    /// Both languages bind their operators alike, so most are copied without brackets.
    fn binary(&mut self, level: usize) -> Result<Typed, String> {
        let Some(operators) = OPERATORS.get(level) else { return self.unary() };
        let (mut text, mut is_integer) = self.binary(level + 1)?;
        while let Some(&operator) = operators.iter().find(|operator| self.take(operator)) {
            let (other, both) =
                self.binary(level + 1).map(|(other, own)| (other, own && is_integer))?;
            text = match operator {
                "%" => remainder(&text, &other),
                "/" if both => truncated(&format!("{text}/{other}")),
                _ => format!("{text} {operator} {other}"),
            };
            is_integer = both;
            if text.len() > MAX_LENGTH {
                return Err("it is too long".into());
            }
        }
        Ok((text, is_integer))
    }

    fn unary(&mut self) -> Result<Typed, String> {
        if let Some(sign) = ["-", "+", "!"].into_iter().find(|sign| self.take(sign)) {
            let (text, is_integer) = self.nested(Self::unary)?;
            return Ok((format!("({}{text})", sign.trim_matches('+')), is_integer));
        }
        if self.take("(") {
            if self.take("double)") {
                return Ok((self.nested(Self::unary)?.0, false));
            } else if self.take("int)") {
                return Ok((truncated(&self.nested(Self::unary)?.0), true));
            }
            let (text, is_integer) = self.nested(Self::conditional)?;
            return self.expect(")").map(|()| (format!("({text})"), is_integer));
        }
        self.operand()
    }

    fn operand(&mut self) -> Result<Typed, String> {
        let rest = self.rest.trim_start();
        let is_number = rest.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let goes_on = |&(at, c): &(usize, char)| {
            c.is_ascii_alphanumeric()
                || "_.".contains(c)
                || is_number && "+-".contains(c) && rest[..at].ends_with(['e', 'E'])
        };
        let (word, after) = rest.split_at(rest.char_indices().take_while(goes_on).count());
        if is_number {
            let value = word
                .trim_end_matches(['d', 'D', 'f', 'F'])
                .parse()
                .ok()
                .filter(|x: &f64| x.is_finite());
            let value: f64 = value.ok_or_else(|| self.unexpected())?;
            self.rest = after;
            return Ok((format!("{value:?}"), word.bytes().all(|c| c.is_ascii_digit())));
        } else if word.is_empty() {
            return Err(self.unexpected());
        }
        self.rest = after;
        let name = word.trim_start_matches("MathLib.").trim_start_matches("Math.");
        if self.take("(") {
            return self.call(name).map(|text| (text, false));
        }
        let constants = [
            ("pi", "pi"),
            ("PI", "pi"),
            ("M_PI", "pi"),
            ("M_2PI", "tau"),
            ("M_E", "e"),
            ("E", "e"),
        ];
        let mut known =
            self.names.iter().map(|(name, text)| (*name, text.as_str())).chain(constants);
        let found = known.find(|(own, _)| *own == name).map(|(_, text)| (text.into(), false));
        found.ok_or_else(|| format!("it has the unknown name {}", quoted(word)))
    }

    /// After the opening bracket.
    fn call(&mut self, name: &str) -> Result<String, String> {
        let mut arguments = vec![self.nested(Self::conditional)?.0];
        while self.take(",") {
            arguments.push(self.nested(Self::conditional)?.0);
        }
        self.expect(")")?;
        Ok(match (name, &arguments[..]) {
            ("fabs", [x]) => format!("abs({x})"),
            ("sqr", [x]) => format!("pow({x}, 2)"),
            ("trunc", [x]) => truncated(x),
            ("round" | "rint", [x]) => format!("floor({x} + 0.5)"),
            ("frac", [x]) => remainder(x, "1"),
            ("fmod", [x, step]) => remainder(x, step),
            _ if FUNCTIONS.contains(&name) => format!("{name}({})", arguments.join(", ")),
            _ => return Err(format!("it has the unknown function {}", quoted(name))),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::translate;
    use crate::document::Scene;

    #[test]
    fn formulas_have_the_values_that_java_gives() {
        let names = [("x", "(0-2.5)".to_string())];
        for (formula, value) in [
            ("1/2 + 7/2*2 + 1/2.", 6.5),
            ("-7/2 - -1e-1", -2.9),
            ("x % 2 + 2*7 % 4", 1.5),
            ("x>0 ? 1 : x<-2 && !(x==0) ? sqr(x+1) : 3;", 2.25),
            ("fabs(x)*(int)x + (double)1/4 + Math.cos(pi)", -5.75),
        ] {
            let text = translate(formula, &names).unwrap();
            let scene =
                Scene::from_toml(&format!("[[map]]\nscale = 0.5\ncolor = \"{text}\"")).unwrap();
            assert!(
                (scene.flame().unwrap().maps[0].color - value).abs() < 1e-12,
                "{formula}: {text}"
            );
        }
    }

    #[test]
    fn code_is_refused() {
        let deep = "(".repeat(10_000);
        for formula in [
            "1; System.exit(0)",
            "new Object()",
            "Runtime.getRuntime(1)",
            "1 +",
            "é",
            &deep,
            &"1%".repeat(99),
        ] {
            assert!(translate(formula, &[]).is_err(), "{formula}");
        }
    }
}
