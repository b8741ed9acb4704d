//! A history as CSV (RFC 4180), one row for each point.

use crate::output::escape::printable;
use crate::report::{History, Point, Totals};

/// Users' text in quotes. A spreadsheet would run what starts like a formula, so an apostrophe goes before that.
fn text(value: &str) -> String {
    let value = printable(value);
    let guard = if value.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("\"{guard}{}\"", value.replace('"', "\"\""))
}

pub fn history_csv(history: &History) -> String {
    let header = "commit,date,files,lines,code_lines,functions,groups,duplicated_lines,duplicated_percent,test_groups,change,path,subject\r\n";
    let row = |Point { commit, totals, test_groups, change, path }: &Point| {
        let Totals { files, lines, code_lines, functions, groups, duplicated_lines, duplicated_percent } =
            totals;
        format!(
            "{},{},{files},{lines},{code_lines},{functions},{groups},{duplicated_lines},{duplicated_percent:.1},{test_groups},{},{},{}\r\n",
            commit.id,
            commit.date,
            change.map(|change| change.to_string()).unwrap_or_default(),
            path.as_deref().map(text).unwrap_or_default(),
            text(&commit.subject),
        )
    };
    header.to_owned() + &String::from_iter(history.points.iter().map(row))
}
