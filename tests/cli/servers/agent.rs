//! What the MCP tools answer.

use serde_json::json;

use super::clients::Server;
use super::{INVOICE, QUOTE};
use crate::gate::sample::copy;
use crate::project::{Project, column, list};

#[test]
fn each_answer_is_of_the_files_as_they_are_and_nothing_is_written() {
    let project = Project::committed(&[("a.py", INVOICE)]);
    let mut agent = Server::agent(&project, &[]);
    for (text, passed) in [(QUOTE, false), ("", true), (QUOTE, false)] {
        project.write("b.py", text);
        assert_eq!(agent.call("check_changes", json!({}))["passed"], passed);
        assert_eq!(
            agent.call("find_similar", json!({"code": QUOTE, "language": "python"}))["total"],
            2 - u8::from(passed)
        );
    }
    let id = agent.call("list_groups", json!({}))["groups"][0]["id"].clone();
    let patch = agent.call("propose_merge", json!({"id": id, "name": "order_total"}))["patch"].clone();
    assert_eq!(project.git(&["status", "--porcelain", "--ignored"]).trim(), "?? b.py");
    assert_eq!(patch, project.run(&["fix", "--group", id.as_str().unwrap(), "--name", "order_total"]).stdout);
}

#[test]
fn an_agent_chooses_the_helper_or_gets_a_plan() {
    let project = Project::new(&[("a.py", INVOICE), ("b.py", QUOTE)]);
    let mut agent = Server::agent(&project, &[]);
    let id = agent.call("list_groups", json!({}))["groups"][0]["id"].take();
    let answer = agent.call("propose_merge", json!({"id": id, "into": "sums.py"}));
    assert!(answer["patch"].as_str().unwrap().contains("--- /dev/null\n+++ b/sums.py"), "{answer}");
    let answer = agent.call("propose_merge", json!({"id": id, "parameters": ["only"]}));
    assert!(answer.as_str().unwrap().contains("give one for each"), "{answer}");

    project.write("a.py", format!("{INVOICE}\n\ndef broken():\n    x = = 1\n"));
    let answer = agent.call("propose_merge", json!({"id": id}));
    assert!(answer["plan"]["then"].as_str().is_some_and(|then| then.contains("check_merge")), "{answer}");
    assert_eq!(list(&answer["plan"]["inputs"]).len(), 2);
}

#[test]
fn a_branch_can_be_checked_and_a_drift_carried() {
    let project = Project::committed(&[("a.py", INVOICE)]);
    project.write("b.py", QUOTE);
    project.commit();
    let mut agent = Server::agent(&project, &[]);
    assert_eq!(agent.call("check_changes", json!({"against": "HEAD^"}))["passed"], false);
    assert!(
        agent
            .call("check_changes", json!({"against": "--output=x"}))
            .as_str()
            .unwrap()
            .contains("--output=x")
    );
    assert_eq!(agent.call("check_changes", json!({}))["total"], 0);

    project.write("b.py", QUOTE.replace("min(amount", "max(amount"));
    let drift = agent.call("check_changes", json!({}))["changes"][0].clone();
    assert_eq!(
        (&drift["status"], column(&drift["twins"], "name")),
        (&json!("drifted"), vec!["invoice_total"])
    );
    let answer = agent.call("propose_merge", json!({"id": drift["id"]}));
    assert!(answer["patch"].as_str().unwrap().contains("+        total -= max(total"), "{answer}");
}

#[test]
fn pages_are_short_and_together_hold_every_group() {
    let project = Project::new(&[]);
    for topic in 0..25 {
        (0..8).for_each(|number| project.write(&format!("p{topic}/m{number}.py"), copy("work", topic)));
    }
    let (mut agent, mut ids, mut offset) = (Server::agent(&project, &[]), Vec::new(), json!(0));
    while !offset.is_null() {
        let page = agent.call("list_groups", json!({"offset": offset}));
        assert!(page.to_string().len() < 6000);
        ids.extend(column(&page["groups"], "id").into_iter().map(str::to_owned));
        offset = page["next_offset"].clone();
    }
    assert!(ids.len() > 20);
    assert_eq!(ids, column(&project.json(&["scan"])["groups"], "id"));
    assert_eq!(agent.call("list_groups", json!({"path": "./p3/"}))["total"], 1);
    assert_eq!(agent.call("list_groups", json!({"offset": u64::MAX}))["groups"], json!([]));
    let explanation = agent.call("explain_group", json!({"id": ids[0], "offset": 6}));
    assert_eq!((list(&explanation["members"]).len(), &explanation["total"]), (2, &json!(8)));
}

