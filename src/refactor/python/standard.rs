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

/// Classes that add no private names to those that derive from them, and do not register those.
pub const PLAIN_BASES: &str = "ABC Enum Generic IntEnum NamedTuple Protocol TypedDict";

/// Calls and decorators that register nothing.
pub const QUIET_CALLS: &str = "NewType ParamSpec TypeVar abstractmethod cache cached_property classmethod compile contextmanager \
    dataclass dict field final frozenset getLogger list lru_cache namedtuple object overload property range set setter staticmethod tuple";

/// What gives an object that closes, unlocks, deletes or stops something when it is released.
pub const RESOURCES: &str = "NamedTemporaryFile Popen SharedMemory SpooledTemporaryFile TemporaryDirectory TemporaryFile connect \
    create_connection create_task ensure_future fdopen memoryview mmap open scandir socket socketpair urlopen";

/// Names with which code can see that an object has gone.
pub const LIFETIME_WATCHERS: [&str; 7] = [
    "WeakKeyDictionary",
    "WeakMethod",
    "WeakSet",
    "WeakValueDictionary",
    "__del__",
    "getrefcount",
    "weakref",
];

/// Methods with which other libraries keep a weak reference to their argument.
pub const WEAK_REGISTRATIONS: &str = "connect subscribe";

/// Names that give the stack, and so see a helper's frame.
pub const FRAME_READERS: &str = "_getframe currentframe extract_stack findCaller format_stack getouterframes print_stack \
    skip_file_prefixes stack_info tb_frame walk_stack";

/// Names that show the functions through which an exception has passed.
pub const TRACEBACK_READERS: &str =
    "__traceback__ extract_tb format_exc format_exception format_tb print_exc print_tb walk_tb";

/// What makes a class, and notes in it the module of its caller.
pub const CLASS_MAKERS: &str =
    "Enum Flag IntEnum NamedTuple NewType TypeVar TypedDict make_dataclass namedtuple";

pub const LOGGING_CALLS: &str = "critical debug error exception fatal info log warning";

/// Words in the names of decorators that compile a function, which then cannot call a plain one.
pub const COMPILERS: &str = "cfunc compile cython guvectorize jit kernel njit numba script vectorize";

/// Decorators that do not care whether a generator yields by itself or through another.
pub const GENERATOR_DECORATORS: &str = "classmethod contextmanager override property staticmethod";

/// Functions by whose names tools find the strings to translate.
pub fn marks_for_translation(name: &str) -> bool {
    matches!(name, "_" | "N_" | "_l" | "_n" | "tr" | "translate") || name.contains("gettext")
}
