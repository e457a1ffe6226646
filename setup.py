"""Builds the compiled kernels. All other settings are in pyproject.toml."""

import os
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CORE = Path("shipstat/_core")
LOOPS = CORE / "loops"
INCLUDE = Path("shipstat/include")

# For .ci/sanitize. Python's own flags make signed overflow wrap, which would hide it.
SANITIZE = os.environ.get("SHIPSTAT_SANITIZE") == "1"
SANITIZERS = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"]
CHECKED = ["-O1", "-g1", "-w", "-fno-omit-frame-pointer", "-fno-wrapv", *SANITIZERS]


class BuildKernels(build_ext):
    def build_extensions(self) -> None:
        # Unasked fused multiply-adds would make counts differ from one processor to the next.
        msvc = self.compiler.compiler_type == "msvc"
        flags = ["/O2", "/fp:precise"] if msvc else ["-O3", "-g0", "-ffp-contract=off"]
        for extension in self.extensions:
            extension.extra_compile_args = flags + CHECKED if SANITIZE else flags
            extension.extra_link_args = SANITIZERS if SANITIZE else []
        self.parallel = self.parallel or os.cpu_count()
        super().build_extensions()


def kernel(source: Path) -> Extension:
    loops = sorted(LOOPS.glob("*.c")) if source.stem == "paths" else []
    folders = [LOOPS, INCLUDE] if source.stem == "capi" else [LOOPS]
    return Extension(
        ".".join(source.with_suffix("").parts),
        [path.as_posix() for path in (source, *loops)],
        depends=[path.as_posix() for folder in folders for path in sorted(folder.glob("*.h"))],
        include_dirs=[*(folder.as_posix() for folder in folders), numpy.get_include()],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")],
    )


setup(
    cmdclass={"build_ext": BuildKernels},
    ext_modules=cythonize(
        [kernel(source) for source in [*sorted(CORE.glob("*.pyx")), Path("shipstat/capi.pyx")]],
        build_dir="build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
)
