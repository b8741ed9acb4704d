//! Rust items: where the functions are, and what they are called.

use super::grammar::{K, Node, borrow};
use super::lowering::Lowering;
use super::pattern::Position;
use crate::frontend::interface::Detail;
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Function, Item, Purpose, Receiver, Span, SymbolKind, Unlowered, deeper};

impl Lowering<'_> {
    pub(super) fn items(&mut self, list: Node) {
        for node in list.children() {
            if !deeper(|| self.item(node)) {
                self.search(node);
            }
        }
    }

    /// Whether `node` is an item, rather than a statement or an expression.
    pub(super) fn item(&mut self, node: Node) -> bool {
        match node.kind() {
            K::FunctionItem => _ = self.function(node),
            K::ModItem | K::TraitItem | K::ImplItem => _ = self.container(node),
            K::StructItem | K::EnumItem => self.declare_type(node),
            K::ConstItem | K::StaticItem => {
                let constant = node.field(Field::Name).filter(|_| node.kind() == K::ConstItem);
                let purpose = constant.map_or(Purpose::Other, |name| Purpose::Constant(self.name(name)));
                self.note_unlowered(node.field(Field::Value), purpose);
                self.search(node)
            }
            K::UseDeclaration => self.import(node),
            K::TypeItem if self.detail == Detail::Whole => _ = self.alias(node),
            K::TypeItem
            | K::ExternCrateDeclaration
            | K::ForeignModItem
            | K::FunctionSignatureItem
            | K::AssociatedType
            | K::UnionItem
            | K::MacroDefinition => {}
            _ => return false,
        }
        true
    }

    pub(super) fn note_unlowered(&mut self, node: Option<Node>, purpose: Purpose) {
        let owner = self.context.owner;
        let node = node.filter(|_| self.detail == Detail::Whole);
        self.file.unlowered.extend(node.map(|node| Unlowered { span: node.span(), owner, purpose }));
    }

    /// Looks for functions in code that is itself in none, such as `const _: () = { ... };`
    fn search(&mut self, node: Node) {
        if node.kind() == K::MacroInvocation {
            self.item_macro(node);
        } else {
            self.items(node);
        }
    }

    fn container(&mut self, node: Node) -> Option<()> {
        let keyword = node.parts().find(|part| matches!(part.spelling(), "mod" | "trait" | "impl"))?;
        let stream = self.stream;
        let keyword = stream.at(keyword.span().start);
        let Some(body) = node.field(Field::Body) else {
            let marks_tests = |attribute| stream.marks_tests(attribute);
            if self.context.in_tests || stream.lead(keyword).1.into_iter().any(marks_tests) {
                self.file.test_modules.push(self.prefix.replace("::", "/") + stream.word(keyword + 1));
            }
            return None;
        };
        let outer_generics = self.enter_generics(node);
        self.in_container(keyword, stream.at(body.span().start), |this| this.items(body));
        self.generics.truncate(outer_generics);
        Some(())
    }

    /// Runs `lower` inside the item whose keyword and opening brace are these tokens.
    pub(super) fn in_container<T>(
        &mut self,
        keyword: usize,
        brace: usize,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let stream = self.stream;
        let (outer, prefix_length) = (self.context, self.prefix.len());
        let name = match stream.word(keyword) {
            "impl" => stream.implemented_type(keyword..brace),
            _ => stream.word(keyword + 1).trim_start_matches("r#").to_owned(),
        };
        match stream.word(keyword) {
            "fn" if outer.function.is_none() => {}
            "impl" | "trait" => {
                self.context.owner = Some(self.file.names.intern(&name));
                let is_trait = stream.is(keyword, "trait");
                let interface =
                    if is_trait { Some(name.as_str()) } else { stream.implemented_trait(keyword..brace) };
                self.context.interface = interface.map(|name| self.file.names.intern(name));
                self.file.interfaces.extend(self.context.interface.filter(|_| is_trait));
                self.context.is_for_reference = (keyword..brace)
                    .any(|index| stream.is(index, "for") && stream.word(index + 1).starts_with(['&', '*']));
            }
            _ => self.context.owner = None,
        }
        self.context.function =
            stream.is(keyword, "fn").then(|| self.file.names.intern(stream.word(keyword + 1)));
        let (first, attributes) = stream.lead(keyword);
        self.context.in_tests |= attributes.into_iter().any(|attribute| stream.marks_tests(attribute));
        self.context.in_tests |= self.opens_with_test_attribute(brace + 1);
        let end = stream.span(brace..stream.partner(brace) + 1).end;
        let header = stream.span(first..brace + 1);
        self.file.items.push(Item { header, end });
        self.file.test_items.extend(self.context.in_tests.then_some(Span { end, ..header }));
        self.prefix.extend([name.as_str(), "::"]);
        let result = lower(self);
        self.context = outer;
        self.prefix.truncate(prefix_length);
        result
    }

    /// Whether `#![cfg(test)]` is among the inner attributes from this token on.
    pub(super) fn opens_with_test_attribute(&self, first: usize) -> bool {
        let stream = self.stream;
        let inner = |index: usize| stream.attribute_at(index).filter(|_| stream.is(index + 1, "!"));
        std::iter::successors(inner(first), |&open| inner(stream.partner(open) + 1))
            .any(|open| stream.marks_tests(open))
    }

    fn function(&mut self, node: Node) -> Option<()> {
        let (keyword, block) = (node.token("fn")?.span().start, node.field(Field::Body)?);
        let signature = node.field(Field::Parameters)?;
        let stream = self.stream;
        let keyword_token = stream.at(keyword);
        let (first, attributes) = stream.lead(keyword_token);
        let start = attributes.first().map_or(first, |&last| stream.partner(last) + 1);
        let is_inert =
            |attribute: usize| matches!(stream.word(attribute + 1), "inline" | "must_use" | "allow" | "doc");
        let is_async = (first..keyword_token).any(|index| stream.is(index, "async"));
        let wrapped = !attributes.into_iter().all(is_inert) || stream.before(keyword_token) == "async";
        let result = node.field(Field::ReturnType).map(|result| self.source(result));

        let takes_self = signature.first().is_some_and(|first| first.child(K::SelfValue).is_some());

        let outer_generics = self.enter_generics(node);
        let outer_start = std::mem::replace(&mut self.scopes.function_start, self.file.symbols.len());
        self.in_container(keyword_token, stream.at(block.span().start), |this| {
            let scope = this.scopes.open();
            let parameters = signature.children().filter_map(|parameter| this.parameter(parameter)).collect();
            for symbol in &mut this.file.symbols[this.scopes.function_start..] {
                symbol.kind = SymbolKind::Parameter;
            }
            let body = this.block(block);
            let result_type = node.field(Field::ReturnType).map(|result| this.declared_type(result));
            this.scopes.close(scope, &mut this.file, node.span().end);
            let name = this.prefix.trim_end_matches(':').to_owned();
            let body_span = Span { start: block.span().start + 1, end: block.span().end - 1 };
            this.file.functions.push(Function {
                keyword,
                parameters,
                returns_value: result.is_some_and(|result| result != "()"),
                result: node.field(Field::ReturnType).map(Node::span),
                result_type,
                diverges: result == Some("!"),
                owner: this.context.owner,
                wrapped,
                is_async,
                receiver: if takes_self { Receiver::Value } else { Receiver::None },
                interface: this.context.interface.filter(|_| this.context.owner.is_some()),
                in_tests: this.context.in_tests,
                ..Function::new(name, stream.tokens[start].span.to(node.span()), body, body_span)
            });
        });
        self.scopes.function_start = outer_start;
        self.generics.truncate(outer_generics);
        Some(())
    }

    pub(super) fn parameter(&mut self, node: Node) -> Option<ExprId> {
        let declared = match node.kind() {
            K::SelfParameter => {
                let owner = self.self_type(node);
                if node.has("&") { self.file.add(borrow(node), node.span(), &[owner]) } else { owner }
            }
            K::Parameter => self.optional(node, node.field(Field::Type), Self::declared_type),
            _ => return None,
        };
        let pattern =
            self.binding(node.child(K::SelfValue).or(node.field(Field::Pattern))?, Position::Irrefutable);
        self.annotate(pattern, declared);
        Some(pattern)
    }
}
