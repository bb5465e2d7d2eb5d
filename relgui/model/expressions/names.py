"""Parameter names. Names that are drawn alike, such as lambda_1 and λ₁, are one name."""

import re
import unicodedata
from functools import lru_cache

_GREEK_WORDS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_SMALL_GREEK = dict(zip(_GREEK_WORDS.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
# Capitals that look Latin, such as Beta, stay words: drawn as Β they could not be told from B.
GREEK = _SMALL_GREEK | {
    word.title(): letter.upper() for word, letter in _SMALL_GREEK.items() if letter.upper() in "ΓΔΘΛΞΠΣΦΨΩ"
}
GREEK_WORD = {letter: word for word, letter in GREEK.items()}

TIME = "t"
AGE = "age"
RESERVED = (TIME, AGE)

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_ACCENTS = "\u0300-\u036f\u3099\u309a"  # Some systems write these after their letter; `name_key` joins them.
NAME_PATTERN = rf"(?![₀-₉])[^\W\d{SUPERSCRIPTS}](?:[^\W{SUPERSCRIPTS}]|[{_ACCENTS}])*"

_LOOK_ALIKES = str.maketrans("ʎƛ", "λλ")
_SUBSCRIPT_LETTER = re.compile(r"(?<=[^_ₐ-ₜᵢ-ᵥⱼ₀-₉])(?=[ₐ-ₜᵢ-ᵥⱼ])")
_NUMBERED = re.compile(r"(.*[^\d_])_?(\d+)")


def is_name(text: str) -> bool:
    return re.fullmatch(NAME_PATTERN, text) is not None


@lru_cache(maxsize=4096)
def split_name(name: str) -> tuple[str, str]:
    """A name as it is drawn: its stem and its subscript. `lambda_DU` gives ("λ", "DU")."""
    plain = unicodedata.normalize("NFKC", _SUBSCRIPT_LETTER.sub("_", name)).translate(_LOOK_ALIKES)
    stem, _, subscript = plain.partition("_")
    if subscript and (stem in GREEK or len(stem) == 1):
        return GREEK.get(stem, stem), subscript
    if plain[:1] in GREEK_WORD and plain[1:].isascii() and plain[1:].isalnum():
        return plain[0], plain[1:]
    if numbered := _NUMBERED.fullmatch(plain):
        return GREEK.get(numbered[1], numbered[1]), numbered[2]
    return GREEK.get(plain, plain), ""


def name_key(name: str) -> str:
    """The one spelling under which all of a name's spellings are looked up."""
    stem, subscript = split_name(name)
    return f"{stem}_{subscript}" if subscript else stem


def ascii_name(name: str) -> str:
    """The name with its Greek stem written out, for formats that take only ASCII."""
    stem, subscript = split_name(name)
    stem = "".join(GREEK_WORD.get(letter, letter) for letter in stem)
    return f"{stem}_{subscript}" if subscript else stem
