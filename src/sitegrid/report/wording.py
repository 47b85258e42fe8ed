"""Phrases that the messages and reports of all models share."""


def counted(number: int, noun: str) -> str:
    """Return a number with its noun in the singular or the plural, such as "1 hour" or "1,200 hours"."""
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {noun}s"
