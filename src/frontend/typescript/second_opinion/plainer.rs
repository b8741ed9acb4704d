//! Finds in oxc's tree how to write a file so that the grammar has nothing to decide: with no types, with plain names
//! and modifiers, and with every semicolon. What lowering reads keeps its place in the source.

use oxc_ast::AstKind;
use oxc_ast::ast::{
    AssignmentExpression, AssignmentTarget, Class, ClassElement, Declaration, Decorator,
    ExportDefaultDeclarationKind, Expression, ForStatementLeft, FormalParameter, Function, Program,
    PropertyKey, Statement, TSType, TSTypeAnnotation, TSTypeParameterDeclaration,
    TSTypeParameterInstantiation,
};
use oxc_ast_visit::{Visit, walk};
use oxc_span::GetSpan;

use crate::frontend::driver::{Patch, Stream};
use crate::frontend::paired::Tokens;
use crate::frontend::token::{Token, TokenKind};
use crate::ir::{Span, deeper};

/// A [`Patch`] by its offsets, which the added semicolons do not move.
pub struct Edit {
    span: Span,
    text: &'static str,
}

impl Edit {
    pub fn patch(&self, stream: &Stream) -> Patch {
        Patch::replace(stream.within(self.span), self.text)
    }
}

/// The tokens, with an empty one for each semicolon that the source leaves out, and the edits to them.
pub fn simplify(stream: &Stream, program: &Program) -> (Vec<Token>, Vec<Edit>) {
    let mut plainer = Plainer { stream, tokens: stream.tokens.clone(), edits: Vec::new() };
    plainer.visit_program(program);
    plainer.tokens.sort_by_key(|token| (token.span.start, token.span.end));
    plainer.tokens.dedup_by_key(|token| token.span);
    (plainer.tokens, plainer.edits)
}

struct Plainer<'s> {
    stream: &'s Stream<'s>,
    /// Those of the stream, and then the semicolons.
    tokens: Vec<Token>,
    edits: Vec<Edit>,
}

impl Plainer<'_> {
    fn tokens_of(&self, node: &impl GetSpan) -> Tokens {
        self.stream.within(Span { start: node.span().start, end: node.span().end })
    }

    fn replace(&mut self, tokens: Tokens, text: &'static str) {
        self.edits.extend((!tokens.is_empty()).then(|| Edit { span: self.stream.span(tokens), text }));
    }

    fn remove(&mut self, tokens: Tokens) {
        self.replace(tokens, "");
    }

    fn insert(&mut self, offset: u32, text: &'static str) {
        self.edits.push(Edit { span: Span { start: offset, end: offset }, text });
    }

    fn wrap(&mut self, node: &impl GetSpan, opening: &'static str) {
        self.insert(node.span().start, opening);
        self.insert(node.span().end, ")");
    }

    fn end_with_semicolon(&mut self, node: &impl GetSpan) {
        let end = node.span().end;
        if self.stream.before(self.stream.at(end)) != ";" {
            self.tokens.push(Token { kind: TokenKind::Punctuation, span: Span { start: end, end } });
        }
    }

    /// The `?` of what is optional, or the `!` of what is surely assigned.
    fn remove_mark_at(&mut self, token: usize) {
        if matches!(self.stream.word(token), "?" | "!") {
            self.remove(token..token + 1);
        }
    }

    /// The grammar has `</` and `/>` as one token each.
    fn join_with_next(&mut self, token: usize, spelling: &'static str) {
        if self.stream.is(token, spelling) && !self.stream.gap(token + 1).is_empty() {
            self.remove(token..token + 1);
            self.insert(self.stream.tokens[token + 1].span.start, spelling);
        }
    }

    /// The tokens of a node from its last decorator on.
    fn undecorated(&self, node: &impl GetSpan, decorators: &[Decorator]) -> Tokens {
        let all = self.tokens_of(node);
        decorators.last().map_or(all.start, |last| self.tokens_of(last).end.max(all.start))..all.end
    }

    /// Leaves a member one modifier, to keep its start, and the only other one that lowering reads.
    fn member(&mut self, tokens: Tokens, key: &PropertyKey, is_computed: bool, is_async: bool) {
        let key = self.tokens_of(key);
        let brackets = usize::from(is_computed);
        self.replace(tokens.start..key.start - brackets, if is_async { "static async " } else { "static " });
        self.remove_mark_at(key.end + brackets);
    }

    /// The signature of an overload stays, since a comment above it speaks of the function.
    fn signature(&mut self, function: &Function) {
        if function.is_declaration() && function.id.is_none() {
            let opening = function.type_parameters.as_ref().map_or(function.params.span, |list| list.span);
            self.insert(opening.start, " x");
        }
        self.end_with_semicolon(function);
    }

    fn class_header(&mut self, class: &Class) {
        let tokens = self.undecorated(class, &class.decorators);
        if class.id.is_none() && self.stream.is(tokens.start, "abstract") {
            self.remove(tokens.start..tokens.start + 1);
        }
        if let Some(first) = class.implements.first() {
            self.remove(self.tokens_of(first).start - 1..self.tokens_of(&*class.body).start);
        }
    }

    /// The grammar takes only a path after `@`, or one call of a path. It takes anything as an argument.
    fn decorator(&mut self, Decorator { expression, .. }: &Decorator) {
        let path = match expression {
            Expression::CallExpression(call) => self.tokens_of(&call.callee),
            _ => self.tokens_of(expression),
        };
        if !path.into_iter().all(|token| self.stream.is_word(token) || self.stream.is(token, ".")) {
            self.wrap(expression, "x(");
        }
    }

    /// The grammar takes a `!` for one on all that stands before it, so the first reading drops it from a chain too.
    fn non_null(&mut self, mark: usize) {
        let follows_value = self.stream.is_word(mark - 1) || matches!(self.stream.before(mark), ")" | "]");
        if follows_value && matches!(self.stream.word(mark + 1), "." | "[") {
            self.remove(mark..mark + 1);
        }
    }

    /// Leaves of a target in a pattern or a loop's header only the place itself, without parentheses and casts.
    fn bare_target(&mut self, target: &AssignmentTarget) {
        let mut all = self.tokens_of(target);
        let cast = target.as_simple_assignment_target().and_then(|simple| simple.get_expression());
        let place = cast.map_or(all.clone(), |value| self.tokens_of(value.get_inner_expression()));
        while self.stream.before(all.start) == "(" && self.stream.partner(all.start - 1) == all.end {
            all = all.start - 1..all.end + 1;
        }
        self.remove(all.start..place.start);
        self.remove(place.end..all.end);
    }
}

