"""`slangc`, from the compiler library that slangpy ships without its command.

Usage: slangc.py OPTIONS FILE -o OUTPUT
"""

import ctypes
import importlib.util
import sys
from pathlib import Path


def compiler_library() -> ctypes.CDLL:
    package = importlib.util.find_spec("slangpy")
    if package is None or package.origin is None:
        sys.exit("slangpy is not installed: run scripts/setup")
    folder = Path(package.origin).parent
    return ctypes.CDLL(str(next(folder.glob("libslang-compiler.so*"))))


def contents(blob: ctypes.c_void_p) -> bytes:
    """An `ISlangBlob` gives its start and size by its fourth and fifth methods."""
    table = ctypes.POINTER(ctypes.c_void_p)
    methods = ctypes.cast(blob, ctypes.POINTER(table))[0]
    getter = ctypes.CFUNCTYPE(ctypes.c_size_t, ctypes.c_void_p)
    return ctypes.string_at(getter(methods[3])(blob), getter(methods[4])(blob))


def main(arguments: list[str]) -> int:
    slang = compiler_library()
    slang.spCreateSession.restype = ctypes.c_void_p
    slang.spCreateCompileRequest.restype = ctypes.c_void_p
    slang.spGetDiagnosticOutput.restype = ctypes.c_char_p

    session = ctypes.c_void_p(slang.spCreateSession(None))
    request = ctypes.c_void_p(slang.spCreateCompileRequest(session))
    words = (ctypes.c_char_p * len(arguments))(*map(str.encode, arguments))
    blob = ctypes.c_void_p()
    failed = (
        slang.spProcessCommandLineArguments(request, words, len(arguments)) < 0
        or slang.spCompile(request) < 0
        or slang.spGetTargetCodeBlob(request, 0, ctypes.byref(blob)) < 0
    )
    sys.stderr.write((slang.spGetDiagnosticOutput(request) or b"").decode())
    if not failed:
        Path(arguments[-1]).write_bytes(contents(blob))
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
