"""The callbacks of a caller that does not watch, and does not cancel."""


def ignore(*_: object) -> None:
    pass


def never() -> bool:
    return False
