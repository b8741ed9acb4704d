//! What the editor can do, and what the server therefore offers.

use gen_lsp_types as lsp;
use serde_json::{Value, json};

use super::document::Encoding;

/// Has the client apply the edit that is its one argument.
pub const APPLY_COMMAND: &str = "clonecfg.applyEdit";

/// The form in which a client takes a code action.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ActionForm {
    /// With its edit.
    Literal,
    /// As a command, on which the server asks it to make the edit.
    Command,
    /// It can make no edit for a server.
    None,
}

#[derive(Clone, Copy)]
pub struct Client {
    pub encoding: Encoding,
    pub actions: ActionForm,
    /// It can refuse an edit that was made for another version of a document.
    pub takes_versions: bool,
    /// It can show an action that is not possible, with the reason.
    pub shows_disabled: bool,
}

impl Client {
    /// Only the capabilities that matter are read, so that an odd one cannot stop the server.
    pub fn new(capabilities: &Value) -> Self {
        let mut offered = capabilities["general"]["positionEncodings"].as_array().into_iter().flatten();
        let of_actions = &capabilities["textDocument"]["codeAction"];
        let actions = if of_actions["codeActionLiteralSupport"].is_object() {
            ActionForm::Literal
        } else if capabilities["workspace"]["applyEdit"] == true {
            ActionForm::Command
        } else {
            ActionForm::None
        };
        Self {
            encoding: offered.find_map(|name| Encoding::named(name.as_str()?)).unwrap_or(Encoding::Utf16),
            actions,
            takes_versions: capabilities["workspace"]["workspaceEdit"]["documentChanges"] == true,
            shows_disabled: of_actions["disabledSupport"] == true,
        }
    }

    pub fn server_capabilities(self) -> Value {
        let mut capabilities = json!({
            "positionEncoding": self.encoding.name(),
            "textDocumentSync": {"openClose": true, "change": lsp::TextDocumentSyncKind::Incremental, "save": true},
            "codeActionProvider": true,
            "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        });
        match self.actions {
            ActionForm::Literal => {
                capabilities["codeActionProvider"] =
                    json!({"codeActionKinds": [lsp::CodeActionKind::QuickFix]});
            }
            ActionForm::Command => {
                capabilities["executeCommandProvider"] = json!({"commands": [APPLY_COMMAND]})
            }
            ActionForm::None => {}
        }
        capabilities
    }

    /// `None` if the client has no use for it.
    pub fn offer(self, action: lsp::CodeAction) -> Option<Value> {
        match self.actions {
            ActionForm::Literal => (action.edit.is_some() || self.shows_disabled).then(|| json!(action)),
            ActionForm::Command => Some(json!(lsp::Command {
                title: action.title,
                command: APPLY_COMMAND.to_owned(),
                arguments: Some(vec![json!(action.edit?)]),
                ..Default::default()
            })),
            ActionForm::None => None,
        }
    }
}
