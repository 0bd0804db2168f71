"""The ranking page's two charts, from the same geometry, for the PDF."""

from typing import Any

from reportlab.graphics.shapes import Drawing, Group, Line, PolyLine, Rect, String
from reportlab.lib import colors

from risk.common.numbers import figure
from risk.files.pdf.typesetting import (
    ACCENT,
    DANGER,
    LINE,
    QUIET,
    REGULAR,
    SHADE,
    TINTS,
    Typesetter,
)

Json = dict[str, Any]
SCALE = 0.76


class _Canvas:
    """With y running down the page, as in SVG."""

    def __init__(self, chart: Json, setter: Typesetter) -> None:
        self.height, self.setter = chart["height"], setter
        self.drawing = Drawing(chart["width"] * SCALE, chart["height"] * SCALE)
        self.drawing.scale(SCALE, SCALE)

    def box(self, x: float, y: float, width: float, height: float, colour: Any) -> None:
        self.drawing.add(
            Rect(
                x,
                self.height - y - height,
                width,
                height,
                fillColor=colour,
                strokeColor=colors.white,
            )
        )

    def text(
        self,
        x: float,
        y: float,
        text: Any,
        anchor: str = "middle",
        turn: int = 0,
        colour: Any = QUIET,
    ) -> None:
        look = {"fontName": REGULAR, "fontSize": 10, "textAnchor": anchor, "fillColor": colour}
        group = Group(String(0, -3.5, self.setter.drawable(str(text)), **look))
        group.translate(x, self.height - y)
        group.rotate(turn)
        self.drawing.add(group)


def pareto_drawing(chart: Json, setter: Typesetter) -> Drawing:
    canvas, top = _Canvas(chart, setter), chart["height"]
    for tick in chart["ticks"]:
        y = top - tick["y"]
        canvas.drawing.add(
            Line(chart["left"], y, chart["right"], y, strokeColor=LINE, strokeWidth=0.5)
        )
        canvas.text(chart["left"] - 6, tick["y"], tick["amount"], "end")
        canvas.text(chart["right"] + 6, tick["y"], f"{tick['share']}%", "start")
    for bar in chart["bars"]:
        is_severe = bar["row"]["high_severity"]
        canvas.box(
            bar["x"], bar["y"], chart["bar_width"], bar["height"], DANGER if is_severe else ACCENT
        )
        canvas.text(
            bar["middle"], chart["bottom"] + 8, "▲" * is_severe + bar["row"]["code"][:8], "end", 60
        )
    canvas.drawing.add(
        PolyLine([x for bar in chart["bars"] for x in (bar["middle"], top - bar["share_y"])])
    )
    return canvas.drawing


def matrix_drawing(chart: Json, setter: Typesetter) -> Drawing:
    canvas = _Canvas(chart, setter)
    for cell in chart["cells"]:
        empty, filled = (colors.HexColor(TINTS["H"]), DANGER) if cell["severe"] else (SHADE, ACCENT)
        canvas.box(
            cell["x"],
            cell["y"],
            chart["cell_width"],
            chart["cell_height"],
            filled if cell["codes"] else empty,
        )
        if cell["codes"]:
            canvas.text(cell["centre_x"], cell["centre_y"], len(cell["codes"]), colour=colors.white)
    for value, y in chart["row_labels"]:
        canvas.text(chart["left"] - 6, y, figure(value), "end")
    for value, x in chart["column_labels"]:
        canvas.text(x, chart["bottom"] + 10, figure(value))
    canvas.text(10, chart["bottom"] / 2, chart["severity"][:40], turn=90)
    canvas.text(
        (chart["left"] + chart["right"]) / 2, chart["bottom"] + 28, chart["occurrence"][:40]
    )
    return canvas.drawing
