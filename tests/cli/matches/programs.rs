//! Random chains, with their source in both languages and an evaluator that shares nothing with the product.
//!
//! The domains are complete: patterns name only the integers from -1 to 1 and at most two elements of a
//! sequence, and every integer that a guard reads is bounded by the program itself. One integer beyond the
//! bounds stands for all the others.

use fastrand::Rng;

const LIGHTS: [&str; 3] = ["Red", "Amber", "Green"];
const RELATIONS: [&str; 6] = ["<", "<=", "==", "!=", ">=", ">"];
pub const BOUND: i64 = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    Python,
    Rust,
}

impl Language {
    pub fn pick<T>(self, python: T, rust: T) -> T {
        if self == Self::Python { python } else { rust }
    }
}

/// Options never nest directly, so that `Some(value)` can be the value itself, as in Python.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Integer(i64),
    Bool(bool),
    Light(usize),
    Nothing,
    Row(Vec<Value>),
}

pub enum Type {
    Integer,
    Bool,
    Light,
    Optional(Box<Type>),
    Pair(Box<Type>, Box<Type>),
    Sequence(Box<Type>),
}

/// Every row that takes one value from each column.
fn rows(columns: Vec<Vec<Value>>) -> Vec<Value> {
    let rows = columns.iter().fold(vec![Vec::new()], |rows: Vec<Vec<Value>>, column| {
        let longer = rows
            .iter()
            .flat_map(|row| column.iter().map(move |value| [&row[..], std::slice::from_ref(value)].concat()));
        longer.collect()
    });
    rows.into_iter().map(Value::Row).collect()
}

/// The parts of `(a, b)` or `[a, b]`.
fn elements(text: &str) -> Option<Vec<&str>> {
    let (mut depth, inner) = (0, text.strip_prefix(['(', '['])?.strip_suffix([')', ']'])?);
    let parts = inner.split(|letter| {
        depth += i32::from("([".contains(letter)) - i32::from(")]".contains(letter));
        letter == ',' && depth == 0
    });
    Some(parts.map(str::trim).filter(|part| !part.is_empty()).collect())
}

impl Type {
    fn random(rng: &mut Rng, depth: u32) -> Self {
        match rng.u8(..if depth == 0 { 4 } else { 11 }) {
            0 | 1 => Self::Integer,
            2 => Self::Bool,
            3 => Self::Light,
            4 | 5 => match Self::random(rng, depth - 1) {
                optional @ Self::Optional(_) => optional,
                other => Self::Optional(other.into()),
            },
            6..=8 => Self::Pair(Self::random(rng, depth - 1).into(), Self::random(rng, depth - 1).into()),
            _ => Self::Sequence(Self::random(rng, 0).into()),
        }
    }

    pub fn domain(&self) -> Vec<Value> {
        match self {
            Self::Integer => (-BOUND..=BOUND + 1).map(Value::Integer).collect(),
            Self::Bool => [false, true].map(Value::Bool).into(),
            Self::Light => (0..LIGHTS.len()).map(Value::Light).collect(),
            Self::Optional(inner) => [vec![Value::Nothing], inner.domain()].concat(),
            Self::Pair(left, right) => rows(vec![left.domain(), right.domain()]),
            Self::Sequence(inner) => (0..=3).flat_map(|length| rows(vec![inner.domain(); length])).collect(),
        }
    }

    /// The values that a witness may stand for, or `None` if it is not of this type.
    pub fn read(&self, text: &str, language: Language) -> Option<Vec<Value>> {
        let bool = || text.to_lowercase().parse::<bool>().ok();
        Some(match self {
            _ if text == "_" => self.domain(),
            Self::Integer if text == "int()" => vec![Value::Integer(0)],
            Self::Integer => {
                let subtype = || bool().filter(|_| language == Language::Python).map(i64::from);
                vec![Value::Integer(text.parse().ok().or_else(subtype)?)]
            }
            Self::Bool => vec![Value::Bool(bool()?)],
            Self::Light => {
                let name = text.strip_prefix(language.pick("Light.", "Light::"))?;
                vec![Value::Light(LIGHTS.iter().position(|light| *light == name)?)]
            }
            Self::Optional(_) if text == "None" => vec![Value::Nothing],
            Self::Optional(inner) if language == Language::Python => inner.read(text, language)?,
            Self::Optional(inner) => inner.read(text.strip_prefix("Some(")?.strip_suffix(')')?, language)?,
            Self::Pair(left, right) => {
                let [one, other] = elements(text)?[..] else { return None };
                rows(vec![left.read(one, language)?, right.read(other, language)?])
            }
            Self::Sequence(inner) => {
                rows(elements(text)?.iter().map(|part| inner.read(part, language)).collect::<Option<_>>()?)
            }
        })
    }

