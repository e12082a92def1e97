"""Bytes to text, text to comparable words, and text that is safe to show."""

import codecs
import re
import sys
import unicodedata

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BYTES_SAMPLED = 1_000_000
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_IS_WINDOWS = sys.platform == "win32"
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[1-9¹²³]) *(?:\..*)?", re.IGNORECASE)
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u00ad\x1a"))


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the encoding if it had to be guessed. Raises UnicodeError or LookupError."""
    if known := marked_encoding(content, encoding):
        return content.decode(known).lstrip("\ufeff"), None
    try:
        return content.decode("utf-8"), None
    except UnicodeDecodeError:
        guess = _legacy_encoding(content)
        if guess == "utf-8":
            return content.decode(guess, errors="surrogateescape").translate(_STRAY_BYTES), guess
        return content.decode(guess, errors="replace"), guess


def marked_encoding(content: bytes, given: str | None) -> str | None:
    """The encoding that needs no guess: a byte-order mark's, the one given, or plainly UTF-16."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    return marked or given or _unmarked_utf16(content[:2000])


def _unmarked_utf16(sample: bytes) -> str | None:
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 5 and min(even, odd) < len(sample) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy_encoding(content: bytes) -> str:
    # Western accents come singly, and detectors go wrong on so little evidence. Other scripts come in runs.
    runs = re.findall(rb"[\x80-\xff]+", content[:_BYTES_SAMPLED])
    if runs and sum("\ufffd" in run.decode(errors="replace") for run in runs) <= len(runs) / 2:
        return "utf-8"  # with a stray byte
    if sum(len(run) > 2 for run in runs) <= len(runs) / 4:
        return "cp1252"
    import charset_normalizer

    best = charset_normalizer.from_bytes(content[:_BYTES_SAMPLED]).best()
    return best.encoding if best else "cp1252"


def trim(text: str) -> str:
    """Without invisible characters, and with single plain spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
    return " ".join((text if text.isprintable() else text.translate(_INVISIBLE)).split())


def words(text: str) -> str:
    """Lower-case words without accents or punctuation, for comparing names and headers."""
    if not text.isascii():
        text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return " ".join(re.findall(r"[^\W_]+|%", text.casefold()))


def comparable(text: str) -> str:
    """A code or name without what spreadsheets and typists change: 004 and 4.0 are 4, and case is lost."""
    if number := re.fullmatch(r"'?0*(\d+?)(\.0+)?", text):
        return number[1]
    return text.casefold() if re.search(r"\d", text) else words(text) or text


def printable(text: str) -> str:
    """With control characters spelled out, so that a name cannot drive a terminal."""
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def unsafe_folder_name(name: str) -> str | None:
    """Why this cannot name a scenario's or a revision's folder, if it cannot."""
    if (
        re.fullmatch(r'[^\x00-\x1f\x7f/\\:*?"<>|]+', name)
        and name == name.strip(". ")
        and len(name.encode()) <= 200
    ):
        return unsafe_on_windows(name)
    return f"{name!r} cannot name a folder. Use letters, digits, - and _, and no dot at either end."


def unsafe_on_windows(*names: str) -> str | None:
    """Why Windows would not keep a file or folder under one of these names. Elsewhere, always None."""
    for name in names if _IS_WINDOWS else ():
        if device := _DEVICE.fullmatch(name):
            cause = f"{device[1].upper()} is a device there"
        elif mark := re.search(r'[:*?"<>|]', name):
            cause = f"{mark[0]} is not allowed there"
        elif name.endswith((".", " ")) and name not in (".", ".."):
            cause = "a dot or space at the end is dropped there"
        else:
            continue
        return f"{name!r} cannot name a file or folder on Windows: {cause}. Choose another name."
    return None
