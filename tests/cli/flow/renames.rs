//! The rule `inconsistent-rename`.

use crate::project::{Project, list};
use crate::twins::copy;

/// In both hosts the second copy calls `total` `acc`, and has another `total`.
const PYTHON: &str = "def «one¦two»(rows, rate«¦, total»):
    «total¦acc» = 0
    count = 0
    for row in rows:
        if row.price > limit(row):
            «total¦acc» += row.price * rate
            count += 1
        else:
            «total¦acc» -= min(row.price, 3)
    mean = LAST / max(count, 1)
    publish(mean, count, rows[0])
";

const RUST: &str = "fn «one¦two»(rows: &[Row], rate: i64«¦, total: i64») {
    let mut «total¦acc» = 0;
    let mut count = 0;
    for row in rows {
        if row.price > limit(row) {
            «total¦acc» += row.price * rate;
            count += 1;
        } else { «total¦acc» -= row.price.min(3); }
    }
    let mean = LAST / count.max(1);
    publish(mean, count, &rows[0]);
}
";

const HOSTS: [(&str, &str); 2] = [("py", PYTHON), ("rs", RUST)];

/// The places of the findings, and their messages.
fn findings(extension: &str, template: &str) -> (Vec<String>, String) {
    let project = Project::new(&[]);
    project.write(&format!("a.{extension}"), copy(template, 0));
    project.write(&format!("b.{extension}"), copy(template, 1));
    let report = project.json(&["scan"]);
    assert!(!list(&report["groups"]).is_empty(), "no group in\n{template}");
    assert_eq!(project.json(&["scan"]), report, "the cache changed the report");
    let found = list(&report["findings"]).iter().filter(|finding| finding["rule"] == "inconsistent-rename");
    found
        .map(|finding| {
            let place = format!("{}:{}", finding["path"].as_str().unwrap(), finding["line"]);
            (place, finding["message"].as_str().unwrap())
        })
        .unzip()
}

fn line_of(template: &str, text: &str) -> usize {
    copy(template, 1).lines().position(|line| line.contains(text)).unwrap() + 1
}

fn assert_found(extension: &str, template: &str, text: &str) {
    let (places, message) = findings(extension, template);
    assert_eq!(places, [format!("b.{extension}:{}", line_of(template, text))], "{template}");
    assert!(
        ["`total`", "`acc`", &format!("a.{extension}:")].iter().all(|part| message.contains(part)),
        "{message}"
    );
}

#[test]
fn a_missed_read_is_found() {
    for (extension, host) in HOSTS {
        assert_found(extension, &host.replace("LAST", "total"), "mean =");
    }
}

#[test]
fn a_missed_update_is_found() {
    for (extension, host) in HOSTS {
        let template = host.replace("LAST", "«total¦acc»").replace("«total¦acc» -=", "total -=");
        assert_found(extension, &template, "total -=");
    }
}

#[test]
fn a_missed_assignment_is_found() {
    for (extension, host) in HOSTS {
        let template = host.replace("LAST", "«total¦acc»").replace("«total¦acc» -=", "total =");
        assert_found(extension, &template, "total =");
    }
}

#[test]
fn a_missed_rename_in_a_pasted_block_is_found() {
    for (extension, host) in HOSTS {
        let end = if extension == "rs" { ";" } else { "" };
        let work = |name: &str| {
            String::from_iter((0..9).map(|step| format!("    {name}{step}(rate, {name}(rows)){end}\n")))
        };
        let (signature, body) = host.split_once('\n').unwrap();
        let template =
            format!("{signature}\n«{}¦{}»{body}", work("open"), work("shut").replace("rate,", "-rate, 1,"));
        let longer =
            template.replace("count += 1", "count += weight(row.kind, rate * 2) + row.extra[count % 3]");
        assert_found(extension, &longer.replace("LAST", "total"), "mean =");
    }
}

#[test]
fn a_complete_rename_or_another_variable_is_no_finding() {
    for (extension, host) in HOSTS {
        for last in ["«total¦acc»", "«total¦rate»", "«total¦acc» * rows.total"] {
            assert_eq!(findings(extension, &host.replace("LAST", last)).0, [""; 0], "{extension}: {last}");
        }
    }
}

#[test]
fn an_old_name_that_is_kept_twice_is_deliberate() {
    for (extension, host) in HOSTS {
        let template = host.replace("LAST", "total").replace("publish(mean", "publish(total + mean");
        assert_eq!(findings(extension, &template).0, [""; 0], "{extension}");
    }
}

#[test]
fn a_slip_after_a_comment_that_ends_in_a_full_stop() {
    let template = PYTHON
        .replace("    mean = LAST", "    # Put them in order.\n    total.sort()\n    mean = «total¦acc»");
    assert_eq!(findings("py", &template).0, ["b.py:11"]);
}

#[test]
fn an_added_parameter_that_takes_over_one_use_is_no_slip() {
    let template = "def «one¦two»(«¦shelf, »book):
    permit(current_user(), 'lend', «book¦shelf»)
    entry = catalogue.find(book)
    for loan in entry.loans:
        if loan.due < today():
            remind(loan.reader, loan.due)
    entry.count += 1
    return render(entry.title, entry.count)
";
    assert_eq!(findings("py", template).0, [""; 0]);
}
