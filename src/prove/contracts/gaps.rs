//! The places at which a contract may break although no run has a check there.

use super::declared::{Condition, Contracts};
use super::hidden_uses::hidden_uses;
use super::outcome::{Check, Reason};
use super::program::{ContractId, FileOffset, Program, Subject};
use crate::ir::{Construction, ExprId, File, Form, Kind};
use crate::prove::catalog::DeclaredId;

pub fn gaps(contracts: &Contracts) -> Vec<Check> {
    let program = contracts.program;
    let hidden = hidden_uses(&contracts.commented).into_iter();
    let mut gaps = Vec::from_iter(hidden.flat_map(|(subject, place)| {
        contracts.demands(subject).map(move |contract| Check::unknown(contract, place, Reason::Hidden))
    }));
    for (id, contract) in contracts.all.iter().enumerate() {
        if contracts.demands(contract.subject).any(|demand| demand == id) {
            let unnamed = unnamed_use(program, contract.subject);
            gaps.extend(unnamed.map(|(place, reason)| Check::unknown(id, place, reason)));
            gaps.extend(change(contracts, id).map(|place| Check::unknown(id, place, Reason::Changed)));
        }
    }
    gaps
}

/// The subject's own place, if no code need name it to call it or to make its values.
fn unnamed_use(program: &Program, subject: Subject) -> Option<(FileOffset, Reason)> {
    let semantics = program.file(subject.position()).semantics;
    match subject {
        Subject::Function(id) => {
            let function = program.function(id);
            let is_called_back = function.is_called_implicitly || program.may_be_called_back(id);
            (is_called_back && (function.wrapped || !program.is_initialiser(id)))
                .then_some(((id.0, function.keyword), Reason::CalledBack))
        }
        Subject::Type(id) => [&id].into_iter().chain(program.subclasses(id)).find_map(|&class| {
            let declaration = program.declaration(class);
            let is_generated = declaration.construction == Construction::AlsoGenerated
                || !program.lineage(class).contains(&id)
                || (declaration.form == Form::Enum && semantics.enums_are_classes);
            is_generated.then_some(((class.0, declaration.offset), Reason::Generated))
        }),
    }
}

/// Where a field that an invariant reads may change.
fn change(contracts: &Contracts, id: ContractId) -> Option<FileOffset> {
    let Subject::Type(class) = contracts.all[id].subject else { return None };
    let Condition::Written(expression) = &contracts.all[id].condition else { return None };
    let fields = fields_read(contracts.program, class, &expression.file, expression.value);
    fields.into_iter().find_map(|field| contracts.change_of(class, field))
}

fn fields_read<'a>(
    program: &Program<'a>,
    class: DeclaredId,
    file: &'a File,
    invariant: ExprId,
) -> Vec<&'a str> {
    let is_receiver = |node| matches!(file.kind(node), Kind::Var(symbol) if file.symbol_name(symbol) == file.semantics.names.receiver);
    let (mut fields, mut whole_uses) = (Vec::new(), 0);
    for node in file.descendants(invariant) {
        whole_uses += i32::from(is_receiver(node));
        if let (Kind::Field(name), &[object]) = file.view(node) {
            fields.push(file.names.text(name));
            whole_uses -= i32::from(is_receiver(object));
        }
    }
    // A function that is given the whole value may read any field.
    let variants = (0..program.declaration(class).variants.len()).filter(|_| whole_uses > 0);
    fields.extend(variants.flat_map(|variant| program.fields(class, variant)).map(|&(name, _)| name));
    fields
}
