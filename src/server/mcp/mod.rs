//! The MCP server. The SDK speaks the protocol on a thread of its own, and passes each call of a tool to the main one.

mod answers;
mod batches;
mod brief;
mod changes;
mod tools;
mod transport;

use std::path::PathBuf;
use std::sync::mpsc;

use rmcp::model::{
    CallToolRequestParams, CallToolResponse, CallToolResult, ContentBlock, Implementation, ListToolsResult,
    PaginatedRequestParams, ServerCapabilities, ServerConfig,
};
use rmcp::service::{RequestContext, ServerInitializeError};
use rmcp::{ErrorData, RoleServer, ServerHandler, ServiceExt};
use tokio::sync::oneshot;

use self::answers::Session;
use self::tools::{Call, tools};
use self::transport::Stdio;
use crate::error::{Error, ErrorKind};
use crate::jobs::Configure;
use crate::output::clipped;

const INSTRUCTIONS: &str = "Finds duplicated code in this project, also where it was renamed or restructured. Before you write a \
    function, call find_similar with a sketch of it. After you edit files, call check_changes, and after you merge copies, check_merge. \
    Paths are from the project root. \
    No tool changes a file.";

/// Is given each call, with the way to answer it.
struct Handler(mpsc::Sender<(Call, oneshot::Sender<CallToolResult>)>);

/// A model can correct its call if it is told what was wrong, so this is a result and no error of the protocol.
fn failure(message: impl ToString) -> CallToolResult {
    CallToolResult::error(vec![ContentBlock::text(clipped(&message.to_string(), 1000))])
}

impl ServerHandler for Handler {
    fn get_info(&self) -> ServerConfig {
        ServerConfig::new(ServerCapabilities::builder().enable_tools().build())
            .with_server_info(Implementation::new(env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION")))
            .with_instructions(INSTRUCTIONS)
    }

    async fn list_tools(
        &self,
        _: Option<PaginatedRequestParams>,
        _: RequestContext<RoleServer>,
    ) -> Result<ListToolsResult, ErrorData> {
        Ok(ListToolsResult::with_all_items(tools()))
    }

    async fn call_tool(
        &self,
        request: CallToolRequestParams,
        context: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        let call = match Call::parse(&request.name, request.arguments.unwrap_or_default()) {
            Some(Ok(call)) => call,
            Some(Err(complaint)) => return Ok(failure(complaint).into()),
            None => {
                let message = format!("there is no tool `{:.100}`; tools/list names them", request.name);
                return Err(ErrorData::invalid_params(message, None));
            }
        };
        let (sender, answer) = oneshot::channel();
        _ = self.0.send((call, sender));
        let answer = context.ct.run_until_cancelled(answer).await.and_then(Result::ok);
        answer.map(Into::into).ok_or_else(|| ErrorData::internal_error("the call was cancelled", None))
    }
}

fn speak(handler: Handler) -> Result<(), String> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .build()
        .map_err(|error| error.to_string())?;
    runtime.block_on(async {
        match handler.serve(Stdio::new()).await {
            Ok(service) => service.waiting().await.map(drop).map_err(|error| error.to_string()),
            Err(ServerInitializeError::ConnectionClosed(_)) => Ok(()),
            Err(error) => Err(error.to_string()),
        }
    })
}

/// Serves until the client closes standard input, and the calls that it made are answered.
pub fn serve(paths: &[PathBuf], configure: Configure) -> Result<(), Error> {
    let (sender, calls) = mpsc::channel();
    let protocol = std::thread::spawn(|| speak(Handler(sender)));
    let mut session = Session::start(paths, configure);
    for (call, answer) in calls.into_iter().filter(|(_, answer)| !answer.is_closed()) {
        _ = answer.send(session.answer(call).map_or_else(failure, CallToolResult::structured));
    }
    let outcome = protocol
        .join()
        .unwrap_or_else(|_| Err("this is a fault of clonecfg, so please report it".to_owned()));
    outcome.map_err(|reason| ErrorKind::Program.because(format!("the MCP session ended: {reason}")))
}
