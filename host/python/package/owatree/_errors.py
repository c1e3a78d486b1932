"""The exceptions. A problem with no tree is not one: its plan has the status `infeasible`."""


class Error(Exception):
    """The base of owatree's exceptions."""


class InputError(Error, ValueError):
    """The input, an argument or a mix of arguments is at fault."""


class OptionError(InputError):
    """An argument has a bad value, or arguments have no meaning together or for this input."""


class CriterionError(InputError):
    """The weights, importances or capacity do not fit the scenarios."""


class NoSuchNodeError(InputError):
    """An argument names a node that the network lacks."""


class NoSuchLinkError(InputError):
    """An argument names a link that the network lacks."""


class AmbiguousLinkError(InputError):
    """Two ends fit several parallel links."""


class NotATreeError(InputError):
    """A given or present tree has a cycle, or a given one misses a node."""


class OutOfRangeError(InputError):
    """Numbers are too large to be solved exactly, or the input passes a limit on its size."""


class ReadError(InputError):
    """The input is malformed, lacks a cost, or can be understood in several ways."""


class UnreadableError(ReadError, OSError):
    """A file could not be opened or read."""


class UnprovedError(InputError):
    """A certificate is false, damaged or for another problem."""


class FailureError(Error, RuntimeError):
    """The input was good, but a disk, a device or an engine failed."""


class DeviceError(FailureError):
    """A board could not be reached, refused the problem or answered wrongly."""
