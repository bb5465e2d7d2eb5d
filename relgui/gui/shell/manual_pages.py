"""The pages of the manual as text: their order, their sections, and the search through them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

CONTENTS = "README.md"
"""The first page. The others follow in the order in which it links to them."""

# A word in a heading says more of what a section is about than any number of words in its text.
_HEADING_WEIGHT, _TITLE_WEIGHT, _MOST_MENTIONS = 20, 4, 8
_EXCERPT_BEFORE, _EXCERPT_LENGTH = 24, 90


class Section(NamedTuple):
    heading: str
    text: str


@dataclass(frozen=True)
class Page:
    path: Path
    sections: tuple[Section, ...]

    @property
    def title(self) -> str:
        return self.sections[0].heading


class Hit(NamedTuple):
    page: Page
    section: Section
    excerpt: str


def read_pages(folder: Path) -> list[Page]:
    linked = [CONTENTS, *re.findall(r"\]\(([\w-]+\.md)", (folder / CONTENTS).read_text("utf-8"))]
    paths = dict.fromkeys([*(folder / name for name in linked), *sorted(folder.glob("*.md"))])
    return [Page(path, tuple(_sections(path.read_text("utf-8")))) for path in paths if path.exists()]


def anchor_of(heading: str) -> str:
    """As GitHub makes it, so that one link works there and here."""
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


def word_pattern(word: str) -> str:
    """It matches from the start of a word, in British or American spelling."""
    either = re.sub("ou?r", "ou?r", re.sub("[sz]", "[sz]", re.escape(word.lower())))
    return rf"(?<![^\W_]){either}"


def search(pages: list[Page], query: str) -> list[Hit]:
    """The sections that hold every word, the likeliest first."""
    patterns = [re.compile(word_pattern(word), re.IGNORECASE) for word in query.split()]
    scored = []
    for page in pages:
        for section in page.sections:
            scores = [
                _HEADING_WEIGHT * bool(pattern.search(section.heading))
                + _TITLE_WEIGHT * bool(pattern.search(page.title))
                + min(len(pattern.findall(section.text)), _MOST_MENTIONS)
                for pattern in patterns
            ]
            if scores and all(scores):
                scored.append((sum(scores), Hit(page, section, _excerpt(section.text, patterns[0]))))
    return [hit for _, hit in sorted(scored, key=lambda entry: -entry[0])]


def _sections(markdown: str) -> Iterator[Section]:
    parts: list[tuple[str, list[str]]] = []
    in_code = False
    for line in markdown.splitlines():
        if line.lstrip().startswith("```"):
            in_code = not in_code
        elif not parts or (not in_code and re.match("#+ ", line)):
            parts.append((line.lstrip("# "), []))
        else:
            parts[-1][1].append(line)
    return (Section(_words(heading), _words(" ".join(lines))) for heading, lines in parts)


def _words(markdown: str) -> str:
    unlinked = re.sub(r"!?\[([^\]]*)\]\([^)]*\)", r"\1", markdown)
    return " ".join(re.sub(r"\*\*|`", "", re.sub(r"\|(-+\|)*", " ", unlinked)).split())


def _excerpt(text: str, pattern: re.Pattern[str]) -> str:
    found = pattern.search(text)
    start = text.rfind(" ", 0, max(0, found.start() - _EXCERPT_BEFORE)) + 1 if found else 0
    end = start + _EXCERPT_LENGTH
    return "…" * (start > 0) + (text[start:end].rpartition(" ")[0] + "…" if end < len(text) else text[start:])
