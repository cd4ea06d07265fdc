"""The one exception that is shown to people."""


class MultiopError(Exception):
    """Something a user can mend. The message says what happened and what to do."""
