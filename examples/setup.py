"""Builds the two extensions: python setup.py build_ext --inplace"""

from Cython.Build import cythonize
from setuptools import Extension, setup

import shipstat

in_c = Extension("cubed_ranges", ["cubed_ranges.c"], include_dirs=[shipstat.get_include()])
setup(name="examples", py_modules=[], ext_modules=[in_c, *cythonize("largest_range.pyx")])
