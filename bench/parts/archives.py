"""The pinned packages and commits of the corpus, and which of their files it takes."""

import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from parts.languages import EXTENSIONS
from parts.programs.process import run
from parts.projects import Clones
from parts.script import TARGET, BenchError, note

# Folders of test input, much of which is wrong on purpose.
FIXTURE_FOLDERS = {"testdata", "testsuite"}
DEBIAN_SOURCES = "deb-src http://deb.debian.org/debian bookworm main\n"


@dataclass(frozen=True)
class Npm:
    name: str
    version: str

    def unpack(self, folder: Path) -> None:
        run(["npm", "pack", "--silent", f"{self.name}@{self.version}"], cwd=folder)
        run(["tar", "-xf", *folder.glob("*.tgz")], cwd=folder)


@dataclass(frozen=True)
class Debian:
    name: str
    version: str
    # The archive inside the package, if that is where the sources are.
    archive: str | None = None

    def unpack(self, folder: Path) -> None:
        try:
            run(["apt-get", "download", f"{self.name}={self.version}"], cwd=folder)
        except BenchError as error:
            raise BenchError(f"{error}\nIt is in Debian 12; try `apt-get update` there.") from error
        run(["dpkg-deb", "--extract", *folder.glob("*.deb"), folder])
        if self.archive is None:
            return
        if self.archive.endswith(".zip"):
            shutil.unpack_archive(folder / self.archive, folder)
        else:
            run(["tar", "-xf", self.archive], cwd=folder)


@dataclass(frozen=True)
class DebianSource:
    """The upstream archive of a source package. Apt's own settings need no `deb-src` line."""

    name: str
    version: str

    def unpack(self, folder: Path) -> None:
        state = folder / "apt"
        (state / "lists/partial").mkdir(parents=True)
        (state / "sources.list").write_text(DEBIAN_SOURCES, encoding="utf-8")
        apt = ["apt-get", f"-oDir::Etc::SourceList={state}/sources.list", f"-oDir::Cache={state}"]
        apt += ["-oDir::Etc::SourceParts=-", f"-oDir::State::Lists={state}/lists"]
        run([*apt, "update"])
        run([*apt, "source", "--download-only", f"{self.name}={self.version}"], cwd=folder)
        run(["tar", "-xf", *folder.glob("*.orig.tar.xz")], cwd=folder)


@dataclass(frozen=True)
class GitHub:
    name: str
    # A commit.
    version: str

    def unpack(self, folder: Path) -> None:
        clones = Clones(TARGET / "clones", "https://github.com")
        clones.write(self.name, self.version, folder, lambda _: True)


@dataclass(frozen=True)
class Package:
    origin: Npm | Debian | DebianSource | GitHub
    # The folder that becomes the package's folder in the corpus.
    root: str
    # Glob patterns below `root`. One that matches a folder stands for everything in it.
    take: tuple[str, ...] = ("*",)
    leave: tuple[str, ...] = ()

    def fetch(self, language: str, target: Path) -> None:
        note(f"fetching {self.origin.name} {self.origin.version}")
        with tempfile.TemporaryDirectory() as scratch:
            self.origin.unpack(Path(scratch))
            root = Path(scratch, self.root)
            for file in _matches(root, self.take) - _matches(root, self.leave):
                path = file.relative_to(root)
                if path.suffix in EXTENSIONS[language] and FIXTURE_FOLDERS.isdisjoint(path.parts):
                    (target / path).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(file, target / path)


def _matches(root: Path, patterns: tuple[str, ...]) -> set[Path]:
    paths: set[Path] = set()
    for pattern in patterns:
        matched = list(root.glob(pattern))
        if not matched:
            raise BenchError(f"nothing in {root} matches {pattern}; mend the list of packages")
        paths.update(matched, *(path.rglob("*") for path in matched))
    return {path for path in paths if path.is_file() and not path.is_symlink()}


