//! Completion scripts.

use crate::project::Project;

#[test]
fn every_shell_learns_the_commands_and_flags() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let run = Project::new(&[]).run(&["completions", shell]);
        assert_eq!((run.code, &*run.stderr), (0, ""));
        for word in ["clonecfg", "explain", "prune", "fail-on", "strictness"] {
            assert!(run.stdout.contains(word), "no {word} for {shell}");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn bash_completes_a_format() {
    let project = Project::new(&[]);
    project.write("script", project.run(&["completions", "bash"]).stdout);
    let typed = "source ./script; COMP_WORDS=(clonecfg scan --format git); COMP_CWORD=3
        _clonecfg clonecfg git --format; echo ${COMPREPLY[@]}";
    let mut bash = std::process::Command::new("bash");
    let run = crate::project::Run::of(bash.args(["-c", typed]).current_dir(project.root()));
    assert_eq!(run.stdout, "github gitlab\n", "{run:?}");
}

#[test]
fn an_unknown_shell_is_refused_with_the_known_ones() {
    let run = Project::new(&[]).run(&["completions", "cmd"]);
    assert_eq!(run.code, 2);
    assert!(run.stderr.contains("zsh"), "{run:?}");
}