    fn source(&self, language: Language) -> String {
        let of = |inner: &Self| inner.source(language);
        match self {
            Self::Integer => language.pick("int", "i64").into(),
            Self::Bool => "bool".into(),
            Self::Light => "Light".into(),
            Self::Optional(inner) => {
                language.pick(format!("{} | None", of(inner)), format!("Option<{}>", of(inner)))
            }
            Self::Pair(left, right) => {
                let parts = format!("{}, {}", of(left), of(right));
                language.pick(format!("tuple[{parts}]"), format!("({parts})"))
            }
            Self::Sequence(inner) => {
                language.pick(format!("list[{}]", of(inner)), format!("&[{}]", of(inner)))
            }
        }
    }
}

enum Pattern {
    Any,
    /// Binds an integer to `v`.
    Capture,
    Is(Value),
    Range(i64, i64),
    Present(Box<Pattern>),
    Either(Box<Pattern>, Box<Pattern>),
    Pair(Box<Pattern>, Box<Pattern>),
    /// The elements at the front and, if there is a rest, those after it.
    Sequence(Vec<Pattern>, Option<Vec<Pattern>>),
}

impl Pattern {
    /// Clears `may_capture` if it captures.
    fn random(rng: &mut Rng, of: &Type, language: Language, may_capture: &mut bool) -> Self {
        match rng.u8(..10) {
            0 | 1 => Self::Any,
            2 => {
                let [one, other] = [(); 2].map(|()| Self::refutable(rng, of, language, &mut false));
                Self::Either(one.into(), other.into())
            }
            _ => Self::refutable(rng, of, language, may_capture),
        }
    }

    fn refutable(rng: &mut Rng, of: &Type, language: Language, may_capture: &mut bool) -> Self {
        let mut part = |rng: &mut Rng, of| Self::random(rng, of, language, may_capture);
        match of {
            Type::Optional(_) if rng.u8(..3) == 0 => Self::Is(Value::Nothing),
            Type::Optional(inner) if language == Language::Rust => Self::Present(part(rng, inner).into()),
            Type::Optional(inner) => Self::refutable(rng, inner, language, may_capture),
            Type::Pair(left, right) => Self::Pair(part(rng, left).into(), part(rng, right).into()),
            Type::Sequence(inner) => {
                let has_rest = rng.bool();
                let mut parts = |most| (0..rng.usize(..=most)).map(|_| part(rng, inner)).collect();
                if has_rest {
                    Self::Sequence(parts(1), Some(parts(1)))
                } else {
                    Self::Sequence(parts(2), None)
                }
            }
            Type::Bool | Type::Light => Self::Is(rng.choice(of.domain()).unwrap()),
            Type::Integer if rng.bool() && std::mem::take(may_capture) => Self::Capture,
            Type::Integer if rng.bool() => Self::Is(Value::Integer(rng.i64(-1..=1))),
            Type::Integer => {
                let low = rng.i64(-1..=0);
                Self::Range(low, rng.i64(low + 1..=1))
            }
        }
    }

    fn takes(&self, value: &Value, captured: &mut i64) -> bool {
        match (self, value) {
            (Self::Any, _) => true,
            (Self::Capture, &Value::Integer(number)) => {
                *captured = number;
                true
            }
            (Self::Is(wanted), _) => wanted == value,
            (Self::Range(low, high), Value::Integer(number)) => (low..=high).contains(&number),
            (Self::Present(inner), _) => *value != Value::Nothing && inner.takes(value, captured),
            (Self::Either(one, other), _) => one.takes(value, captured) || other.takes(value, captured),
            (Self::Pair(left, right), Value::Row(row)) => {
                left.takes(&row[0], captured) && right.takes(&row[1], captured)
            }
            (Self::Sequence(front, back), Value::Row(row)) => {
                let fits = back
                    .as_ref()
                    .map_or(row.len() == front.len(), |back| row.len() >= front.len() + back.len());
                let ends = back.iter().flatten().rev().zip(row.iter().rev());
                fits && front
                    .iter()
                    .zip(row)
                    .chain(ends)
                    .all(|(pattern, value)| pattern.takes(value, captured))
            }
            _ => false,
        }
    }

