//! The parser of expressions.

use std::ops::Range;

use dashu_int::IBig;

use super::tree::{Node, Value};
use crate::error::{Error, Result, quoted, unknown};
use crate::spec::expr::{Expr, Step};
use crate::spec::function::{self, Operator};

/// The deepest nesting of brackets, signs and powers.
const MAX_NESTING: usize = 64;
/// The most characters in an expression, and the largest decimal exponent.
pub(crate) const MAX_DIGITS: usize = 100_000;

const COMPARISONS: &[(&str, Operator)] = &[
    ("<=", Operator::LessOrEqual),
    ("≤", Operator::LessOrEqual),
    (">=", Operator::GreaterOrEqual),
    ("≥", Operator::GreaterOrEqual),
    ("==", Operator::Equal),
    ("!=", Operator::NotEqual),
    ("≠", Operator::NotEqual),
    ("<", Operator::Less),
    (">", Operator::Greater),
];

impl Expr {
    pub fn read(node: &Node) -> Result<Self> {
        let (Value::Number(text) | Value::Text(text)) = &node.value else {
            return Err(node.mismatch("a number, or an expression in quotes"));
        };
        if text.len() > MAX_DIGITS {
            return Err(node.place.error(format!("a number has at most {MAX_DIGITS} characters")));
        }
        let start = node.place.text().find(text.as_str());
        let expr = Self { steps: Vec::new(), place: node.place.clone(), start };
        let mut parser = Parser { text, at: 0, depth: 0, expr };
        parser.choice()?;
        match parser.peek() {
            None => Ok(parser.expr),
            Some(')') => Err(parser.error_here("this bracket closes nothing")),
            Some('=') => Err(parser.error_here("a comparison is written `==`")),
            Some(_) => Err(parser.error_here("expected an operator such as + or * here")),
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    expr: Expr,
}

impl<'a> Parser<'a> {
    /// The next character that is not white space.
    fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        self.text[self.at..].chars().next()
    }

    fn eat(&mut self, wanted: &[char]) -> Option<(char, Range<usize>)> {
        let next = self.peek().filter(|c| wanted.contains(c))?;
        self.at += next.len_utf8();
        Some((next, self.at - next.len_utf8()..self.at))
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.at..];
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn error_here(&self, message: &str) -> Error {
        self.expr.error(self.at..self.text.ceil_char_boundary(self.at + 1), message)
    }

    /// Takes the first of `operators` that the text goes on with.
    fn eat_operator(&mut self, operators: &[(&str, Operator)]) -> Option<(Step, Range<usize>)> {
        self.peek();
        let start = self.at;
        let &(symbol, operator) =
            operators.iter().find(|(symbol, _)| self.text[start..].starts_with(symbol))?;
        self.at += symbol.len();
        Some((Step::Operator(operator), start..self.at))
    }

    fn call(&mut self, name: &str, span: Range<usize>) {
        self.expr.steps.extend(function::named(name).map(|function| (Step::Call(function), span)));
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(
                self.error_here(&format!("the expression is nested more than {MAX_NESTING} deep"))
            );
        }
        parse(self)?;
        self.depth -= 1;
        Ok(())
    }

    /// `a ? b : c`, which binds most loosely.
    fn choice(&mut self) -> Result<()> {
        self.chain(&[("||", Operator::Or)], |parser| {
            parser.chain(&[("&&", Operator::And)], Self::comparison)
        })?;
        let Some((_, span)) = self.eat(&['?']) else { return Ok(()) };
        self.nested(Self::choice)?;
        self.eat(&[':']).ok_or_else(|| self.error_here("expected `:` here"))?;
        self.nested(Self::choice)?;
        self.call("if", span);
        Ok(())
    }

    /// Operands between `operators`, taken from left to right.
    fn chain(
        &mut self,
        operators: &[(&str, Operator)],
        operand: fn(&mut Self) -> Result<()>,
    ) -> Result<()> {
        operand(self)?;
        while let Some(step) = self.eat_operator(operators) {
            operand(self)?;
            self.expr.steps.push(step);
        }
        Ok(())
    }

