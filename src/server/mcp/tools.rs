//! The tools and their arguments. The comments on the arguments are what a model reads of them.

use rmcp::model::{JsonObject, Tool, ToolAnnotations};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::Deserialize;
use serde_json::{Value, from_value};

use crate::detect::{GroupKind, Scope};

pub enum Call {
    FindSimilar(FindSimilar),
    CheckChanges(CheckChanges),
    ListGroups(ListGroups),
    ExplainGroup(ExplainGroup),
    ProposeMerge(ProposeMerge),
    CheckMerge(CheckMerge),
}

#[derive(Deserialize, JsonSchema)]
pub struct Page {
    /// How many items to pass over: the `next_offset` of the last answer.
    #[serde(default)]
    pub offset: usize,
    /// How many items to give, up to 50.
    pub limit: Option<usize>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FindSimilar {
    /// A function or some statements. They may be rough, indented or unfinished.
    pub code: String,
    /// The name of the code's language, in lower case.
    pub language: String,
    #[serde(flatten)]
    pub page: Page,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CheckChanges {
    /// A git revision, such as origin/main, to check all that the branch has added since.
    pub against: Option<String>,
    #[serde(flatten)]
    pub page: Page,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ListGroups {
    /// Only the groups with a copy in this file or folder.
    pub path: Option<String>,
    /// Only the groups whose copies are alike in this way.
    #[schemars(schema_with = "names_of::<GroupKind>", default)]
    pub kind: Option<GroupKind>,
    /// Only the groups of whole functions, or only those of blocks.
    #[schemars(schema_with = "names_of::<Scope>", default)]
    pub scope: Option<Scope>,
    /// Only the groups that are at least so likely to be true duplication. It cannot lower the project's own setting.
    #[schemars(range(min = 0, max = 1))]
    pub min_confidence: Option<f64>,
    #[serde(flatten)]
    pub page: Page,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ExplainGroup {
    /// The id of a group or a drift.
    #[serde(alias = "group", alias = "group_id")]
    pub id: String,
    /// For a drift, the revision that check_changes was given when it found that.
    pub against: Option<String>,
    #[serde(flatten)]
    pub page: Page,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ProposeMerge {
    /// The id of a group or a drift.
    #[serde(alias = "group", alias = "group_id")]
    pub id: String,
    /// For a drift, the revision that check_changes was given when it found that.
    pub against: Option<String>,
    /// What to call the helper.
    pub name: Option<String>,
    /// The file that gets the helper, from the project root. It may be new.
    pub into: Option<String>,
    /// What to call the helper's parameters: all of them, in the order of the signature that it has without this.
    pub parameters: Option<Vec<String>>,
    /// How many lines of the patch to pass over: the `next_offset` of the last answer.
    #[serde(default)]
    pub offset: usize,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CheckMerge {
    /// A git revision, such as origin/main, to check all the merges that the branch has made since.
    pub against: Option<String>,
    #[serde(flatten)]
    pub page: Page,
}

/// An enum as a plain list of strings, since many clients follow neither `$ref` nor `oneOf`.
fn names_of<T: JsonSchema>(generator: &mut SchemaGenerator) -> Schema {
    let schema = T::json_schema(generator);
    let variants = schema.get("oneOf").and_then(Value::as_array).into_iter().flatten();
    let mut names = String::json_schema(generator);
    names.insert("enum".to_owned(), variants.map(|variant| variant["const"].clone()).collect());
    names
}

fn tool<Arguments: JsonSchema + 'static>(name: &'static str, description: &'static str) -> Tool {
    let reads_only = ToolAnnotations::new().read_only(true).idempotent(true).open_world(false);
    Tool::new(name, description, JsonObject::new()).with_input_schema::<Arguments>().annotate(reads_only)
}

pub fn tools() -> Vec<Tool> {
    vec![
        tool::<FindSimilar>(
            "find_similar",
            "Finds where the project already has code like this, even only once and with other names. Call it before you write a \
             function, to reuse what is there. Gives the places with a similarity up to 1, and the code of the first. A function \
             that does little else comes before closer places that have the code inline.",
        ),
        tool::<CheckChanges>(
            "check_changes",
            "Checks the files on disk for duplication that was added since the last commit and that the baseline does not accept. \
             It passes only where `clonecfg diff` does. Also lists the duplication that was resolved, and drifts: edits to one copy \
             that its twins lack. Call it after you edit files.",
        ),
        tool::<ListGroups>(
            "list_groups",
            "Lists the project's groups of copies, those first that are most worth merging. It can keep to a path, a kind, a scope \
             or a least confidence.",
        ),
        tool::<ExplainGroup>(
            "explain_group",
            "Shows the code of a group's copies, what differs between them, and the helper that could replace them, or why none can.",
        ),
        tool::<ProposeMerge>(
            "propose_merge",
            "Gives a unified diff that merges a group's copies without changing what the code does, or else the reasons and a plan \
             for merging them by hand. For a drift, the diff gives the twins the edit. It changes no file: apply the diff in the project root.",
        ),
        tool::<CheckMerge>(
            "check_merge",
            "Checks the merges on disk since the last commit, whoever wrote them. It compares each call of a helper with the code that \
             the call replaced, and says `same`, `differs` with the words that differ, or `unknown` with the reason. Also lists the \
             copies that were left. Call it after you merge copies by hand.",
        ),
    ]
}

/// The fault in a tool's arguments, with the names of all that it takes.
fn complaint(name: &str, error: &serde_json::Error) -> String {
    let schema = tools().into_iter().find(|tool| tool.name == name).map(|tool| tool.input_schema);
    let properties = schema.iter().filter_map(|schema| schema.get("properties")?.as_object());
    let names = Vec::from_iter(properties.flat_map(|all| all.keys().map(String::as_str))).join(", ");
    format!("the arguments are wrong: {:.300}; {name} takes {names}", error.to_string())
}

impl Call {
    /// `None` if there is no such tool.
    pub fn parse(name: &str, arguments: JsonObject) -> Option<Result<Self, String>> {
        let arguments = Value::Object(arguments);
        let call = match name {
            "find_similar" => from_value(arguments).map(Self::FindSimilar),
            "check_changes" => from_value(arguments).map(Self::CheckChanges),
            "list_groups" => from_value(arguments).map(Self::ListGroups),
            "explain_group" => from_value(arguments).map(Self::ExplainGroup),
            "propose_merge" => from_value(arguments).map(Self::ProposeMerge),
            "check_merge" => from_value(arguments).map(Self::CheckMerge),
            _ => return None,
        };
        Some(call.map_err(|error| complaint(name, &error)))
    }
}
