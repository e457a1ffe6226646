"""These scripts are run by name. Pytest must not import them for doctests."""

collect_ignore_glob = ["*"]