    fn comparison(&mut self) -> Result<()> {
        self.sum()?;
        let Some(step) = self.eat_operator(COMPARISONS) else { return Ok(()) };
        self.sum()?;
        self.expr.steps.push(step);
        match self.eat_operator(COMPARISONS) {
            Some((_, span)) => {
                Err(self.expr.error(span, "comparisons do not chain; join them with `&&`"))
            }
            None => Ok(()),
        }
    }

    fn sum(&mut self) -> Result<()> {
        self.chain(
            &[("+", Operator::Add), ("-", Operator::Subtract), ("−", Operator::Subtract)],
            |parser| {
                parser.chain(&[("*", Operator::Multiply), ("/", Operator::Divide)], Self::signed)
            },
        )
    }

    /// A sign binds more loosely than a power: −2^2 is −4.
    fn signed(&mut self) -> Result<()> {
        self.nested(|parser| {
            if let Some((sign, span)) = parser.eat(&['+', '-', '−', '!']) {
                parser.signed()?;
                match sign {
                    '+' => {}
                    '!' => parser.call("not", span),
                    _ => parser.expr.steps.push((Step::Negate, span)),
                }
                return Ok(());
            }
            parser.atom()?;
            if let Some(step) =
                parser.eat_operator(&[("^", Operator::Power), ("**", Operator::Power)])
            {
                parser.signed()?;
                parser.expr.steps.push(step);
            }
            Ok(())
        })
    }

    fn atom(&mut self) -> Result<()> {
        match self.peek() {
            Some('(') => {
                self.at += 1;
                self.choice()?;
                self.close()
            }
            Some('0'..='9' | '.') => self.number(),
            Some(c) if is_name(&c.to_string()) => self.name(),
            _ => Err(self.error_here("expected a number, a name or a bracket here")),
        }
    }

    fn close(&mut self) -> Result<()> {
        self.eat(&[')']).map(drop).ok_or_else(|| self.error_here("expected `)` here"))
    }

    fn number(&mut self) -> Result<()> {
        let start = self.at;
        let mantissa = self.take_while(|c| c.is_ascii_digit() || c == '.');
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let mut exponent = Some(0);
        if let Some(rest) = self.text[self.at..].strip_prefix(['e', 'E']) {
            self.at += 1 + usize::from(rest.starts_with(['+', '-']));
            self.take_while(|c| c.is_ascii_digit());
            exponent = self.text[start + mantissa.len() + 1..self.at].parse::<isize>().ok();
        }
        let span = start..self.at;
        let digits = format!("{whole}{fraction}").parse::<IBig>().ok();
        let Some((digits, exponent)) = digits.zip(exponent) else {
            let cause = format!("{} is not a number", quoted(&self.text[span.clone()]));
            return Err(self.expr.error(span, cause));
        };
        if exponent.unsigned_abs() > MAX_DIGITS {
            return Err(self.expr.error(span, function::OUT_OF_RANGE));
        }
        self.expr.steps.push((Step::Number(digits, exponent - fraction.len() as isize), span));
        let rest = self.text[self.at..].strip_prefix('i');
        if rest.is_some_and(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_')) {
            self.at += 1;
            self.expr.steps.push((Step::Imaginary, start..self.at));
        }
        Ok(())
    }

    fn name(&mut self) -> Result<()> {
        let start = self.at;
        let name = self.take_while(|c| c.is_alphanumeric() || c == '_');
        let span = start..self.at;
        if ["nan", "inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(name)) {
            return Err(self.expr.error(span, format!("`{name}` is not a finite number")));
        }
        if self.eat(&['(']).is_none() {
            self.expr.steps.push((Step::Name(name.into()), span));
            return Ok(());
        }
        let Some(function) = function::named(name) else {
            return Err(self
                .expr
                .error(span, unknown("function", name, function::ALL.iter().map(|f| f.name))));
        };
        let mut count = 0;
        while if count == 0 { self.peek() != Some(')') } else { self.eat(&[',']).is_some() } {
            self.choice()?;
            count += 1;
        }
        self.close()?;
        if count != function.arguments {
            let cause = format!("`{name}` takes {} arguments, not {count}", function.arguments);
            return Err(self.expr.error(span, cause));
        }
        self.expr.steps.push((Step::Call(function), span));
        Ok(())
    }
}

