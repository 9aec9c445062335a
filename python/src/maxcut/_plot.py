"""A picture of a trace, in SVG so that it needs no other package."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

_LEFT, _RIGHT, _TOP, _BOTTOM = 90, 560, 20, 260
_STYLES = {"value": 'stroke="#d55e00" stroke-dasharray="5 2"', "bound": 'stroke="#0072b2"'}


class Plot:
    """The value and the bound over time. A notebook shows it, and `svg` is the text of a file."""

    def __init__(self, curves: Mapping[str, Sequence[tuple[float, float | None]]]) -> None:
        known = {name: [(t, y) for t, y in points if y is not None] for name, points in curves.items()}
        end = max((t for points in known.values() for t, _ in points), default=0) or 1
        # The first bounds are often far off, and would flatten the rest.
        late = [points[max(sum(t <= end / 10 for t, _ in points) - 1, 0) :] for points in known.values()]
        heights = [y for points in late for _, y in points] or [0]
        margin = (max(heights) - min(heights)) / 20 or abs(heights[0]) / 100 or 1
        low, high = min(heights) - margin, max(heights) + margin

        def across(t: float) -> str:
            return f"{_LEFT + (_RIGHT - _LEFT) * t / end:.1f}"

        def down(y: float) -> str:
            return f"{_BOTTOM - (_BOTTOM - _TOP) * min(1, max(0, (y - low) / (high - low))):.1f}"

        shapes = [f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}" fill="none" stroke="gray"/>']
        for t in 0, end / 2, end:
            shapes.append(f'<text x="{across(t)}" y="{_BOTTOM + 18}" text-anchor="middle">{t:.3g} s</text>')
        for y in min(heights), (low + high) / 2, max(heights):
            shapes.append(f'<text x="{_LEFT - 6}" y="{down(y)}" dy="4" text-anchor="end">{y:.7g}</text>')
        for k, (name, points) in enumerate(known.items()):
            style, row = f'fill="none" stroke-width="2" {_STYLES[name]}', _TOP + 10 + 18 * k
            shapes.append(f'<path d="M{_RIGHT + 8} {row}h22" {style}/>')
            shapes.append(f'<text x="{_RIGHT + 35}" y="{row + 4}">{name}</text>')
            if points:
                steps = "".join(f"H{across(t)}V{down(y)}" for t, y in points[1:])
                start = f"{across(points[0][0])} {down(points[0][1])}"
                shapes.append(f'<path id="{name}" d="M{start}{steps}H{_RIGHT + 3}" {style}/>')
        self.svg = (
            '<svg xmlns="http://www.w3.org/2000/svg" width="640" height="290" font-family="sans-serif" font-size="12">'
            f'<rect width="640" height="290" fill="white"/>{"".join(shapes)}</svg>'
        )

    def _repr_svg_(self) -> str:
        return self.svg
