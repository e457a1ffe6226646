"""The errors and warnings that shipstat raises.

A message names an option in backticks, by its Python keyword. The command shows it as its flag.
"""


class ShipstatError(ValueError):
    """Input that shipstat cannot use. The message gives the cause, the place and the remedy."""


class DataError(ShipstatError):
    """The samples, or the file that holds them, are at fault."""


class SettingError(ShipstatError):
    """An option is missing, out of range, or does not suit the data."""


class RateError(SettingError):
    """The source has no rate at which it can be cut into records. This class is internal."""


class ClockError(DataError):
    """Its time column gives no even rate. This class is internal."""


class JoinError(DataError):
    """A file cannot be joined to the one before. This class is internal."""


class ShipstatWarning(UserWarning):
    """The result may not be what was meant, or rests on a reading that should be checked."""


class FailureWarning(ShipstatWarning):
    """A file could not be read, and is left out. This class is internal."""
