//! Advice as Rust source. `_` stands for a type that the source does not say.

use super::Rust;
use super::semantics::RUST;
use crate::frontend::{Ending, Helper, Output, Pass, Writing};

fn tuple(parts: impl Iterator<Item = String>) -> String {
    match &parts.collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        many => format!("({})", many.join(", ")),
    }
}

impl Writing for Rust {
    fn literal_type(&self, literal: &str) -> Option<String> {
        let is_number = literal.starts_with(|first: char| first.is_ascii_digit());
        let suffix = RUST.copied_types.iter().find(|suffix| {
            is_number
                && literal.ends_with(**suffix)
                && !(literal.starts_with("0x") && suffix.starts_with('f'))
        });
        let spelt = match literal.as_bytes() {
            _ if is_number => suffix.copied().or(literal.contains('.').then_some("f64"))?,
            [b'b', b'\'', ..] => "u8",
            [b'\'', ..] => "char",
            [b'b', ..] => "&[u8]",
            [b'c', ..] => return None,
            _ => "&'static str",
        };
        Some(spelt.to_owned())
    }

    fn parameter_name(&self, variable: &str) -> String {
        if variable == "self" { "this" } else { variable }.to_owned()
    }

    fn callable_type(&self, arguments: usize) -> Option<String> {
        Some(format!("impl Fn({}) -> _", vec!["_"; arguments].join(", ")))
    }

    fn signature(&self, helper: &Helper) -> String {
        let parameters = helper.parameters.iter().map(|parameter| {
            let (binding, unknown) = match parameter.pass {
                Pass::Value => (if parameter.is_changed { "mut " } else { "" }, "_"),
                Pass::Shared => ("", "&_"),
                Pass::Mutable => ("", "&mut _"),
            };
            format!("{binding}{}: {}", parameter.name, parameter.declared.as_deref().unwrap_or(unknown))
        });
        let result = match &helper.ending {
            Ending::Returns(result) => result.clone(),
            Ending::GivesValue => Some("_".to_owned()),
            _ => helper.outputs.first().map(|_| {
                tuple(
                    helper
                        .outputs
                        .iter()
                        .map(|output| output.declared.clone().unwrap_or_else(|| "_".to_owned())),
                )
            }),
        };
        let result = result.map(|result| format!(" -> {result}")).unwrap_or_default();
        format!(
            "{}fn {}({}){result}",
            if helper.is_async { "async " } else { "" },
            helper.name,
            parameters.collect::<Vec<_>>().join(", ")
        )
    }

    fn definition(&self, helper: &Helper, body: &str) -> String {
        let result = helper
            .outputs
            .first()
            .map(|_| format!("    {}\n", tuple(helper.outputs.iter().map(|output| output.name.clone()))));
        format!("{} {{\n{body}\n{}}}\n", self.signature(helper), result.unwrap_or_default())
    }

    fn call(&self, helper: &Helper, copy: usize) -> String {
        let call = format!("{}{}", helper.invocation(copy), if helper.is_async { ".await" } else { "" });
        let outputs = &helper.outputs;
        let name = |output: &Output| output.targets[copy].0.clone();
        let binding = |output: &Output| match (output.is_declared, output.targets[copy].1) {
            (true, true) => format!("mut {}", name(output)),
            (true, false) => name(output),
            (false, _) => format!("new_{}", name(output)),
        };
        match helper.ending {
            Ending::Returns(_) => format!("return {call};"),
            Ending::GivesValue => call,
            _ if outputs.is_empty() => format!("{call};"),
            _ if outputs.iter().all(|output| !output.is_declared) => {
                format!("{} = {call};", tuple(outputs.iter().map(name)))
            }
            _ => {
                let assignments: String = outputs
                    .iter()
                    .filter(|output| !output.is_declared)
                    .map(|output| format!(" {} = {};", name(output), binding(output)))
                    .collect();
                format!("let {} = {call};{assignments}", tuple(outputs.iter().map(binding)))
            }
        }
    }
}