#[test]
fn groups_are_filtered_by_kind_scope_confidence_and_any_spelling_of_a_path() {
    let same = copy("work", 1);
    let project = Project::new(&[("a.py", INVOICE), ("b.py", QUOTE), ("p/c.py", &same), ("p/d.py", &same)]);
    let mut agent = Server::agent(&project, &[]);
    let all = agent.call("list_groups", json!({}))["groups"].take();
    assert_eq!(list(&all).len(), 2);
    for group in list(&all) {
        let answer = agent.call("list_groups", json!({"kind": group["kind"], "scope": "function"}));
        assert_eq!(answer["groups"], json!([group]));
        let sure =
            list(&all).iter().filter(|other| other["confidence"].as_f64() >= group["confidence"].as_f64());
        assert_eq!(
            agent.call("list_groups", json!({"min_confidence": group["confidence"]}))["total"],
            sure.count()
        );
    }
    for arguments in [json!({"scope": "block"}), json!({"min_confidence": 1, "path": "a.py"})] {
        assert_eq!(agent.call("list_groups", arguments)["total"], 0);
    }
    for path in [project.path("p"), project.path("p/../p/c.py"), "p/../a.py".into()] {
        assert_eq!(agent.call("list_groups", json!({"path": path}))["total"], 1);
    }
    let tools = agent.request("tools/list", json!({}))["result"]["tools"].take();
    let schema = &list(&tools).iter().find(|tool| tool["name"] == "list_groups").unwrap()["inputSchema"];
    assert_eq!(schema["properties"]["kind"]["enum"], json!(["identical", "structural", "reordered", "near"]));
    assert_eq!((&schema["additionalProperties"], schema.get("required")), (&json!(false), None));
}

#[test]
fn find_similar_works_beside_a_baseline_that_keeps_no_words() {
    let project = Project::new(&[("a.py", INVOICE)]);
    project.succeeds(&["baseline", "update", "--sensitivity", "low"]);
    let code = String::from_iter(QUOTE.split_inclusive('\n').skip(5).take(5));
    let answer =
        Server::agent(&project, &[]).call("find_similar", json!({"code": code, "language": "Python"}));
    assert_eq!(column(&answer["matches"], "name"), ["invoice_total"]);
}

#[cfg(unix)]
#[test]
fn nothing_outside_the_project_is_read() {
    let project =
        Project::new(&[("inside/a.py", "x = 1\n"), ("outside/b.py", INVOICE), ("outside/c.py", QUOTE)]);
    std::os::unix::fs::symlink("../outside", project.path("inside/folder")).unwrap();
    std::os::unix::fs::symlink("../outside/b.py", project.path("inside/b.py")).unwrap();
    let mut agent = Server::agent(&project, &["inside"]);
    assert_eq!(agent.call("find_similar", json!({"code": QUOTE, "language": "python"}))["total"], 0);
    for path in ["../outside", "folder", project.path("outside").to_str().unwrap()] {
        assert!(
            agent
                .call("list_groups", json!({"path": path}))
                .as_str()
                .unwrap()
                .starts_with("no file is scanned")
        );
    }
    project.write("outside/c.toml", "secret = 1");
    std::os::unix::fs::symlink("../outside/c.toml", project.path("inside/clonecfg.toml")).unwrap();
    assert!(agent.call("check_changes", json!({})).as_str().unwrap().contains("leads outside the project"));
    std::fs::remove_file(project.path("inside/clonecfg.toml")).unwrap();
    project.write("inside/clonecfg.toml", "baseline = '../outside/c.toml'");
    assert!(agent.call("check_changes", json!({})).as_str().unwrap().contains("--baseline"));
}

#[test]
fn a_wrong_call_is_told_what_to_do() {
    let project = Project::new(&[("a.py", INVOICE)]);
    let mut agent = Server::agent(&project, &[]);
    for (tool, arguments, words) in [
        ("find_similar", json!({"code": "x = 1"}), "missing field `language`"),
        ("find_similar", json!({"code": "x = 1", "language": "klingon"}), "it has python, rust"),
        ("find_similar", json!({"code": "# nothing", "language": "python"}), "no python statement"),
        (
            "find_similar",
            json!({"code": "x = 1\n".repeat(50_000), "language": "python"}),
            "one function at a time",
        ),
        ("explain_group", json!({"id": "abc"}), "no group has an id"),
        ("propose_merge", json!({"id": 7}), "expected a string"),
        (
            "check_changes",
            json!({"base": "main"}),
            "unknown field `base`; check_changes takes against, limit, offset",
        ),
        ("check_merge", json!({"Against": "main"}), "unknown field `Against`"),
        ("list_groups", json!({"paths": ["a.py"], "limit": 3}), "unknown field `paths`"),
        ("find_similar", json!({"code": "x = 1", "language": "python", "top": 1}), "unknown field `top`"),
        ("explain_group", json!({"group": "abc", "page": 2}), "unknown field `page`"),
        ("propose_merge", json!({"id": "abc", "helper": "f"}), "unknown field `helper`"),
        ("list_groups", json!({"kind": "exact"}), "`identical`, `structural`"),
        ("list_groups", json!({"min_confidence": 90}), "from 0 to 1"),
    ] {
        let answer = agent.call(tool, arguments);
        assert!(answer.as_str().is_some_and(|complaint| complaint.contains(words)), "{answer}");
    }
    project.write("clonecfg.toml", "min-size = 'x'");
    assert!(agent.call("list_groups", json!({})).as_str().unwrap().contains("min-size"));
    assert_eq!(project.run(&["mcp", "nowhere"]).code, 2);
}

#[test]
fn a_merge_by_hand_is_checked() {
    let project = crate::verify::changed("a constant of one copy is lost");
    let mut agent = Server::agent(&project, &[]);
    let answer = agent.call("check_merge", json!({}));
    assert_eq!(column(&answer["merges"][0]["calls"], "verdict"), ["differs", "same"]);
    assert_eq!((&answer["differs"], &answer["same"]), (&json!(1), &json!(1)));
    project.commit();
    assert_eq!(agent.call("check_merge", json!({}))["total"], 0);
    assert_eq!(agent.call("check_merge", json!({"against": "HEAD~1"}))["total"], 1);
}
