"""Output that stays readable on a cp1251 or cp866 console."""

import codecs
import io
import unicodedata

_SPELLED = {
    "λ": "lambda", "γ": "gamma", "η": "eta", "χ": "chi", "ν": "nu", "δ": "delta", "Σ": "sum",
    "⁻": "^-", "²": "^2", "−": "-", "–": "-", "—": "-", "·": "*", "×": "x", "≈": "~", "≤": "<=", "≥": ">=",
    "→": "->", "✓": "+", "✗": "x", "«": '"', "»": '"', "“": '"', "”": '"', "’": "'",
    "і": "i", "І": "I",
}  # fmt: skip


def _spell(character: str) -> str:
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode("ascii")
    return _SPELLED.get(character) or plain or "?"


def _spell_out(error: UnicodeError) -> tuple[bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    spelled = "".join(map(_spell, error.object[error.start : error.end]))
    return spelled.encode("ascii", "replace"), error.end


def survive_narrow_encoding(stream: io.TextIOWrapper) -> None:
    """Make the stream spell out the symbols that its code page lacks."""
    codecs.register_error("hydrocourse.spell", _spell_out)
    stream.reconfigure(errors="hydrocourse.spell")
