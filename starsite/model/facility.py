"""The user's own word for a switch, such as "warehouse" or "data center"."""

import re

from starsite.model.errors import InputError

DEFAULT_FACILITY = "switch"
_LONGEST = 30
# Letters alone, so that the noun is safe in Markdown, HTML and a spreadsheet's cell.
_NOUN = re.compile(r"[^\W_]+(?:[ -][^\W_]+)*")
# Not within an option or a key, such as --switch-cost or switch_cost.
_SWITCH = re.compile(r"(?<![\w-])(?:([Aa]) )?([Ss])witch(es'|es)?(?![\w-])")
_VOWEL_SOUND = re.compile(r"(?i:[aeio]|u(?!ni|s[ae]|ti))|[FHLMNRSX][A-Z]{1,2}\b")


def check_facility(noun: object) -> None:
    if not isinstance(noun, str) or len(noun) > _LONGEST or not _NOUN.fullmatch(noun):
        raise InputError(
            f'The facility must be a noun of up to {_LONGEST} letters, such as "warehouse" or "data center", '
            f"not {noun!r}."
        )


def plural(noun: str) -> str:
    head, of, rest = noun.partition(" of ")  # points of presence
    if re.search(r"[^aeiouAEIOU]y$", head):
        return f"{head[:-1]}ies{of}{rest}"
    return f"{head}{'es' if head.endswith(('s', 'x', 'z', 'ch', 'sh')) else 's'}{of}{rest}"


def reword(text: str, noun: str) -> str:
    """Our own text with the noun in place of "switch". The user's text must never pass through this."""

    def replaced(found: re.Match[str]) -> str:
        article, initial, ending = found.groups()
        word = plural(noun) if ending else noun
        word += ("'" if word.endswith("s") else "'s") if ending == "es'" else ""
        word = word[0].upper() + word[1:] if initial == "S" else word
        return f"{article}{'n' if _VOWEL_SOUND.match(noun) else ''} {word}" if article else word

    return text if noun == DEFAULT_FACILITY else _SWITCH.sub(replaced, text)
