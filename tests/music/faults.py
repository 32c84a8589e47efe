"""Ways in which a detector goes wrong, as functions of its candidates."""

from dataclasses import replace

from converter.geometry.boxes import Box


def without(*kinds, between=(0, 1e6)):
    left, right = between
    return lambda found: [
        each for each in found if not (each.kind in kinds and left < each.x < right)
    ]


def believing(**values):
    """Every symbol with one of these attributes is given this value, and only a hint of its own."""

    def fault(candidates):
        for each in candidates:
            wrong = {
                name: {each.best(name): 0.02} | {value: 0.98}
                for name, value in values.items()
                if name in each.attributes
            }
            ranked = {name: dict(reversed(chances.items())) for name, chances in wrong.items()}
            yield replace(each, attributes=each.attributes | ranked)

    return fault


def speckled(random, count):
    """Copies of the page's own symbols, strewn over it with any weight."""

    def fault(candidates):
        xs, ys = [each.x for each in candidates], [each.y for each in candidates]
        specks = []
        for each in random.choices(candidates, k=count):
            x, y = random.uniform(min(xs), max(xs)), random.uniform(min(ys), max(ys))
            box = Box(x - 6, y - 5, x + 6, y + 5)
            specks.append(replace(each, x=x, y=y, box=box, weight=random.uniform(0.2, 1)))
        return sorted([*candidates, *specks], key=lambda each: each.x)

    return fault