# By language, and by the package's folder in the corpus. Of the large packages only a part is
# taken, so that each language has about 900,000 lines at most.
PACKAGES = {
    "typescript": {
        "effect": Package(Npm("effect", "4.2.1"), "package/src", ("*.ts", "internal")),
        "react-native-reanimated": Package(Npm("react-native-reanimated", "4.8.1"), "package/src"),
        "rxjs": Package(Npm("rxjs", "7.8.2"), "package/src"),
        "three": Package(Npm("three", "0.188.0"), "package/src"),
        "webpack": Package(
            Npm("webpack", "5.114.1"),
            "package/lib",
            leave=("css", "html", "javascript", "markdown"),
        ),
        "zod": Package(Npm("zod", "4.6.7"), "package/src"),
    },
    "csharp": {
        "keepass": Package(
            DebianSource("keepass2", "2.47+dfsg-2"),
            ".",
            ("KeePass", "KeePassLib"),
            leave=("**/*.Designer.cs",),
        ),
        "mono": Package(
            DebianSource("mono", "6.8.0.105+dfsg-3.3+deb12u1"),
            "mono-6.8.0.105+dfsg",
            (
                "external/cecil/Mono*",
                "external/corefx/src/System.Collections*/src",
                "external/corefx/src/System.Linq/src",
                "external/corefx/src/System.Memory/src",
                "external/corefx/src/System.Net.Http/src",
                "mcs/mcs",
            ),
        ),
    },
    "go": {
        "std": Package(
            Debian("golang-1.19-src", "1.19.8-2"),
            "usr/share/go-1.19/src",
            leave=("cmd", "runtime", "syscall", "vendor"),
        ),
        "tools": Package(
            Debian("golang-golang-x-tools-dev", "1:0.5.0+ds-1"),
            "usr/share/gocode/src/golang.org/x/tools",
        ),
    },
    "java": {
        "openjdk": Package(
            Debian(
                "openjdk-17-source", "17.0.19+10-1~deb12u2", "usr/lib/jvm/openjdk-17/lib/src.zip"
            ),
            ".",
            ("java.base/java", "java.desktop/javax/swing/text", "java.net.http", "jdk.jfr"),
            leave=("java.base/java/nio", "java.base/java/lang/*.java"),
        ),
        "openjfx": Package(
            Debian("openjfx-source", "11.0.11+1-3", "usr/share/openjfx/lib/src.zip"),
            ".",
            ("javafx.base", "javafx.controls"),
        ),
    },
    # Debian has no recent Kotlin code.
    "kotlin": {
        "intellij-rust": Package(
            GitHub("intellij-rust/intellij-rust", "c6657c02bb62075bf7b7ceb84d000f93dda34dc1"),
            ".",
            leave=("src/test",),
        ),
        "ort": Package(
            GitHub("oss-review-toolkit/ort", "132b38ecbcd3dfa75cd93c16d7230011857e66fe"), "."
        ),
    },
    "ruby": {
        "stdlib": Package(
            Debian("libruby3.1", "3.1.7+really3.1.2-0+deb12u1"), "usr/lib/ruby/3.1.0"
        ),
        **{
            gem: Package(
                Debian(f"ruby-{gem}", "2:6.1.7.10+dfsg-1~deb12u4"),
                f"usr/share/rubygems-integration/all/gems/{gem}-6.1.7.10/lib",
            )
            for gem in ("actionpack", "actionview", "activerecord", "activesupport")
        },
    },
    "c": {
        "binutils": Package(
            Debian("binutils-source", "2.40-2", "usr/src/binutils/binutils-2.40.tar.xz"),
            "binutils-2.40",
            ("bfd", "binutils", "gas", "ld"),
            leave=("bfd/coff-*", "bfd/elf[36nx]*", "bfd/xtensa-*", "gas/config"),
        ),
        "gnulib": Package(
            Debian("gnulib", "20230209+stable-1"), "usr/share/gnulib/lib", leave=("uni*/*.h",)
        ),
        "newlib": Package(
            Debian("newlib-source", "3.3.0-1.3+deb12u1", "usr/src/newlib/newlib-3.3.0.tar.xz"),
            "newlib-salsa/newlib/libc",
            leave=("iconv", "sys"),
        ),
    },
    "cpp": {
        "abseil": Package(Debian("libabsl-dev", "20220623.1-1+deb12u2"), "usr/include/absl"),
        "googletest": Package(Debian("googletest", "1.12.1-0.2"), "usr/src/googletest"),
        "juce": Package(
            Debian("juce-modules-source-data", "7.0.5+ds-1"),
            "usr/share/juce/modules",
            ("juce_audio_basics", "juce_core", "juce_graphics", "juce_gui_basics"),
        ),
    },
    "php": {
        "illuminate-database": Package(
            Debian("php-illuminate-database", "8.83.26+dfsg-2"), "usr/share/php/Illuminate/Database"
        ),
        "mediawiki": Package(
            Debian("mediawiki", "1:1.39.17-1+deb12u2"),
            "usr/share/mediawiki/includes",
            ("Rest", "api", "filerepo", "page", "parser", "specials", "user"),
        ),
        "symfony-console": Package(
            Debian("php-symfony-console", "5.4.53+dfsg-0+deb12u1"),
            "usr/share/php/Symfony/Component/Console",
        ),
        "wordpress": Package(
            Debian("wordpress", "6.1.17+dfsg1-0+deb12u1"), "usr/share/wordpress/wp-admin"
        ),
    },
}
