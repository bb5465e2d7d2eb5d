"""A diagram as a LaTeX document that holds one TikZ picture, with named styles that can be edited."""

from collections.abc import Iterator
from typing import get_args

from relgui.drawing import frames, geometry
from relgui.drawing import style as look
from relgui.drawing.geometry import INITIAL_DOT_RADIUS, ArrowShape, TextLine
from relgui.drawing.lettering import named_runs
from relgui.drawing.scene import Scene
from relgui.model.elements import Point, Status
from relgui.reports.characters import tex, tex_runs
from relgui.reports.figures.diagram_page import Page, page_of
from relgui.reports.figures.style import POINTS_PER_MM, FigureStyle


def tikz_document(scene: Scene, style: FigureStyle) -> str:
    page = page_of(scene, style)
    width, height = page.width / POINTS_PER_MM, page.height / POINTS_PER_MM
    picture = _Picture(page, r"\rmfamily" if style.font == "serif" else r"\sffamily", scene.subscripted)
    lines = [
        "% Compiles as it is. For another document, copy the tikzpicture and load the tikz package.",
        r"\documentclass{article}",
        rf"\usepackage[paperwidth={width:.2f}mm, paperheight={height:.2f}mm, margin=0mm]{{geometry}}",
        r"\usepackage{tikz}",
        r"\pagestyle{empty}",
        r"\begin{document}",
        r"\noindent\begin{tikzpicture}[x=1mm, y=-1mm]",
        *(f"  {line}" for line in (*picture.styles(), *picture.contents(scene))),
        r"\end{tikzpicture}",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


class _Picture:
    def __init__(self, page: Page, family: str, subscripted: frozenset[str]) -> None:
        self.page = page
        self.family = family
        self.subscripted = subscripted

    def styles(self) -> Iterator[str]:
        scheme = self.page.scheme
        yield _colour("ink", look.text_colour(scheme))
        font = rf"\fontsize{{10}}{{12}}\selectfont{self.family}"
        yield rf"\tikzset{{every node/.style={{inner sep=0, text height=7pt, text depth=1pt, font={font}}}}}"
        yield rf"\tikzset{{rate/.style={{scale={self._font_scale(look.RATE_SIZE)}}}}}"
        for status in get_args(Status):
            state = look.state_style(status, scheme)
            yield _colour(f"{status}fill", state.fill) + _colour(f"{status}line", state.outline)
            line = f"draw={status}line, line width={self._mm(state.outline_width)}mm"
            yield rf"\tikzset{{{status} state/.style={{fill={status}fill, {line}}}}}"
        for kind in look.ARROW_KINDS:
            arrow = look.arrow_style(kind, scheme)
            line = f"color={kind}line, line width={self._mm(arrow.width)}mm"
            dashes = " ".join(f"{('on', 'off')[k % 2]} {self._mm(d)}mm" for k, d in enumerate(arrow.dashes))
            yield _colour(f"{kind}line", arrow.colour)
            yield rf"\tikzset{{{kind}/.style={{{line}{f', dash pattern={dashes}' if dashes else ''}}}}}"
            head = f"{line}, line join=round{', fill=white' if arrow.hollow_head else ''}"
            yield rf"\tikzset{{{kind} head/.style={{{head}}}}}"

    def contents(self, scene: Scene) -> Iterator[str]:
        view = self.page.view
        # A hair smaller than the page, so that rounding cannot push the picture onto a second one.
        yield rf"\useasboundingbox (0, 0) rectangle {self._at((view.right - 0.5, view.bottom - 0.5))};"
        for titled in scene.titled_frames:
            tint = look.frame_style(titled.colour, self.page.scheme)
            options = (
                f"line width={self._mm(tint.outline_width)}mm, rounded corners={self._mm(frames.RADIUS)}mm"
            )
            corners = self._at(titled.box[:2]), self._at((titled.box.right, titled.box.bottom))
            yield rf"\path[{_own_colours(tint)}, {options}] {' rectangle '.join(corners)};"
            yield self._text(titled.title, titled.title_at, ", anchor=west")
        for link, shape in scene.arrows:
            yield f"% {tex(link.source)} to {tex(link.target)}"
            yield from self._arrow(shape, link.kind, f"{link.kind} head")
            label = tex_runs(link.label)
            rate_box, caption = geometry.label_parts(link, shape.label_box)
            yield rf"\node[rate, text={link.kind}line] at {self._at(rate_box.centre)} {{{label}}};"
            yield from (
                self._text(line, shape.label_box.centre, f", text={link.kind}line") for line in caption
            )
        for mark in scene.initial_marks:
            yield from self._arrow(mark, "ink", "ink")
            yield rf"\fill[ink] {self._at(mark.start)} circle ({self._mm(INITIAL_DOT_RADIUS)}mm);"
        for frame in scene.frames:
            options = f"otherline, line width={self._mm(0.8)}mm, rounded corners={self._mm(6)}mm"
            corners = self._at(frame[:2]), self._at((frame.right, frame.bottom))
            yield rf"\draw[{options}] {' rectangle '.join(corners)};"
        for wire in scene.wires:
            yield rf"\draw[failure, line cap=rect] {' -- '.join(map(self._at, wire))};"
        for outlines, options in ((scene.symbols, "failure, fill=white"), (scene.heads, "failure head")):
            for outline in outlines:
                yield rf"\filldraw[{options}] {' -- '.join(map(self._at, outline))} -- cycle;"
        yield from (self._text(line, place) for place, line in scene.captions)
        for state in scene.states:
            box = state.box
            options = f"{state.status} state, rounded corners={self._mm(state.radius)}mm"
            if state.colour:
                options += f", {_own_colours(look.state_style(state.status, self.page.scheme, state.colour))}"
            yield rf"\path[{options}] {self._at(box[:2])} rectangle {self._at((box.right, box.bottom))};"
            yield from (self._text(line, state.centre) for line in state.lines)
        for box, lines in scene.notes:
            yield from (self._text(line, box[:2], ", anchor=west") for line in lines)
        for title, place in self.page.title_lines:
            yield self._text(TextLine(title, 0, self.page.title_size / self.page.scale, bold=True), place)

    def _arrow(self, shape: ArrowShape, line_style: str, head_style: str) -> Iterator[str]:
        curves = (".. controls {} and {} .. {}".format(*map(self._at, segment)) for segment in shape.segments)
        yield rf"\draw[{line_style}] {self._at(shape.start)} {' '.join(curves)};"
        yield rf"\filldraw[{head_style}] {' -- '.join(map(self._at, shape.head))} -- cycle;"

    def _text(self, line: TextLine, at: Point, options: str = "") -> str:
        named = named_runs(line.text, self.subscripted)
        text = tex_runs(named) if len(named) > 1 else tex(line.text)
        text = rf"\textbf{{{tex(line.text)}}}" if line.bold else text
        place = self._at((at[0], at[1] + line.y))
        return rf"\node[text=ink, scale={self._font_scale(line.size)}{options}] at {place} {{{text}}};"

    def _font_scale(self, size: float) -> str:
        return f"{size * self.page.scale / 10:.3f}"

    def _mm(self, pixels: float) -> str:
        return f"{pixels * self.page.scale / POINTS_PER_MM:.2f}"

    def _at(self, point: Point) -> str:
        return f"({self._mm(point[0] - self.page.view.left)}, {self._mm(point[1] - self.page.view.top)})"


def _own_colours(style: look.StateStyle) -> str:
    mixed = "{{rgb,255:red,{};green,{};blue,{}}}".format
    return f"fill={mixed(*bytes.fromhex(style.fill[1:]))}, draw={mixed(*bytes.fromhex(style.outline[1:]))}"


def _colour(name: str, code: str) -> str:
    return rf"\definecolor{{{name}}}{{HTML}}{{{code[1:].upper()}}}"
