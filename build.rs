//! Gives the cache a hash of this build's source, so that no build reads another's summaries,
//! even under the same version number. Also records where the source came from, for `init --ci`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

fn hash_tree(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_file() {
        fs::read(path)?.hash(hasher);
        return Ok(());
    }
    let mut entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| hash_tree(entry, hasher))
}

fn git(arguments: &[&str]) -> Option<String> {
    let output = Command::new("git").arg("--git-dir=.git").args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

fn rerun_if_git_changes(name: &str) {
    if let Some(path) = git(&["rev-parse", "--git-path", name]).filter(|path| Path::new(path).exists()) {
        println!("cargo::rerun-if-changed={path}");
    }
}

fn remote_url() -> Option<String> {
    let url = git(&["config", "remote.origin.url"])?;
    if !Path::new(".cargo-ok").exists() {
        return Some(url);
    }
    // `cargo install --git` clones a mirror of its own, and only that mirror's last fetch names the repository.
    let mirror = Path::new("../../../db").join(url.trim_end_matches('/').rsplit('/').next()?);
    let fetched = fs::read_to_string(mirror.join("FETCH_HEAD")).ok()?;
    fetched.split_whitespace().find(|word| word.contains("://")).map(str::to_owned)
}

/// The URL and the commit. A debug build does not ask, since each commit would have it compiled again.
fn checkout_origin() -> Option<(String, String)> {
    env::var("PROFILE").ok().filter(|profile| profile == "release")?;
    rerun_if_git_changes("config");
    let url = remote_url().filter(|url| !url.starts_with("file:") && !Path::new(url).exists())?;
    rerun_if_git_changes("logs/HEAD");
    Some((url, git(&["rev-parse", "HEAD"])?))
}

/// A token in a URL must not get into the binary.
fn without_credentials(url: &str) -> String {
    match url.split_once("://") {
        Some((scheme, rest)) if scheme.starts_with("http") => {
            format!("{scheme}://{}", rest.rsplit_once('@').map_or(rest, |(_, address)| address))
        }
        _ => url.to_owned(),
    }
}

fn record_origin() {
    let told = |name: &str| {
        println!("cargo::rerun-if-env-changed={name}");
        env::var(name).ok()
    };
    let (url, commit) = checkout_origin().unzip();
    let url = told("CLONECFG_REPOSITORY").or(url).unwrap_or_default();
    let revision = told("CLONECFG_REVISION").or(commit).unwrap_or_default();
    println!("cargo::rustc-env=CLONECFG_BUILT_FROM={}", without_credentials(&url));
    println!("cargo::rustc-env=CLONECFG_BUILT_AT={revision}");
}

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    hash_tree(Path::new("src"), &mut hasher)?;
    hash_tree(Path::new("grammars/formats.toml"), &mut hasher)?;
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=grammars/formats.toml");
    println!("cargo::rustc-env=CLONECFG_BUILD={:016x}", hasher.finish());
    record_origin();
    Ok(())
}
