//! Reads files from git's objects. No object is touched unless its contents are wanted, since a partial
//! clone would have to fetch it.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use rustc_hash::FxHashSet;

use super::error::GitError;
use super::repository::Repository;
use crate::source::decode::Bytes;
use crate::source::media::START_BYTES;
use crate::source::root::escape;

/// A regular file of a commit or of the index.
#[derive(Clone, PartialEq, Eq)]
pub struct Blob {
    pub name: String,
    pub id: String,
    pub is_executable: bool,
}

impl Blob {
    /// `None` for a symbolic link or a submodule.
    pub(super) fn new(name: String, mode: &str, id: &str) -> Option<Self> {
        mode.starts_with("100").then(|| Self { name, id: id.to_owned(), is_executable: mode == "100755" })
    }
}

/// By path, what a file has become. `None` if it is gone.
pub type TreeChanges = std::collections::BTreeMap<String, Option<Blob>>;

/// The rows of a listing that git wrote with `-z`: some words, a tab and a path.
pub(super) fn rows(listing: &[u8]) -> impl Iterator<Item = (Vec<&str>, String)> {
    listing.split(|&byte| byte == 0).filter_map(|row| {
        let (words, name) = row.split_at(memchr::memchr(b'\t', row)?);
        Some((str::from_utf8(words).ok()?.split_whitespace().collect(), escape(&name[1..])))
    })
}

impl Repository {
    pub fn files(&self, commit: &str) -> Result<Vec<Blob>, GitError> {
        let listing = self.run(&["ls-tree", "-r", "-z", commit], &[])?;
        Ok(rows(&listing)
            .filter_map(|(words, name)| Blob::new(name, words.first()?, words.get(2)?))
            .collect())
    }

    /// A file of a commit as git stores it. `None` if the commit lacks it.
    pub fn text_at(&self, commit: &str, name: &str) -> Option<String> {
        self.text(&["cat-file", "blob", &format!("{commit}:./{name}")]).ok()
    }

    /// Empty before the first commit.
    pub fn files_of_head(&self) -> Result<Vec<Blob>, GitError> {
        // With `--verify`, git would fail where there is no commit, as it does when it is killed.
        let head = self.text(&["rev-parse", "--revs-only", "HEAD"])?;
        if head.is_empty() { Ok(Vec::new()) } else { self.files(&head) }
    }

    /// For each two commits in a row, the files that differ: each as the second has it, or by name if it has none.
    pub fn changes(&self, commits: &[&str]) -> Result<Vec<TreeChanges>, GitError> {
        let pairs = String::from_iter(commits.windows(2).map(|two| format!("{} {}\n", two[1], two[0])));
        let arguments =
            ["diff-tree", "--stdin", "--always", "-r", "-z", "--raw", "--no-renames", "--relative"];
        let listing = self.run(&arguments, pairs.as_bytes())?;
        let (mut fields, mut all) = (listing.split(|&byte| byte == 0).map(escape), Vec::new());
        while let Some(field) = fields.next().filter(|field| !field.is_empty()) {
            // A commit's id, or else `:MODE MODE ID ID STATUS` with a path to follow.
            match (&Vec::from_iter(field.split(' '))[..], all.last_mut()) {
                (&[_, mode, _, id, _], Some(changes)) => {
                    let name = fields.next().unwrap_or_default();
                    TreeChanges::insert(changes, name.clone(), Blob::new(name, mode, id));
                }
                _ => all.push(TreeChanges::new()),
            }
        }
        Ok(all)
    }

    /// The files of a commit that lay outside the folder and have since been deleted, or perhaps moved into it. Their
    /// names start with `../`.
    pub fn deleted_elsewhere(&self, commit: &str, is_staged: bool) -> Result<Vec<Blob>, GitError> {
        if self.prefix.is_empty() {
            return Ok(Vec::new());
        }
        let mut arguments =
            vec!["diff-index", "-z", "--no-renames", "--ignore-submodules", "--diff-filter=D", commit];
        arguments.extend(is_staged.then_some("--cached"));
        let (listing, top) = (self.run(&arguments, &[])?, "../".repeat(self.prefix.matches('/').count()));
        let fields: Vec<String> = listing.split(|&byte| byte == 0).map(escape).collect();
        let outside = fields.as_chunks().0.iter().filter(|[_, name]| !name.starts_with(&self.prefix));
        let blob = |[words, name]: &[String; 2]| {
            Blob::new(format!("{top}{name}"), words.get(1..7)?, words.split(' ').nth(2)?)
        };
        Ok(outside.filter_map(blob).collect())
    }

