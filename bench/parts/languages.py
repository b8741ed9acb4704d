"""The languages that the benchmarks cover, and their file extensions."""

EXTENSIONS = {
    "python": (".py",),
    "rust": (".rs",),
    "typescript": (".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs"),
    "csharp": (".cs", ".csx"),
    "go": (".go",),
    "java": (".java",),
    "c": (".c", ".h"),
    "cpp": (".cpp", ".cc", ".cxx", ".hpp", ".hh", ".hxx", ".h"),
    "kotlin": (".kt", ".kts"),
    "php": (".php",),
    "ruby": (".rb", ".rake"),
}
# The files that hold code of a language among other text.
COMPONENTS = {"typescript": (".vue", ".svelte")}
LANGUAGES = tuple(EXTENSIONS)
# The languages of the benchmarks that edit code or need a larger corpus.
PYTHON_AND_RUST = ("python", "rust")


def title(language: str) -> str:
    titles = {"typescript": "TypeScript", "cpp": "C++", "csharp": "C#", "php": "PHP"}
    return titles.get(language, language.capitalize())
