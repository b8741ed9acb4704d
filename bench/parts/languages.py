"""The languages that the benchmarks cover, and their file extensions."""

EXTENSIONS = {"python": ".py", "rust": ".rs"}
LANGUAGES = tuple(EXTENSIONS)
