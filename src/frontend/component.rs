//! The parts of a component or a page: its scripts, its styles, and the markup around them.

use rustc_hash::FxHashSet;

use super::comments::directives_in;
use super::earlier_scripts::{had_scripts, script_starts};
use super::formats::{FormatRow, Nature, Quirk, Tag};
use super::registry::Language;
use super::token::{Token, TokenKind};
use crate::ir::{File, Item, NewlyRead, ReadSince, Span};

/// The formats that are compared with this one have `<script>` and `<style>` elements.
const PAGES: &str = "html";

/// A part of a file that is compared by its tokens alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TokenRegion {
    pub span: Span,
    /// What lexes it. For a script in a page that is a parsed language.
    pub language: Language,
}

#[derive(Default)]
pub struct Parts {
    /// What the file's own language parses.
    pub scripts: Vec<Span>,
    /// In order, and apart.
    pub regions: Vec<TokenRegion>,
    /// The scripts, styles and other blocks, with their tags.
    elements: Vec<Item>,
}

impl Parts {
    /// `None` for a file that is all code of a parsed language.
    pub fn of(language: Language, path: &str, text: &str) -> Option<Self> {
        let markup = language.template_of(path).unwrap_or(language);
        let format = markup.format()?;
        if markup.compared_with().name() != PAGES || !format.has(Quirk::Tags) {
            let whole = TokenRegion { span: Span::new(0, text.len()), language };
            return Some(Self { regions: vec![whole], ..Self::default() });
        }
        let splitter = Splitter { language, markup, text, parts: Self::default(), markup_start: 0 };
        Some(splitter.split(format))
    }

    /// That of the region which holds an offset.
    pub fn language_at(&self, offset: u32) -> Option<Language> {
        let next = self.regions.get(self.regions.partition_point(|region| region.span.end <= offset))?;
        next.span.holds(offset).then_some(next.language)
    }

    /// The text with all but the scripts blanked, so that each keeps its offsets and its lines.
    pub fn scripts_in(&self, text: &str) -> String {
        let mut code = String::with_capacity(text.len());
        let mut is_open_ended = false;
        for script in self.scripts.iter().chain([&Span::new(text.len(), text.len())]) {
            for byte in &text.as_bytes()[code.len()..script.start as usize] {
                // The next script must not go on with this one's last statement.
                let blank = if std::mem::take(&mut is_open_ended) { ';' } else { ' ' };
                code.push(if *byte == b'\n' { '\n' } else { blank });
            }
            code += script.of(text);
            is_open_ended = !script.of(text).trim_end_matches([' ', '\t']).ends_with('\n');
        }
        code
    }

    /// The scripts that earlier releases missed.
    pub fn newly_read(&self, path: &str, text: &str) -> Vec<NewlyRead> {
        let found = if had_scripts(path) { script_starts(text) } else { Vec::new() };
        let missed =
            self.scripts.iter().filter(|script| found.binary_search(&(script.start as usize)).is_err());
        missed.map(|&span| NewlyRead { span, since: ReadSince::Format4 }).collect()
    }

    /// Gives a file the comments of the regions, beside those of the scripts, and the elements that they may cover.
    pub fn add_comments(&self, text: &str, file: &mut File) {
        let mut tokens = Vec::new();
        for &TokenRegion { span, language } in &self.regions {
            for mut token in language.tokens(span.of(text)) {
                token.span = Span { start: span.start + token.span.start, end: span.start + token.span.end };
                if token.is_comment() {
                    file.prose.push(token.span);
                    token.span =
                        language.format().map_or(token.span, |format| format.inside(text, token.span));
                }
                tokens.push(token);
            }
        }
        // A comment above an element is about all of it.
        tokens
            .extend(self.elements.iter().map(|element| Token { kind: TokenKind::Tag, span: element.header }));
        if !self.elements.is_empty() {
            tokens.sort_by_key(|token| token.span.start);
        }
        file.items.splice(..0, self.elements.iter().copied());
        file.directives.extend(directives_in(text, &tokens));
        file.directives.sort_by_key(|directive| directive.span.start);
    }
}

/// A component's text with all but its scripts blanked. `None` for any other file.
pub fn scripts_of(language: Language, path: &str, text: &str) -> Option<String> {
    let parts = language.is_component(path).then(|| Parts::of(language, path, text))??;
    Some(parts.scripts_in(text))
}

struct Splitter<'a> {
    /// That of the file.
    language: Language,
    markup: Language,
    text: &'a str,
    parts: Parts,
    /// Where the markup starts that is in no region yet.
    markup_start: usize,
}

