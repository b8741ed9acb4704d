//! Finds, in syn's tree of valid code, what the grammar may be unable to read.

use syn::spanned::Spanned;
use syn::visit::{self, Visit};

use super::draft::Edit;
use super::semantics::RUST;
use crate::ir::Span;

/// Ways to write valid code so that the grammar reads it.
#[derive(Default)]
pub struct Workarounds {
    /// The types, bounds and declarations, which is where most of the grammar's gaps are. No fingerprint holds them.
    pub types: Vec<Edit>,
    /// Rare forms of expressions and patterns. Lowering reads their names and values from the source.
    pub forms: Vec<Edit>,
    /// Forms that need a change only in some places, such as before a block.
    pub rare_forms: Vec<Edit>,
    /// What had to be changed for syn to read the code.
    pub outside_syn: Vec<Edit>,
    /// Every statement, the inner ones first.
    pub statements: Vec<Span>,
}

pub struct Simplifier {
    /// The offset in the file of the text that syn parsed.
    pub base: u32,
    pub found: Workarounds,
}

impl Simplifier {
    fn span(&self, span: proc_macro2::Span) -> Option<Span> {
        let bytes = Some(span.byte_range()).filter(|bytes| !bytes.is_empty())?;
        Some(Span { start: self.base + bytes.start as u32, end: self.base + bytes.end as u32 })
    }

    fn replace(&mut self, span: proc_macro2::Span, text: &'static str) {
        self.found.types.extend(self.span(span).map(|span| (span, text)));
    }

    fn reword(&mut self, node: impl Spanned, text: &'static str) {
        self.found.forms.extend(self.span(node.span()).map(|span| (span, text)));
    }

    fn reword_rare(&mut self, node: impl Spanned, text: &'static str) {
        self.found.rare_forms.extend(self.span(node.span()).map(|span| (span, text)));
    }

    /// Puts a jump in parentheses, or the grammar takes the block of `while break {}` for its value.
    fn enclose(
        &mut self,
        keyword: impl Spanned,
        label: &Option<syn::Lifetime>,
        [opened, alone]: [&'static str; 2],
    ) {
        self.reword_rare(keyword, if label.is_some() { opened } else { alone });
        self.reword_rare(label, "'l)");
    }

    /// The grammar wants a plain path before the fields of a struct.
    fn reword_path(&mut self, qself: &Option<syn::QSelf>, path: &syn::Path) {
        self.reword(syn::ExprPath { attrs: Vec::new(), qself: qself.clone(), path: path.clone() }, " S ");
    }
}

impl Visit<'_> for Simplifier {
    fn visit_type(&mut self, node: &syn::Type) {
        self.replace(node.span(), " T ");
    }

    fn visit_generics(&mut self, node: &syn::Generics) {
        self.replace(node.span(), "");
        self.replace(node.where_clause.span(), "");
        // Syn gives no span to these when they are empty.
        if node.params.is_empty() {
            self.reword(node.lt_token, "");
            self.reword(node.gt_token, "");
        }
        self.reword(
            node.where_clause
                .as_ref()
                .filter(|clause| clause.predicates.is_empty())
                .map(|clause| clause.where_token),
            "",
        );
    }

    fn visit_generic_argument(&mut self, node: &syn::GenericArgument) {
        self.replace(node.span(), " T ");
    }

    fn visit_angle_bracketed_generic_arguments(&mut self, node: &syn::AngleBracketedGenericArguments) {
        if node.args.is_empty() {
            self.reword_rare(node, "");
        }
        visit::visit_angle_bracketed_generic_arguments(self, node);
    }

    fn visit_stmt(&mut self, node: &syn::Stmt) {
        visit::visit_stmt(self, node);
        self.found.statements.extend(self.span(node.span()));
    }

    fn visit_impl_item(&mut self, node: &syn::ImplItem) {
        match node {
            syn::ImplItem::Const(_) | syn::ImplItem::Type(_) | syn::ImplItem::Verbatim(_) => {
                self.reword(node, "")
            }
            _ => {}
        }
        visit::visit_impl_item(self, node);
    }

