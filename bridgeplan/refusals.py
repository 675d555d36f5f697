"""A refusal is the user's to fix, and says how. Anything else that is raised is a fault."""

from django.utils.translation import gettext

from analysis.errors import InputError
from analysis.parameter_rules import ParameterError


class Refusal(Exception):
    """Its message is already in the user's language."""


class Conflict(Refusal):
    """Someone else got there first."""


class Unavailable(Refusal):
    """A service is down or full; the same request may work later."""


REFUSALS = (Refusal, InputError)


def explain(error: Exception) -> str:
    if not isinstance(error, InputError):
        return str(error)
    text = gettext(error.template) % error.details if error.details else gettext(error.template)
    return f"{error.name}: {text}" if isinstance(error, ParameterError) else text
