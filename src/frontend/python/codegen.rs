//! Advice as Python source.

use crate::frontend::{Codegen, Ending, Helper};

pub struct PythonCodegen;

impl Codegen for PythonCodegen {
    fn literal_type(&self, _literal: &str) -> Option<String> {
        None
    }

    fn parameter_name(&self, variable: &str) -> String {
        variable.to_owned()
    }

    fn reflection(&self, field: &str) -> Option<(String, [&'static str; 2])> {
        Some((format!("\"{field}\""), ["getattr", "setattr"]))
    }

    fn callable_type(&self, _arguments: usize) -> Option<String> {
        None
    }

    fn signature(&self, helper: &Helper, _body: &str) -> String {
        let parameters = helper.parameters.iter().map(|parameter| match &parameter.declared {
            Some(declared) => format!("{}: {declared}", parameter.name),
            None => parameter.name.clone(),
        });
        let result = if let Ending::Returns(Some(result)) = &helper.ending {
            format!(" -> {result}")
        } else {
            String::new()
        };
        format!(
            "{}def {}({}){result}:",
            if helper.is_async { "async " } else { "" },
            helper.name,
            parameters.collect::<Vec<_>>().join(", ")
        )
    }

    fn definition(&self, helper: &Helper, body: &str) -> String {
        let outputs: Vec<&str> = helper.outputs.iter().map(|output| output.name.as_str()).collect();
        let result =
            if outputs.is_empty() { String::new() } else { format!("    return {}\n", outputs.join(", ")) };
        format!("{}\n{body}\n{result}", self.signature(helper, body))
    }

    fn call(&self, helper: &Helper, copy: usize) -> String {
        let awaits = helper.is_async && helper.ending != Ending::Yields;
        let call = format!("{}{}", if awaits { "await " } else { "" }, helper.invocation(copy));
        let targets: Vec<&str> =
            helper.outputs.iter().map(|output| output.targets[copy].0.as_str()).collect();
        match helper.ending {
            Ending::Yields if helper.is_async => format!("async for item in {call}: yield item"),
            Ending::Yields => format!("return (yield from {call})"),
            Ending::Returns(_) => format!("return {call}"),
            _ if targets.is_empty() => call,
            _ => format!("{} = {call}", targets.join(", ")),
        }
    }
}
