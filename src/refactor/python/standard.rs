//! Names from Python's standard library, parted by spaces.

use crate::frontend::python::is_builtin_class;
use crate::refactor::interface::is_among;

/// The built-in names that a parameter should not hide.
pub fn is_builtin(name: &str) -> bool {
    const BUILTINS: &str = "abs all any bin bool bytes callable chr complex dict dir divmod enumerate filter float format frozenset getattr \
        hasattr hash hex id input int isinstance issubclass iter len list map max min next object oct open ord pow print property range \
        repr reversed round set setattr slice sorted str sum super tuple type vars zip NotImplemented";
    is_among(BUILTINS, name) || is_builtin_class(name)
}

/// Modules that every platform has, and that can be imported with no effect.
pub const MODULES: &str = "__future__ abc argparse array ast asyncio base64 binascii bisect builtins calendar cmath codecs collections \
    concurrent configparser contextlib contextvars copy csv dataclasses datetime decimal difflib email enum errno fnmatch fractions \
    functools gc getpass glob gzip hashlib heapq hmac html http importlib inspect io ipaddress itertools json keyword locale logging \
    math mimetypes numbers operator os pathlib pickle platform pprint queue random re secrets shlex shutil signal socket statistics \
    string struct subprocess sys tempfile textwrap threading time timeit traceback types typing unicodedata urllib uuid warnings \
    weakref xml zipfile zlib";

/// Modules whose members are the same on every platform.
pub const UNIFORM_MODULES: &str =
    "ast cmath collections datetime decimal heapq itertools json logging math operator re string";

/// Calls and decorators that register nothing.
pub const QUIET_CALLS: &str = "NewType ParamSpec TypeVar abstractmethod cache cached_property classmethod compile contextmanager \
    dataclass dict field final frozenset getLogger list lru_cache namedtuple object overload property range set setter staticmethod tuple";

/// What gives an object that closes, unlocks or deletes something when it is released.
pub const RESOURCES: &str = "NamedTemporaryFile Popen SharedMemory SpooledTemporaryFile TemporaryDirectory TemporaryFile connect \
    create_connection fdopen mmap open socket socketpair urlopen";

/// Functions that look at the stack, and so see a helper's frame.
pub const FRAME_READERS: &str = "_getframe currentframe extract_stack format_stack print_stack";

/// Functions by whose names tools find the strings to translate.
pub fn marks_for_translation(name: &str) -> bool {
    matches!(name, "_" | "N_" | "_l" | "_n" | "tr" | "translate") || name.contains("gettext")
}
