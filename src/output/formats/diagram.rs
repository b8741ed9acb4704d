//! A graph as Graphviz DOT or as Mermaid.

use std::fmt::Write;

use crate::inspect::{Drawing, DrawnBlock, snake_case};
use crate::output::escape::{brief, printable};

impl Drawing {
    pub fn dot(&self) -> String {
        let escape = |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let name = escape(&printable(&self.name));
        let mut out = format!("digraph \"{name}\" {{\n  node [shape=box, fontname=monospace];\n");
        for block in &self.blocks {
            let id = block.id.index();
            let label: String = block.caption().map(|line| escape(&line) + "\\l").collect();
            let style = if block.reachable { "" } else { ", style=dashed" };
            _ = writeln!(out, "  b{id} [label=\"{label}\"{style}];");
            for edge in &block.edges {
                _ = writeln!(out, "  b{id} -> b{} [label=\"{}\"];", edge.to.index(), edge.caption());
            }
        }
        out + "}\n"
    }

    pub fn mermaid(&self) -> String {
        // Mermaid reads markup, Markdown and entities inside labels, so all punctuation is a code.
        let escape = |letter: char| {
            if letter.is_ascii_punctuation() && !"().,=+-/".contains(letter) {
                format!("#{};", letter as u32)
            } else {
                letter.to_string()
            }
        };
        let mut out = String::from("flowchart TD\n");
        for block in &self.blocks {
            let lines: Vec<String> = block.caption().map(|line| line.chars().map(escape).collect()).collect();
            _ = writeln!(out, "  b{}[\"{}\"]", block.id.index(), lines.join("<br>"));
            for edge in &block.edges {
                let caption = edge.caption();
                let label = if caption.is_empty() { caption } else { format!("|{caption}|") };
                _ = writeln!(out, "  b{} -->{label} b{}", block.id.index(), edge.to.index());
            }
        }
        out
    }
}

impl DrawnBlock {
    fn caption(&self) -> impl Iterator<Item = String> {
        let heading = format!("b{} {}", self.id.index(), snake_case(self.kind));
        std::iter::once(heading).chain(self.lines().map(|line| brief(&line.text, 80)))
    }
}
