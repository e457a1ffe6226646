"""The compiled kernels. They compute; the layers above check the arguments."""

try:
    from . import paths as paths
except ImportError as error:
    raise ImportError(
        "shipstat's kernels are not built here. In a source folder, run `pip install -e .`, "
        "or start Python in another folder to use an installed copy."
    ) from error
