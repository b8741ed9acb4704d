//! Python gives the same results after a merge.

use std::process::Command;

use super::{expected, merged};
use crate::project::{Project, Run, assert_none};
use crate::twins::samples;

const DRIVER: &str = "
import inspect, types
notes = []
note = notes.append
def Box(width, height):
    return types.SimpleNamespace(width=width, height=height)
async def echo(value):
    return value
for function in one, two:
    for xs in [], [1], [5, 1, 2, 9], [3, 3, 8]:
        for n in 0, 2, 3:
            try:
                result = function(xs, n)
                if inspect.iscoroutine(result):
                    result.send(None)
                print(list(result) if inspect.isgenerator(result) else result, xs, notes)
            except (StopIteration, ValueError, IndexError, ZeroDivisionError) as error:
                print(repr(error), notes)
";

fn output(source: &str) -> Run {
    let project = Project::new(&[("sample.py", &format!("{source}{DRIVER}"))]);
    Run::of(Command::new("python3").arg("-IS").arg(project.path("sample.py")))
}

#[test]
#[ignore = "needs Python"]
fn merged_python_gives_the_same_results() {
    let check = |title: &str, scope: &str, source: &str| {
        let before = output(source);
        assert_eq!(before.code, 0, "{source}{before:?}");
        let Some(text) = expected(title, merged("a.py", source, scope))? else { return Ok(()) };
        let after = output(&text);
        if after.stdout == before.stdout {
            Ok(())
        } else {
            Err(format!("other results from\n{text}{}", after.stderr))
        }
    };
    let samples = samples("a.py", include_str!("python.txt"));
    assert_none(samples.iter().filter_map(|(title, scope, source)| {
        check(title, scope, source).err().map(|fault| format!("{title} ({scope}): {fault}"))
    }));
}
