"""The library's messages name the options of the command. Here they name ours."""

import re
import warnings
from collections.abc import Iterable

KEYWORDS = {
    "'espalier solve --best-fit'": "espalier.fit",
    "--best-fit": "espalier.fit",
    "'espalier solve'": "espalier.solve",
    "'espalier verify'": "espalier.verify",
    "'espalier verify DISTANCES COORDINATES'": "espalier.verify",
    "'espalier fold'": "espalier.fold",
    "--zero-unknown": "zero_unknown=True",
    "--bounds-matrix": 'layout="bounds-matrix"',
    "--float-stereo": "float_stereo=True",
    "--start": "anchors=",
    "--component": "components=",
    "--json": "the summary",
}
FLAG = re.compile(
    "|".join(re.escape(flag) + r"(?![\w-])" for flag in KEYWORDS)
    + r"|--(?P<number>dim|tolerance) (?P<size>\d(?:[\d.e-]*\d)?)"
    + r'|--(?P<choice>layout|decimal|hash|columns) (?:"(?P<quoted>[^"]*)"|(?P<word>list|matrix|condensed|table|'
    + r"contacts|point|comma|comment|name)\b)"
    + r"|--(?P<bare>dim|tolerance|layout|decimal|hash|columns|sheet|min-probability|sequence|attempts|renumber|"
    + r"worst|chain)(?![\w-])"
)


class EspalierWarning(UserWarning):
    """Something was assumed or left out, or a result is doubtful."""


def warn(messages: Iterable[str], depth: int = 1) -> None:
    """Warns in the name of the user's line, which is `depth` calls above the caller."""
    for message in messages:
        warnings.warn(in_python(message), EspalierWarning, stacklevel=depth + 2)


def in_python(message: str) -> str:
    return FLAG.sub(_keyword, message) if "--" in message or "'espalier " in message else message


def _keyword(flag: re.Match[str]) -> str:
    if flag["number"]:
        return f"{flag['number']}={flag['size']}"
    if flag["choice"]:
        return f'{flag["choice"]}="{flag["quoted"] or flag["word"]}"'
    if flag["bare"]:
        return flag["bare"].replace("-", "_") + "="
    return KEYWORDS[flag[0]]