    /// The same as [`Reader::read`], for a job that reads once.
    pub fn read(&self, blobs: &[&Blob], limit: u64) -> Result<Vec<Bytes>, GitError> {
        if blobs.is_empty() {
            return Ok(Vec::new());
        }
        self.reader(blobs.iter().map(|blob| blob.name.as_str()))?.read(blobs, limit)
    }

    /// Gets ready to read any version of the files with these names.
    pub fn reader<'a>(&self, names: impl Iterator<Item = &'a str>) -> Result<Reader<'_>, GitError> {
        Ok(Reader { repository: self, filtered: self.filtered(names)?, batch: Batch::start(self)? })
    }

    /// The names of those that git stores in another form than the work tree has, line ends aside.
    fn filtered<'a>(&self, names: impl Iterator<Item = &'a str>) -> Result<FxHashSet<String>, GitError> {
        let names: String = names.flat_map(|name| [name, "\0"]).collect();
        let asked = ["check-attr", "--stdin", "-z", "filter", "ident", "working-tree-encoding"];
        let answers = self.run(&asked, names.as_bytes())?;
        let fields: Vec<&[u8]> = answers.split(|&byte| byte == 0).collect();
        let set =
            fields.as_chunks().0.iter().filter(|[_, _, value]| !matches!(*value, b"unspecified" | b"unset"));
        Ok(set.map(|[name, ..]| escape(name)).collect())
    }
}

pub struct Reader<'a> {
    repository: &'a Repository,
    filtered: FxHashSet<String>,
    batch: Batch,
}

impl Reader<'_> {
    /// The contents of each blob as a checkout would write them, or their start if they are over `limit` bytes.
    pub fn read(&mut self, blobs: &[&Blob], limit: u64) -> Result<Vec<Bytes>, GitError> {
        let read = |blob: &&Blob| {
            // A batch gives the length from before the filter, so it cannot be used with one.
            if self.filtered.contains(&blob.name) {
                let path = format!("--path={}{}", self.repository.prefix, blob.name);
                let bytes = self.repository.run(&["cat-file", "--filters", &path, &blob.id], &[])?;
                return Ok(if bytes.len() as u64 <= limit {
                    Bytes::Whole(bytes)
                } else {
                    Bytes::Start(bytes)
                });
            }
            self.batch.read(&blob.id, limit).ok_or_else(|| {
                GitError::Failed(format!("it cannot read {} ({}); try `git fetch`", blob.name, blob.id))
            })
        };
        blobs.iter().map(read).collect()
    }
}

/// One `git cat-file` process, which serves any number of blobs.
struct Batch {
    process: Child,
    output: BufReader<ChildStdout>,
}

impl Batch {
    fn start(repository: &Repository) -> Result<Self, GitError> {
        let mut process = repository
            .command(&["cat-file", "--batch"])
            .stderr(Stdio::null())
            .spawn()
            .map_err(GitError::Missing)?;
        let output = process.stdout.take().ok_or_else(|| GitError::Failed("it has no output".into()))?;
        Ok(Self { process, output: BufReader::new(output) })
    }

    fn read(&mut self, id: &str, limit: u64) -> Option<Bytes> {
        self.process.stdin.as_mut()?.write_all(format!("{id}\n").as_bytes()).ok()?;
        let mut header = String::new();
        self.output.read_line(&mut header).ok()?;
        let length: u64 = header.split_whitespace().nth(2)?.parse().ok()?;
        // A line break follows the contents.
        if length > limit {
            let mut contents = self.output.by_ref().take(length + 1);
            let mut start = Vec::new();
            contents.by_ref().take(START_BYTES).read_to_end(&mut start).ok()?;
            return io::copy(&mut contents, &mut io::sink()).ok().map(|_| Bytes::Start(start));
        }
        let mut bytes = vec![0; length as usize + 1];
        self.output.read_exact(&mut bytes).ok()?;
        bytes.pop();
        Some(Bytes::Whole(bytes))
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        // Waiting closes its input, on which it ends.
        _ = self.process.wait();
    }
}