/// Whether an expression can use `text` as a name.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Source;
    use crate::spec::params::Values;
    use crate::system::real::{Real, float, log2};

    fn evaluate(text: &str, bits: usize) -> Result<Real> {
        let place = Source::new("test", text).place(0..text.len());
        Expr::read(&Node { value: Value::Text(text.into()), place })?.evaluate(&Values::empty(bits))
    }

    #[test]
    fn expressions_have_their_values() {
        for (text, value) in [
            ("1 + 2*3 - 4/8", 6.5),
            ("-2^2", -4.0),
            ("2^-1", 0.5),
            ("2^3^2", 512.0),
            ("(-2)^3", -8.0),
            ("9^0.5", 3.0),
            ("−.5 + 3. + 1e+1", 12.5),
            ("cbrt(-27) + root(32, 5)", -1.0),
            ("sin(pi/6) + cos(0) + tan(pi/4)", 2.5),
            ("(asin(1) + acos(0) + atan(1)) / pi", 1.25),
            ("atan2(1, -1) / pi", 0.75),
            ("ln(exp(2)) + abs(-1) + floor(-0.5)", 2.0),
            ("min(1, 2) + max(1, 2)", 3.0),
            ("bernstein(1, 3, 0.5)", 0.375),
            ("bernstein(0, 3, 0) + bernstein(3, 3, 1)", 2.0),
            ("(1 < 2) + (2 <= 2) + (1 > 2) + (1 >= 2) + (3 == 3) + (3 != 3)", 3.0),
            ("1 || 0 && 0", 1.0),
            ("!(1 < 2) + !0 + 2**3", 9.0),
            ("0 ? 1/0 : 1 > 2 ? 5 : if(1, 7, ln(0))", 7.0),
            ("cosh(1)^2 - sinh(1)^2 + tanh(1e9) + tanh(ln(2)) * 5", 5.0),
            ("log2(8) + log10(100) + log(e) + tau/pi", 8.0),
            ("mod(-1, 3) + fract(-0.25) + ceil(0.1) + round(2.5) + sign(-3)", 5.75),
            ("hypot(3, 4) + clamp(5, 0, 1) + mix(2, 4, 0.25)", 8.5),
            ("0^0 + sqrt(0) + root(0, 3)", 1.0),
        ] {
            assert_eq!(float(&evaluate(text, 200).unwrap()), value, "{text}");
        }
    }

    #[test]
    fn precision_has_no_ceiling() {
        for zero in
            ["3 * (1/3) - 1", "0.85 - 85/100", "sin(pi/3) - sqrt(3)/2", "1e-1000 * 1e1000 - 1"]
        {
            assert!(log2(&evaluate(zero, 4000).unwrap()) < -3990.0, "{zero}");
        }
    }

    #[test]
    fn faults_are_named_and_placed() {
        let nested = format!("{}1{}", "(".repeat(5000), ")".repeat(5000));
        for (text, expected) in [
            ("1/0", "1:2: division by zero"),
            ("0^-1", "division by zero"),
            ("2 + sqrt(-1)", "1:5: a negative number has no"),
            ("ln(0)", "positive"),
            ("acos(2)", "between -1 and 1"),
            ("9^9^9^9", "out of range"),
            ("exp(1e30)", "out of range"),
            ("sin(1e90)", "too large"),
            ("1e999999", "out of range"),
            ("NaN", "not a finite number"),
            ("1.2.3", "not a number"),
            ("2 pi", "1:3: expected an operator"),
            ("(1", "expected `)`"),
            ("", "expected a number"),
            ("sqr(2)", "did you mean `sqrt`"),
            ("1 < 2 < 3", "1:7: comparisons do not chain"),
            ("1 = 2", "`==`"),
            ("1 ? 2", "expected `:`"),
            ("1 + 2i", "1:5: this must be a real number"),
            ("random()", "only for a formula"),
            ("if(1, 2, nothing)", "unknown parameter"),
            (&"1 ? 1 : ".repeat(5000), "nested more than 64"),
            ("min(1)", "takes 2 arguments"),
            ("bernstein(4, 3, 0)", "whole numbers"),
            (&nested, "nested more than 64"),
            (&"-".repeat(5000), "nested more than 64"),
        ] {
            let message = evaluate(text, 200).unwrap_err().brief();
            assert!(message.contains(expected), "{message}");
        }
    }
}
