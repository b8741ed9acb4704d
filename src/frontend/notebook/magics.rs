//! Takes IPython's own syntax out of a cell, and keeps each line of code on its line.

use crate::frontend::interface::Frontend;
use crate::frontend::token::{TokenKind, any_of};

/// The cell magics whose body is still code of the notebook's language.
const HAS_CODE: fn(&str) -> bool = any_of!("time" "timeit" "capture" "prun" "debug");

/// Those that run their body elsewhere, or come with a common extension.
const HAS_CODE_ELSEWHERE: fn(&str) -> bool = any_of!(
    "python" "python3" "pypy" "px" "pyspark" "local" "ipytest" "memit" "pyinstrument" "snakeviz"
);

/// The commands that IPython runs without a `%` if they are a whole cell.
const IS_AUTOMATIC: fn(&str) -> bool = any_of!(
    "alias" "autoreload" "cat" "config" "cp" "env" "history" "less" "ll" "load" "load_ext" "mamba" "man" "matplotlib"
    "mkdir" "more" "mv" "pinfo" "prun" "pylab" "reload_ext" "reset" "rm" "rmdir" "run" "set_env" "store" "time"
    "timeit" "uv" "who" "whos"
);

#[derive(Default)]
pub struct Plain {
    pub code: String,
    /// Whether earlier releases left some of the code out, or found a syntax error in it.
    pub is_newly_read: bool,
}

enum Body {
    Code,
    NewlyReadCode,
    Other,
}

/// What the magics at the top of a cell make of its body. Colab allows comments above them.
fn body(source: &str) -> Body {
    let mut body = Body::Code;
    for line in source.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let mut words = line.split_whitespace();
        let first = words.next().unwrap_or_default();
        match first.strip_prefix("%%") {
            Some(name) if HAS_CODE(name) => {}
            Some(name) if HAS_CODE_ELSEWHERE(name) => body = Body::NewlyReadCode,
            Some("writefile" | "file") if line.ends_with(".py") => body = Body::NewlyReadCode,
            Some(_) => return Body::Other,
            // Databricks has one `%` for these.
            None if matches!(first, "%md" | "%md-sandbox" | "%scala") => return Body::Other,
            None if matches!(line, "%sql" | "%sh" | "%r" | "%fs" | "%run") => return Body::Other,
            None => break,
        }
    }
    body
}

/// Puts an empty statement in the place of each command of IPython's, such as `%load_ext x`, `!ls` and `len?`.
pub fn without_magics(source: &str, frontend: &dyn Frontend) -> Plain {
    let mut is_newly_read = match body(source) {
        Body::Code => false,
        Body::NewlyReadCode => true,
        Body::Other => return Plain::default(),
    };
    let mut filled = source.lines().filter(|line| !line.trim().is_empty());
    let first = filled.next().unwrap_or_default();
    let is_one_line = filled.next().is_none();
    let margin = indentation(first);
    let has_prompts = without_prompt(first.trim_start()).is_some();
    is_newly_read |= has_prompts;
    let mut code = String::new();
    let mut statement_start = 0;
    let mut is_continued = false;
    // How many bytes may be lexed again, which keeps a long string of such lines from taking quadratic time.
    let mut budget = 16 * source.len() + (1 << 16);
    for line in source.lines().map(|line| line.strip_prefix(margin).unwrap_or(line)) {
        let line = if has_prompts { without_prompt(line).unwrap_or(line) } else { line };
        let command = line.trim();
        let is_common = is_common_command(command);
        let looks_like_one = is_common
            || is_rare_command(command, frontend)
            || (is_one_line && is_shell_word(command, IS_AUTOMATIC));
        // In a string or between brackets, such a line is code.
        let mut is_open = || {
            budget = budget.saturating_sub(code.len() - statement_start);
            budget == 0
                || code.ends_with("\\\n")
                || frontend
                    .tokens(&code[statement_start..])
                    .iter()
                    .any(|token| token.kind == TokenKind::Invalid)
        };
        if is_continued || (looks_like_one && !is_open()) {
            if !is_continued {
                code.extend([indentation(line), "..."]);
                is_newly_read |= !is_common;
            }
            code.push('\n');
            statement_start = code.len();
            is_continued = command.ends_with('\\');
        } else {
            code.extend([line, "\n"]);
        }
    }
    Plain { code, is_newly_read }
}

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start().len()]
}

/// The code after `>>> `, `... `, `In [3]: ` or `   ...: `.
fn without_prompt(line: &str) -> Option<&str> {
    let numbered =
        line.strip_prefix("In [").map(|rest| rest.trim_start_matches(|digit: char| digit.is_ascii_digit()));
    let rest = (numbered.and_then(|rest| rest.strip_prefix("]:")))
        .or_else(|| line.trim_start().strip_prefix("...:"))
        .or_else(|| line.strip_prefix(">>>"))
        .or_else(|| line.strip_prefix("...").filter(|rest| rest.starts_with(' ') && rest.len() > 1))?;
    rest.strip_prefix(' ').or(rest.is_empty().then_some(rest))
}

/// `%time f()`, `files = !ls`, `len?` or `pip install x`
fn is_common_command(command: &str) -> bool {
    let value = command
        .split_once('=')
        .filter(|(target, _)| !target.contains(['(', '[', '#', '"', '\'']))
        .map_or(command, |(_, value)| value.trim_start());
    is_shell_word(command, any_of!("pip" "conda" "cd" "ls"))
        || [command, value].iter().any(|text| text.starts_with(['%', '!', '?']))
        || (command.ends_with('?') && !command.contains('#'))
}

/// `sizes["a"] = !du a`, or a call without brackets: `/print 1`, `,print a` or `;print a`.
fn is_rare_command(command: &str, frontend: &dyn Frontend) -> bool {
    if command.starts_with(['/', ',', ';']) {
        return true;
    }
    let mut signs = command.match_indices('=').take(8).map(|(at, _)| command.split_at(at));
    signs.any(|(target, value)| {
        let is_whole = |kind| !matches!(kind, TokenKind::Invalid | TokenKind::Comment);
        value[1..].trim_start().starts_with(['%', '!'])
            && frontend.tokens(target).iter().all(|token| is_whole(token.kind))
    })
}

/// Whether a line starts with one of some words, and goes on as no statement could.
fn is_shell_word(command: &str, is_known: fn(&str) -> bool) -> bool {
    command.split_once(' ').is_some_and(|(word, rest)| {
        let operand = rest.trim_start_matches(['+', '-', '*', '/', '%', '&', '|', '^', '<', '>']);
        is_known(word) && !operand.starts_with(['=', '(', ' '])
    })
}