    fn source(&self, language: Language) -> String {
        let of = |inner: &Self| inner.source(language);
        match self {
            Self::Any => "_".into(),
            Self::Capture => language.pick("int(v)", "v").into(),
            Self::Is(Value::Integer(number)) => number.to_string(),
            Self::Is(Value::Bool(value)) => {
                language.pick(["False", "True"], ["false", "true"])[usize::from(*value)].into()
            }
            Self::Is(Value::Light(light)) => format!("Light{}{}", language.pick(".", "::"), LIGHTS[*light]),
            Self::Is(_) => "None".into(),
            Self::Range(low, high) if language == Language::Rust => format!("{low}..={high}"),
            Self::Range(low, high) => {
                Vec::from_iter((*low..=*high).map(|number| number.to_string())).join(" | ")
            }
            Self::Present(inner) => format!("Some({})", of(inner)),
            Self::Either(one, other) => format!("{} | {}", of(one), of(other)),
            Self::Pair(left, right) => format!("({}, {})", of(left), of(right)),
            Self::Sequence(front, back) => {
                let rest = back.iter().map(|_| language.pick("*_", "..").to_owned());
                let parts = front.iter().map(of).chain(rest).chain(back.iter().flatten().map(of));
                format!("[{}]", Vec::from_iter(parts).join(", "))
            }
        }
    }
}

enum Test {
    Flag,
    /// The weights of `x`, `y` and `v`, a relation, and a constant.
    Linear([i64; 3], &'static str, i64),
    Not(Box<Test>),
    Both(Box<Test>, Box<Test>),
    Either(Box<Test>, Box<Test>),
}

impl Test {
    /// It reads the first `variables` of `x`, `y` and `v`.
    fn random(rng: &mut Rng, variables: usize, depth: u32) -> Self {
        let inner = |rng: &mut Rng| Box::new(Self::random(rng, variables, depth - 1));
        match rng.u8(..if depth == 0 { 6 } else { 10 }) {
            0 => Self::Flag,
            6 => Self::Not(inner(rng)),
            7 | 8 => Self::Both(inner(rng), inner(rng)),
            9 => Self::Either(inner(rng), inner(rng)),
            _ => {
                let mut weights = [0; 3];
                for _ in 0..rng.usize(1..=2) {
                    weights[rng.usize(..variables)] = rng.choice([1, 1, 1, -1, -1, 2]).unwrap();
                }
                Self::Linear(weights, rng.choice(RELATIONS).unwrap(), rng.i64(-BOUND..=BOUND))
            }
        }
    }

    fn within_bounds(variable: usize) -> Self {
        let weights = std::array::from_fn(|position| i64::from(position == variable));
        Self::Both(Self::Linear(weights, ">=", -BOUND).into(), Self::Linear(weights, "<=", BOUND).into())
    }

    fn holds(&self, input: &Input, captured: i64) -> bool {
        match self {
            Self::Flag => input.flag,
            Self::Not(inner) => !inner.holds(input, captured),
            Self::Both(one, other) => one.holds(input, captured) && other.holds(input, captured),
            Self::Either(one, other) => one.holds(input, captured) || other.holds(input, captured),
            Self::Linear([x, y, v], relation, constant) => {
                let sum = i128::from(*x) * i128::from(input.x)
                    + i128::from(*y) * i128::from(input.y)
                    + i128::from(*v) * i128::from(captured);
                match sum.cmp(&i128::from(*constant)) {
                    std::cmp::Ordering::Less => matches!(*relation, "<" | "<=" | "!="),
                    std::cmp::Ordering::Equal => matches!(*relation, "<=" | "==" | ">="),
                    std::cmp::Ordering::Greater => matches!(*relation, ">" | ">=" | "!="),
                }
            }
        }
    }

    fn source(&self, language: Language) -> String {
        let of = |inner: &Self| inner.source(language);
        match self {
            Self::Flag => "flag".into(),
            Self::Not(inner) => format!("{}({})", language.pick("not ", "!"), of(inner)),
            Self::Both(one, other) => format!("({} {} {})", of(one), language.pick("and", "&&"), of(other)),
            Self::Either(one, other) => format!("({} {} {})", of(one), language.pick("or", "||"), of(other)),
            Self::Linear(weights, relation, constant) => {
                let terms =
                    weights.iter().zip(["x", "y", language.pick("v", "*v")]).filter_map(|(weight, name)| {
                        match weight {
                            0 => None,
                            1 => Some(name.to_owned()),
                            -1 => Some(format!("-{name}")),
                            _ => Some(format!("{weight} * {name}")),
                        }
                    });
                format!("{} {relation} {constant}", Vec::from_iter(terms).join(" + "))
            }
        }
    }
}

#[derive(Debug)]
pub struct Input<'a> {
    pub subject: &'a Value,
    pub x: i64,
    pub y: i64,
    pub flag: bool,
}

