import unicodedata


def folded(text: str) -> str:
    """Without case or accents, so that "isima" finds "Işıma" on every database alike."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return "".join(x for x in letters if unicodedata.category(x) not in ("Mn", "Cf")).lower()


def squashed(text: str) -> str:
    """Only the letters and digits, folded: equal for two spellings of one name."""
    return "".join(filter(str.isalnum, folded(text)))


def name_key(name: str) -> str:
    """Ignores case and spacing alone. Unlike `squashed`, it keeps "+5 V" apart from "-5 V"."""
    return " ".join(name.casefold().split())