/// Whether a statement only imports, exports names, or declares what has no code.
fn has_no_code(statement: &Statement) -> bool {
    let declares_only = |declaration: &Declaration| match declaration {
        Declaration::TSTypeAliasDeclaration(_)
        | Declaration::TSInterfaceDeclaration(_)
        | Declaration::TSImportEqualsDeclaration(_)
        | Declaration::TSGlobalDeclaration(_) => true,
        other => other.declare(),
    };
    match statement {
        Statement::ExportDeclaration(export) => declares_only(&export.declaration),
        Statement::ExportDefaultDeclaration(export) => {
            matches!(export.declaration, ExportDefaultDeclarationKind::TSInterfaceDeclaration(_))
        }
        Statement::TSExportAssignment(_) => false,
        other => other.is_module_declaration() || other.as_declaration().is_some_and(declares_only),
    }
}

/// Whether a statement ends in a block or in another statement, so that a semicolon would part it from an `else`.
fn is_compound(statement: &Statement) -> bool {
    matches!(
        statement,
        Statement::BlockStatement(_)
            | Statement::ForInStatement(_)
            | Statement::ForOfStatement(_)
            | Statement::ForStatement(_)
            | Statement::FunctionDeclaration(_)
            | Statement::IfStatement(_)
            | Statement::LabeledStatement(_)
            | Statement::SwitchStatement(_)
            | Statement::TryStatement(_)
            | Statement::WhileStatement(_)
            | Statement::WithStatement(_)
    )
}