impl Splitter<'_> {
    fn split(mut self, format: &FormatRow) -> Parts {
        let text = self.text;
        let mut tags = format.tags(text);
        if format.has(Quirk::FrontMatter)
            && let Some(script) = front_matter(text)
        {
            self.parts.scripts.push(script);
            self.markup_start = script.end as usize + FENCE.len();
            tags.skip_to(self.markup_start);
        }
        let is_page = self.language.is_format();
        let mut open_templates = 0usize;
        let closed =
            FxHashSet::from_iter(if format.has(Quirk::Blocks) { closed_names(text) } else { Vec::new() });
        while let Some(tag) = tags.next() {
            let is_named = |name: &str| tag.name == name || (is_page && tag.name.eq_ignore_ascii_case(name));
            let content = if is_named("template") && tag.is_closing() {
                open_templates = open_templates.saturating_sub(1);
                continue;
            } else if !tag.is_opening() {
                continue;
            } else if is_named("script") {
                self.language_of_script(&tag)
            } else if is_named("style") {
                Language::parse(tag.attribute("lang").unwrap_or("css")).ok().filter(|it| it.is_format())
            } else if is_named("template")
                && tag.attribute("lang").is_none_or(|lang| matches!(lang, "html" | ""))
            {
                open_templates += 1;
                continue;
            } else if open_templates == 0 && closed.contains(tag.name) {
                let language = tag.attribute("lang").and_then(|lang| Language::parse(lang).ok());
                language.filter(|language| language.nature() == Nature::Markup)
            } else {
                continue;
            };
            tags.skip_to(self.take_element(&tag, content));
        }
        self.add_region(Span::new(self.markup_start, text.len()), self.markup);
        self.parts
    }

    /// `None` if it holds data.
    fn language_of_script(&self, tag: &Tag) -> Option<Language> {
        let written =
            tag.attribute("lang").or(tag.attribute("type")).unwrap_or_default().to_ascii_lowercase();
        let name = written.split(';').next()?.trim().rsplit(['/', '-']).next()?;
        match name {
            "" | "module" | "babel" | "ecmascript" | "partytown" => Language::named("javascript"),
            "template" | "tmpl" | "html" => Some(self.markup),
            name => Language::parse(name).ok().filter(|language| !language.is_only_on_request()),
        }
    }

    /// Takes an element whose content is no markup of the file's, and gives its end.
    fn take_element(&mut self, tag: &Tag, language: Option<Language>) -> usize {
        let text = self.text;
        let start = tag.span.end as usize;
        let end = closing_tag(&text[start..], tag.name).map_or(text.len(), |length| start + length);
        let after = text[end..].find('>').map_or(text.len(), |length| end + length + 1);
        self.add_region(Span::new(self.markup_start, tag.span.start as usize), self.markup);
        self.markup_start = after;
        self.parts.elements.push(Item { header: tag.span, end: after as u32 });
        match language {
            Some(language) if language == self.language && !language.is_format() => {
                self.parts.scripts.push(Span::new(start, end));
            }
            Some(language) => self.add_region(Span::new(start, end), language),
            None => {}
        }
        after
    }

    fn add_region(&mut self, span: Span, language: Language) {
        if !span.of(self.text).trim().is_empty() {
            self.parts.regions.push(TokenRegion { span, language });
        }
    }
}

/// The names in all that looks like a closing tag.
fn closed_names(text: &str) -> Vec<&str> {
    text.split("</").skip(1).filter_map(|rest| rest.split(['>', ' ', '\t', '\n']).next()).collect()
}

/// Where the first closing tag of this name starts.
fn closing_tag(text: &str, name: &str) -> Option<usize> {
    let closes = |rest: &[u8]| {
        rest.split_at_checked(name.len()).is_some_and(|(found, after)| {
            found.eq_ignore_ascii_case(name.as_bytes())
                && after.first().is_none_or(|next| *next == b'>' || next.is_ascii_whitespace())
        })
    };
    text.match_indices("</").map(|(at, _)| at).find(|at| closes(&text.as_bytes()[at + 2..]))
}

const FENCE: &str = "---";

/// The code between the two fences at the top of a file.
fn front_matter(text: &str) -> Option<Span> {
    let rest = text.trim_start().strip_prefix(FENCE)?;
    let start = text.len() - rest.len();
    Some(Span::new(start, start + rest.find("\n---")? + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_offset_has_the_language_of_its_region() {
        let text = "<p>one</p><style>a {}</style><p>two</p>";
        let parts = Parts::of(Language::named("html").unwrap(), "a.html", text).unwrap();
        let at = |part: &str| parts.language_at(text.find(part).unwrap() as u32).map(Language::name);
        let found = ["<p>one", "<style>", "a {}", "</style>", "<p>two"].map(at);
        assert_eq!(found, [Some("html"), None, Some("css"), None, Some("html")]);
    }
}