/// A function whose last statement is a match on `s` or, without a subject, an if chain.
pub struct Program {
    pub subject: Option<Type>,
    /// Each is asserted, or makes the function return unless it holds.
    path: Vec<(Test, bool)>,
    arms: Vec<(Pattern, Option<Test>)>,
    pub has_catch_all: bool,
}

impl Program {
    pub fn random(seed: u64, language: Language) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let subject = (rng.u8(..4) > 0).then(|| {
            std::iter::repeat_with(|| Type::random(rng, 2))
                .find(|subject| subject.domain().len() < 300)
                .unwrap()
        });
        let mut path = vec![(Test::within_bounds(0), true), (Test::within_bounds(1), true)];
        path.extend(rng.bool().then(|| (Test::random(rng, 2, 1), rng.bool())));
        let arms = (0..rng.usize(2..=5)).map(|_| {
            let Some(subject) = &subject else { return (Pattern::Any, Some(Test::random(rng, 2, 2))) };
            let mut may_capture = true;
            let pattern = Pattern::random(rng, subject, language, &mut may_capture);
            let guard = if may_capture {
                (matches!(pattern, Pattern::Any) || rng.u8(..4) == 0).then(|| Test::random(rng, 2, 1))
            } else {
                Some(Test::Both(Test::within_bounds(2).into(), Test::random(rng, 3, 1).into()))
            };
            (pattern, guard)
        });
        let mut arms: Vec<_> = arms.collect();
        let has_catch_all = rng.u8(..3) == 0;
        arms.extend(has_catch_all.then_some((Pattern::Any, None)));
        Self { subject, path, arms, has_catch_all }
    }

    pub fn arm_count(&self) -> usize {
        self.arms.len()
    }

    /// Bit `n` says that arm `n` holds. `None` if the function does not get as far as the chain.
    pub fn holding(&self, input: &Input) -> Option<u32> {
        self.path.iter().all(|(test, _)| test.holds(input, 0)).then(|| {
            self.arms.iter().rfold(0, |bits, (pattern, guard)| {
                let mut captured = 0;
                let holds = pattern.takes(input.subject, &mut captured)
                    && guard.as_ref().is_none_or(|guard| guard.holds(input, captured));
                bits << 1 | u32::from(holds)
            })
        })
    }

    pub fn preamble(language: Language) -> &'static str {
        language.pick(
            "from enum import Enum\nclass Light(Enum):\n    Red = 1\n    Amber = 2\n    Green = 3\n",
            "enum Light { Red, Amber, Green }\n",
        )
    }

    pub fn source(&self, name: &str, language: Language) -> String {
        let subject = self.subject.as_ref().unwrap_or(&Type::Bool).source(language);
        let mut lines = vec![language.pick(
            format!("def {name}(s: {subject}, x: int, y: int, flag: bool):"),
            format!("fn {name}(s: &{subject}, x: i64, y: i64, flag: bool) {{"),
        )];
        lines.extend(self.path.iter().map(|(test, is_asserted)| {
            let test = test.source(language);
            if *is_asserted {
                language.pick(format!("    assert {test}"), format!("    assert!({test});"))
            } else {
                language
                    .pick(format!("    if not ({test}): return"), format!("    if !({test}) {{ return; }}"))
            }
        }));
        lines.extend(self.subject.iter().map(|_| language.pick("    match s:", "    match s {").to_owned()));
        lines.extend(self.arms.iter().enumerate().map(|(number, (pattern, guard))| {
            let guard =
                guard.as_ref().map_or_else(String::new, |guard| format!("if {}", guard.source(language)));
            let (pattern, body) = (pattern.source(language), format!("arm({number})"));
            let lead = match number {
                0 => "",
                _ => language.pick(if guard.is_empty() { "else" } else { "el" }, "else "),
            };
            match self.subject {
                Some(_) => language.pick(
                    format!("        case {pattern} {guard}: {body}"),
                    format!("        {pattern} {guard} => {body},"),
                ),
                None => language
                    .pick(format!("    {lead}{guard}: {body}"), format!("    {lead}{guard} {{ {body} }}")),
            }
        }));
        lines.push(language.pick("", if self.subject.is_some() { "    }\n}\n" } else { "}\n" }).to_owned());
        lines.join("\n")
    }
}
