"""A warning tells its author what to do. A report's reader can do none of it, and is told only the facts."""

import re
from collections.abc import Iterable

_TO_DO = r"(?i:check|choose|enter|give|let|narrow|say) "
_ON_THE_FILE = re.compile(r"The file is not Unicode")
_OR_ELSE = re.compile(rf", {_TO_DO}[^,.]*, or ")
_LAST_ADVICE = re.compile(rf"(?<=\.) (?:(?:If|For) [^,.]*, )?{_TO_DO}[^.]*\.$")


def without_advice(remarks: Iterable[str]) -> list[str]:
    """A saved model keeps its remarks as plain sentences, so the advice is known by its verb."""
    kept = (remark for remark in remarks if not _ON_THE_FILE.match(remark))
    return [_LAST_ADVICE.sub("", _OR_ELSE.sub(", ", remark)) for remark in kept]
