"""A cohort's states and events, drawn from the start downwards."""

import math

from reports.marks import Spec, chart, layer
from reports.subject import Subject

MOST_NODES, ROW, ARROW_AT = 80, 80, 0.62


def diagram(subject: Subject) -> Spec:
    assert subject.model.cohort
    chain = subject.model.cohort.chain
    places, levels = {**chain.states, **chain.events}, [list(chain.start.targets)]
    seen = set(levels[0])
    while len(seen) < min(MOST_NODES, len(places)):
        reached = dict.fromkeys(
            to for name in levels[-1] for to in places[name].targets if to not in seen
        )
        levels.append(list(reached) or [name for name in places if name not in seen])
        seen.update(levels[-1])
    width, height = min(max(520, 130 * max(map(len, levels))), 2000), ROW * len(levels)
    # Alternate rows are shifted, so that an arrow that skips a row does not run through a node.
    at = {
        name: (width * (index + 0.5 + 0.18 * (-1) ** depth) / len(level), ROW * (depth + 0.5))
        for depth, level in enumerate(levels)
        for index, name in enumerate(level)
    }
    edges = [
        {
            "x": x,
            "y": y,
            "x2": x2,
            "y2": y2,
            "tip_x": x + ARROW_AT * (x2 - x),
            "tip_y": y + ARROW_AT * (y2 - y),
        }
        | {"angle": math.degrees(math.atan2(x2 - x, y - y2)) % 360}
        for name, (x, y) in at.items()
        for x2, y2 in (at[to] for to in places[name].targets if to != name and to in at)
    ]
    nodes = [
        {
            "x": x,
            "y": y,
            "name": subject.label.of("state", name),
            "kind": "State" if name in chain.states else "Event",
        }
        for name, (x, y) in at.items()
    ]

    def pixels(name: str) -> Spec:
        return {"field": name, "type": "quantitative", "scale": None}

    where, grey = {"x": pixels("x"), "y": pixels("y")}, "#8b97a3"
    kinds = {"field": "kind", "type": "nominal", "scale": {"domain": ["State", "Event"]}}
    names = {"type": "text", "dy": -17, "limit": 150, "fontSize": 12}
    return chart(
        layer(
            {"type": "rule", "color": grey}, edges, **where, x2={"field": "x2"}, y2={"field": "y2"}
        ),
        layer(
            {"type": "point", "shape": "triangle", "filled": True, "color": grey, "opacity": 1},
            edges,
            x=pixels("tip_x"),
            y=pixels("tip_y"),
            angle=pixels("angle"),
        ),
        layer(
            {"type": "point", "filled": True, "size": 260, "opacity": 1},
            nodes,
            **where,
            shape=kinds,
            color=kinds,
        ),
        layer(
            names | {"stroke": "white", "strokeWidth": 4}, nodes, **where, text={"field": "name"}
        ),
        layer(names | {"color": "#111"}, nodes, **where, text={"field": "name"}),
        width=width,
        height=height,
    )
