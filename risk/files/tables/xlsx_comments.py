"""The notes and threaded comments on a sheet of an .xlsx file."""

from risk.files.tables.cells import Place
from risk.files.tables.xlsx_parts import Parts, place_at, text_in


def comments_of(parts: Parts, sheet_path: str) -> dict[Place, str]:
    notes: dict[Place, list[str]] = {}
    threads: dict[Place, list[str]] = {}
    for path in set(parts.linked(sheet_path, "/comments").values()):
        for note in parts.each(path, "comment"):
            if place := place_at(note.get("ref", "")):
                pieces = [*note.iterfind("{*}text"), *note.iterfind("{*}text/{*}r")]
                notes[place] = ["".join(map(text_in, pieces))]
    for path in set(parts.linked(sheet_path, "/threadedComment").values()):
        for comment in parts.each(path, "threadedComment"):
            if place := place_at(comment.get("ref", "")):
                threads.setdefault(place, []).append(comment.findtext("{*}text", ""))
    # Beside each thread Excel keeps a note, which tells older versions that they cannot edit it.
    texts = {place: "\n".join(lines) for place, lines in (notes | threads).items()}
    cleaned = {place: text.replace("\x00", "").strip() for place, text in texts.items()}
    return {place: text for place, text in cleaned.items() if text}