impl<'a> Visit<'a> for Plainer<'_> {
    fn enter_node(&mut self, node: AstKind<'a>) {
        match node {
            // TypeScript takes the `await (job)` of a script for a call, and the first reading never does.
            AstKind::IdentifierReference(name) if name.name == "await" => {}
            // Any word may be a name, and the grammar reserves many.
            AstKind::IdentifierReference(_)
            | AstKind::IdentifierName(_)
            | AstKind::BindingIdentifier(_)
            | AstKind::LabelIdentifier(_)
            | AstKind::JSXIdentifier(_) => self.replace(self.tokens_of(&node), "_"),
            AstKind::Directive(_) => self.end_with_semicolon(&node),
            AstKind::VariableDeclarator(declarator) => {
                self.remove_mark_at(self.tokens_of(&declarator.id).end)
            }
            AstKind::Class(class) => self.class_header(class),
            AstKind::Decorator(decorator) => self.decorator(decorator),
            AstKind::TSNonNullExpression(_) => self.non_null(self.tokens_of(&node).end - 1),
            AstKind::NewExpression(new) if matches!(new.callee, Expression::NewExpression(_)) => {
                self.wrap(&new.callee, "(")
            }
            // The grammar would take the `<` of a comparison for that of type arguments.
            AstKind::NewExpression(_) | AstKind::TSAsExpression(_) | AstKind::TSSatisfiesExpression(_)
                if self.stream.is(self.tokens_of(&node).end, "<") =>
            {
                self.wrap(&node, "(")
            }
            AstKind::Function(function) if function.body.is_none() => self.signature(function),
            AstKind::ImportExpression(import) if import.phase.is_some() => {
                let keyword = self.tokens_of(&node).start;
                self.remove(keyword + 1..keyword + 3);
            }
            AstKind::JSXOpeningElement(_) | AstKind::JSXOpeningFragment(_) => {
                let tag = self.tokens_of(&node);
                self.tokens[tag.start].kind = TokenKind::Tag;
                self.join_with_next(tag.end - 2, "/");
            }
            AstKind::JSXClosingElement(_) | AstKind::JSXClosingFragment(_) => {
                self.join_with_next(self.tokens_of(&node).start, "<")
            }
            _ => {}
        }
    }

    fn visit_statement(&mut self, statement: &Statement<'a>) {
        if has_no_code(statement) {
            return self.replace(self.tokens_of(statement), ";");
        }
        if !is_compound(statement) {
            self.end_with_semicolon(statement);
        }
        deeper(|| walk::walk_statement(self, statement));
    }

    fn visit_expression(&mut self, expression: &Expression<'a>) {
        deeper(|| walk::walk_expression(self, expression));
    }

    fn visit_class_element(&mut self, element: &ClassElement<'a>) {
        match element {
            ClassElement::StaticBlock(_) => {}
            ClassElement::MethodDefinition(method) => {
                let tokens = self.undecorated(element, &method.decorators);
                self.member(tokens, &method.key, method.computed, method.value.r#async);
            }
            ClassElement::PropertyDefinition(field) => {
                self.member(self.undecorated(element, &field.decorators), &field.key, field.computed, false);
                self.end_with_semicolon(element);
            }
            ClassElement::AccessorProperty(field) => {
                self.member(self.undecorated(element, &field.decorators), &field.key, field.computed, false);
                self.end_with_semicolon(element);
            }
            ClassElement::TSIndexSignature(_) => return self.remove(self.tokens_of(element)),
        }
        walk::walk_class_element(self, element);
    }

    fn visit_formal_parameter(&mut self, parameter: &FormalParameter<'a>) {
        let pattern = self.tokens_of(&parameter.pattern);
        self.remove(self.undecorated(parameter, &parameter.decorators).start..pattern.start);
        self.remove_mark_at(pattern.end);
        walk::walk_formal_parameter(self, parameter);
    }

    fn visit_for_statement_left(&mut self, left: &ForStatementLeft<'a>) {
        if let ForStatementLeft::VariableDeclaration(declaration) = left
            && declaration.kind.is_using()
            && let Some(first) = declaration.declarations.first()
        {
            self.replace(self.tokens_of(left).start..self.tokens_of(first).start, "const ");
        }
        walk::walk_for_statement_left(self, left);
    }

    fn visit_assignment_expression(&mut self, assignment: &AssignmentExpression<'a>) {
        // The outermost target keeps its parentheses, at which the statement starts.
        walk::walk_assignment_target(self, &assignment.left);
        self.visit_expression(&assignment.right);
    }

    fn visit_assignment_target(&mut self, target: &AssignmentTarget<'a>) {
        self.bare_target(target);
        walk::walk_assignment_target(self, target);
    }

    fn visit_ts_type_annotation(&mut self, annotation: &TSTypeAnnotation<'a>) {
        self.remove(self.tokens_of(annotation));
    }

    fn visit_ts_type_parameter_instantiation(&mut self, arguments: &TSTypeParameterInstantiation<'a>) {
        self.remove(self.tokens_of(arguments));
    }

    /// An arrow function may start with them.
    fn visit_ts_type_parameter_declaration(&mut self, parameters: &TSTypeParameterDeclaration<'a>) {
        self.replace(self.tokens_of(parameters), "<_,>");
    }

    /// That of a cast, which stays so that the code around it ends where it does.
    fn visit_ts_type(&mut self, cast: &TSType<'a>) {
        self.replace(self.tokens_of(cast), "_");
    }
}
