//! Where a CI job gets clonecfg: a repository, and a revision in it.

/// The characters that a shell and YAML both take as text, besides letters and digits.
const PLAIN: &str = "-._~/:@%+";

fn is_plain(text: &str) -> bool {
    text.starts_with(|letter: char| letter.is_ascii_alphanumeric())
        && !text.ends_with(':')
        && text.chars().all(|letter| letter.is_ascii_alphanumeric() || PLAIN.contains(letter))
}

/// A URL that cargo can fetch.
#[derive(Clone)]
pub struct RepositoryUrl(String);

impl RepositoryUrl {
    /// Also takes `git@HOST:PATH`, for which a job has no key, and GitHub's `OWNER/NAME`.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        const FORM: &str = "give a URL, such as https://github.com/OWNER/clonecfg, or OWNER/NAME";
        if !is_plain(text) {
            return Err(FORM);
        }
        let url = match text.split_once(':') {
            Some((scheme, rest)) if scheme.starts_with("http") && rest.contains('@') => {
                return Err("it holds credentials, which would be committed with the job; leave them out");
            }
            Some((_, rest)) if rest.starts_with("//") => text.to_owned(),
            Some((login, path)) => format!("https://{}/{path}", login.split_once('@').ok_or(FORM)?.1),
            None if is_owner_and_name(text) => format!("https://github.com/{text}"),
            None => return Err(FORM),
        };
        Ok(Self(url))
    }

    /// That of this build, if it knows one.
    pub fn of_this_build() -> Option<Self> {
        Self::parse(env!("CLONECFG_BUILT_FROM")).ok()
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// `OWNER/NAME`, if the host's name says that it is a GitHub.
    pub(super) fn on_github(&self) -> Option<&str> {
        let (host, path) = self.0.split_once("://")?.1.split_once('/')?;
        let name = path.trim_end_matches('/').trim_end_matches(".git");
        let is_github = host.contains("github") || host.ends_with(".ghe.com");
        (is_github && is_owner_and_name(name)).then_some(name)
    }
}

fn is_owner_and_name(text: &str) -> bool {
    let is_name = |name: &str| !name.is_empty() && !name.contains(['/', '@', ':']);
    text.split_once('/').is_some_and(|(owner, name)| is_name(owner) && is_name(name))
}

/// A commit or a tag.
#[derive(Clone)]
pub struct Pin(String);

impl Pin {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        is_plain(text).then(|| Self(text.to_owned())).ok_or("give the hash of a commit, or a tag")
    }

    /// That of this build, if it knows one.
    pub fn of_this_build() -> Option<Self> {
        Self::parse(env!("CLONECFG_BUILT_AT")).ok()
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}
