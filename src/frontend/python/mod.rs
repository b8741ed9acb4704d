//! The Python frontend, for every version through 3.14.

mod contents;
mod definition;
mod definitions;
mod draft;
mod encoding;
mod expression;
mod grammar;
mod lexer;
mod line;
mod lowering;
mod parse;
mod pattern;
mod recovery;
mod scope;
mod semantics;
mod statement;
mod string;
mod types;

pub use contents::{Contents, Scope, Source};
pub use lexer::tokens;
pub use line::{Import, Statement};

use self::lowering::{Context, Lowering};
use self::parse::{Parse, parse};
use self::recovery::Fault;
use self::scope::Scopes;
use super::Token;
use super::comments::take_comments;
use crate::frontend::definitions::ModuleSystem;
use crate::frontend::interface::{Detail, Frontend};
use crate::frontend::limits::{MAX_TOKENS, Refusal, check_length, syntax_error};
use crate::ir;
use crate::ir::{NewlyRead, ReadSince, Span};
use crate::source::line_start;

pub fn is_builtin_class(name: &str) -> bool {
    semantics::PYTHON.classes.iter().flat_map(|classes| classes.bases).any(|(class, _)| *class == name)
}

pub struct Python;

impl Frontend for Python {
    fn declared_encoding(&self, bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
        encoding::declared_encoding(bytes)
    }

    fn semantics(&self) -> &'static ir::Semantics {
        &semantics::PYTHON
    }

    fn module_system(&self) -> &ModuleSystem {
        &definitions::MODULES
    }

    fn tokens(&self, text: &str) -> Vec<Token> {
        lexer::tokens(text)
    }

    fn lower(&self, text: &str, detail: Detail) -> Result<ir::File, Refusal> {
        let mut tokens = lexer::tokens(text);
        let (comments, directives) = take_comments(text, &mut tokens);
        check_length(&tokens, MAX_TOKENS)?;
        let Parse { syntax, faults, worked_around } = parse(text, &tokens)?;
        let mut lowering = Lowering {
            text,
            tokens: &tokens,
            detail,
            file: ir::File::new(self.semantics()),
            scopes: Scopes::new(Span::new(0, text.len())),
            context: Context::default(),
            prefix: String::new(),
            atomic: 0,
            alias: None,
            imports_other_dataclass: false,
        };
        lowering.module(syntax.root());
        let Lowering { mut file, scopes, .. } = lowering;
        scopes.resolve(&mut file);
        file.directives = directives;
        file.newly_read
            .extend(worked_around.into_iter().map(|span| NewlyRead { span, since: ReadSince::Format2 }));
        file.prose.extend(comments);
        drop_broken_functions(&mut file, text, &tokens, &faults);
        Ok(file)
    }
}

fn drop_broken_functions(file: &mut ir::File, text: &str, tokens: &[Token], faults: &[Fault]) {
    // A blanked statement may have been a function's last, and then lies past the end of its span.
    let column = |offset: u32| offset - line_start(text, offset);
    let touches = |function: &ir::Function, offset: u32| {
        let after = &tokens[super::token::token_at(tokens, function.span.end)..];
        let line_starts = after.windows(2).filter(|pair| pair[0].kind == super::TokenKind::Newline);
        let mut starts = line_starts.map(|pair| pair[1].span.start).take_while(|&start| start <= offset);
        !function.is_module()
            && function.span.start <= offset
            && starts.all(|start| {
                column(start) > column(function.span.start) || draft::is_conflict_marker(text, start)
            })
    };
    for fault in faults {
        let touched = file.functions.extract_if(.., |function| touches(function, fault.offset));
        let outermost = touched.min_by_key(|function| function.span.start).map(|function| function.name);
        let name = outermost.or_else(|| fault.function.clone());
        file.problems.push(syntax_error(fault.offset, fault.detail, name.as_deref()));
    }
}
