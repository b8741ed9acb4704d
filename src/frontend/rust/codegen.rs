//! Advice as Rust source. `_` stands for a type that the source does not say.

use super::semantics::RUST;
use crate::frontend::{Codegen, Ending, Helper, Output, Pass};

fn tuple(parts: impl Iterator<Item = String>) -> String {
    match &parts.collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        many => format!("({})", many.join(", ")),
    }
}

fn elided_lifetimes(text: &str) -> impl Iterator<Item = usize> {
    text.match_indices('&').map(|(at, _)| at).filter(|&at| !text[at + 1..].starts_with('\''))
}

pub struct RustCodegen;

impl Codegen for RustCodegen {
    fn literal_type(&self, literal: &str) -> Option<String> {
        let is_number = literal.starts_with(|first: char| first.is_ascii_digit());
        let suffix = RUST.library.copied_types.iter().find(|suffix| {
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

    fn needs_literal_format_strings(&self) -> bool {
        true
    }

    fn has_format_syntax(&self, literal: &str) -> bool {
        literal.contains(['{', '}'])
    }

    fn format_string(&self, variable: &str) -> String {
        format!("\"{{{variable}}}\"")
    }

    fn index_type(&self) -> Option<&'static str> {
        Some("usize")
    }

    fn dereference(&self, parameter: &str) -> String {
        format!("*{parameter}")
    }

    fn callable_type(&self, arguments: usize) -> Option<String> {
        Some(format!("impl Fn({}) -> _", vec!["_"; arguments].join(", ")))
    }

    fn signature(&self, helper: &Helper, body: &str) -> String {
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
        let mut parameters = parameters.collect::<Vec<_>>().join(", ");
        let mut result = result.map(|result| format!(" -> {result}")).unwrap_or_default();
        let is_used = |name: &str| {
            [&parameters, &result, body].iter().any(|text| {
                text.split(|letter: char| !letter.is_alphanumeric() && !"_'".contains(letter))
                    .any(|word| word == name)
            })
        };
        let mut generics: Vec<&str> = helper
            .generics
            .iter()
            .filter(|(name, _)| is_used(name))
            .map(|(_, written)| written.as_str())
            .collect();
        let bounds = helper
            .bounds
            .as_ref()
            .filter(|_| !generics.is_empty())
            .map(|bounds| format!(" {bounds}"))
            .unwrap_or_default();
        // With several references coming in, Rust will not guess which one the result borrows from.
        if elided_lifetimes(&result).next().is_some() && elided_lifetimes(&parameters).count() > 1 {
            // A mutable borrow that the result does not need would stay locked as long as it lives.
            let is_mutable = |text: &str, at: usize| text[at..].starts_with("&mut ");
            let shared_will_do = !result.contains("&mut ")
                && elided_lifetimes(&parameters).any(|at| !is_mutable(&parameters, at));
            for text in [&mut parameters, &mut result] {
                elided_lifetimes(text)
                    .filter(|&at| !(shared_will_do && is_mutable(text, at)))
                    .collect::<Vec<_>>()
                    .into_iter()
                    .rev()
                    .for_each(|at| text.insert_str(at + 1, "'input "));
            }
            generics.insert(0, "'input");
        }
        let generics = if generics.is_empty() { String::new() } else { format!("<{}>", generics.join(", ")) };
        format!(
            "{}fn {}{generics}({parameters}){result}{bounds}",
            if helper.is_async { "async " } else { "" },
            helper.name
        )
    }

    fn definition(&self, helper: &Helper, body: &str) -> String {
        let declare = |local: &Output| {
            let declared =
                local.declared.as_ref().map(|declared| format!(": {declared}")).unwrap_or_default();
            format!("    let {}{}{declared};\n", if local.targets[0].1 { "mut " } else { "" }, local.name)
        };
        let locals: String = helper.locals.iter().map(declare).collect();
        let result = helper
            .outputs
            .first()
            .map(|_| format!("    {}\n", tuple(helper.outputs.iter().map(|output| output.name.clone()))));
        format!("{} {{\n{locals}{body}\n{}}}\n", self.signature(helper, body), result.unwrap_or_default())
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
