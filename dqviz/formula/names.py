"""A variable's name is what files, certificates and scripts know it by. It may also have a label, for people."""


class Labelled(str):
    """As a string it is the name, so only what shows variables needs to know of labels."""

    label: str

    def __new__(cls, name: str, label: str = "") -> "Labelled":
        self = super().__new__(cls, name)
        self.label = label
        return self


def label_of(name: str) -> str:
    return name.label if isinstance(name, Labelled) else name


def printable(text: str) -> str:
    """A name must not steer a terminal, or break a line."""
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() else "?" for character in text)


def natural_order(name: str) -> tuple[int, str]:
    """Puts 9 before 10."""
    return len(name), name