    fn visit_lit(&mut self, node: &syn::Lit) {
        match node {
            _ if node.suffix().is_empty() => {}
            syn::Lit::Int(_) => self.reword(node, " 0 "),
            syn::Lit::Float(_) => self.reword(node, " 0.0 "),
            _ => self.reword(node, " \"\" "),
        }
    }

    fn visit_expr(&mut self, node: &syn::Expr) {
        match node {
            syn::Expr::Struct(value) => {
                self.reword_path(&value.qself, &value.path);
                self.reword(value.dot2_token.filter(|_| value.rest.is_none()), "");
            }
            syn::Expr::Closure(closure) => {
                self.reword(closure.constness, "");
                self.reword(closure.inputs.pairs().next_back().and_then(|last| last.punct().copied()), "");
            }
            syn::Expr::MethodCall(call) => {
                self.reword(&call.turbofish, "");
                // `1._name()`
                if matches!(*call.receiver, syn::Expr::Lit(_)) {
                    self.reword_rare(call.dot_token, " . ");
                }
            }
            syn::Expr::Reference(borrow) => self.reword(borrow.and_token, "& "),
            syn::Expr::Break(jump) => match jump.expr.as_deref() {
                None => self.enclose(jump.break_token, &jump.label, ["(break ", "(break)"]),
                // The grammar takes `break [a, b]` for an index.
                Some(syn::Expr::Array(list)) => {
                    self.reword_rare(list.bracket_token.span.open(), "([");
                    self.reword_rare(list.bracket_token.span.close(), "])");
                }
                Some(_) => {}
            },
            syn::Expr::Continue(jump) => {
                self.enclose(jump.continue_token, &jump.label, ["(continue ", "(continue)"])
            }
            // A variable may have the name of a primitive type.
            syn::Expr::Path(value)
                if value
                    .path
                    .get_ident()
                    .is_some_and(|name| RUST.library.copied_types.iter().any(|known| name == known)) =>
            {
                self.reword_rare(value, " v ");
            }
            syn::Expr::Verbatim(_) => self.reword(node, " v "),
            _ => {}
        }
        visit::visit_expr(self, node);
    }

    fn visit_pat(&mut self, node: &syn::Pat) {
        match node {
            syn::Pat::Struct(pattern) => {
                self.reword_path(&pattern.qself, &pattern.path);
                let numbered =
                    pattern.fields.iter().filter(|field| matches!(field.member, syn::Member::Unnamed(_)));
                numbered.for_each(|field| self.reword(&field.member, " n "));
            }
            // After the block of an arm, the grammar takes `&&` for an operator.
            syn::Pat::Reference(pattern) => self.reword_rare(pattern.and_token, "& "),
            syn::Pat::Verbatim(tokens) => {
                self.reword(tokens.clone().into_iter().next().filter(|first| first.to_string() == "box"), "")
            }
            _ => {}
        }
        visit::visit_pat(self, node);
    }

    fn visit_bound_lifetimes(&mut self, node: &syn::BoundLifetimes) {
        self.replace(node.span(), "");
    }

    fn visit_item(&mut self, node: &syn::Item) {
        match node {
            syn::Item::ForeignMod(_)
            | syn::Item::Use(_)
            | syn::Item::Type(_)
            | syn::Item::TraitAlias(_)
            | syn::Item::Verbatim(_)
            | syn::Item::Union(_) => {
                self.replace(node.span(), "");
            }
            _ => {
                // Whatever stands before these keywords says nothing that is compared.
                let keyword = match node {
                    syn::Item::Impl(item) => self.span(item.impl_token.span),
                    syn::Item::Trait(item) => self.span(item.trait_token.span),
                    syn::Item::Mod(item) => self.span(item.mod_token.span),
                    _ => None,
                };
                let lead = self
                    .span(node.span())
                    .zip(keyword)
                    .map(|(item, keyword)| Span { end: keyword.start, ..item });
                self.found.forms.extend(lead.filter(|lead| lead.start < lead.end).map(|lead| (lead, "")));
                visit::visit_item(self, node);
            }
        }
    }
}
