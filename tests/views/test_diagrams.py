import base64
import re
from itertools import combinations
from random import Random
from xml.etree import ElementTree

import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath
from random_blocks import build, random_tree

import hydrocourse as hc
from hydrocourse.views.diagram import block_bundle, diagram_svg
from hydrocourse.views.folding import folding_bundle, step_bundle

NAMES = [name for entry in hc.catalogue().values() for name in (entry.name, entry.name_ru, entry.name_uk)]
PUMP = hc.Element("pump", 13e-6)


def shapes(node, x=0.0, y=0.0):
    """Each group of SVG elements, with its origin on the page."""
    if moved := re.match(r"translate\((.*),(.*)\)", node.get("transform", "")):
        x, y = x + float(moved[1]), y + float(moved[2])
    yield node, x, y
    for child in node:
        yield from shapes(child, x, y)


def texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def overlap(first, second):
    return all(first[i] < second[i + 2] - 0.1 and second[i] < first[i + 2] - 0.1 for i in (0, 1))


def check_layout(svg):
    root, boxes, wires = ElementTree.fromstring(svg), [], []
    for node, x, y in shapes(root):
        if (rect := node.find("{*}rect")) is not None and not rect.get("stroke-dasharray"):
            width = float(rect.get("width"))
            boxes.append((x, y, x + width, y + float(rect.get("height"))))
            for text in node.iterfind(".//{*}text"):
                font = FontProperties(
                    family="DejaVu Sans", weight=text.get("font-weight"), size=text.get("font-size")
                )
                half = TextToPath().get_text_width_height_descent(text.text, font, False)[0] / 2
                assert half <= float(text.get("x")) <= width - half, text.text
        elif node.tag.endswith("path") and not node.get("stroke"):
            points = [[float(n) for n in point.split()] for point in node.get("d")[1:].split("L")]
            for (a, b), (c, d) in zip(points, points[1:], strict=False):
                wires.append((x + min(a, c), y + min(b, d), x + max(a, c), y + max(b, d)))
    assert not any(overlap(*pair) for pair in combinations(boxes, 2))
    assert not any(overlap(box, wire) for box in boxes for wire in wires)
    page = float(root.get("width")), float(root.get("height"))
    assert all(0 <= shape[i] <= shape[i + 2] <= page[i] for shape in boxes + wires for i in (0, 1))


@pytest.mark.parametrize("seed", range(12))
def test_thirty_elements_have_no_overlap_and_no_cut_label(seed):
    rng = Random(seed)
    elements = [hc.Element(name, 10 ** rng.uniform(-9, -3)) for name in rng.sample(NAMES, 30)]
    spare = hc.standby(elements[27], hc.series(elements[28:]), dormant_rate=1e-7, switch=0.98)
    block = build(random_tree(rng, range(28)), [*elements[:27], spare])
    check_layout(block_bundle(block)["image/svg+xml"])
    html = step_bundle(rng.choice(hc.fold(block)))["text/html"]
    check_layout(base64.b64decode(re.search('base64,(.*?)"', html)[1]).decode("utf-8"))


def test_a_document_gets_names_only_within_its_width():
    block = hc.series(hc.Element(f"{n} ×2", 1e-6) for n in range(1, 31))
    svg = diagram_svg(block, width=500)
    assert float(ElementTree.fromstring(svg).get("width")) <= 500
    assert set(texts(svg)) == {f"{n} ×2" for n in range(1, 31)}


def test_names_stay_text():
    name = "<b>$a$ & \x01b"
    block = hc.parallel(hc.Element(name, 1e-6), PUMP, name=name)
    assert "<b>$a$ &  b" in texts(block_bundle(block)["image/svg+xml"])
    assert "<b>$a$" not in folding_bundle(hc.fold(block))["text/html"]


def test_a_folding_reads_as_plain_text():
    assert folding_bundle(hc.fold(hc.parallel(PUMP, PUMP), 8000))["text/plain"].splitlines()[2:] == [
        "Step 1 of 1. Elements 1 and 2 are in parallel: one is enough. They fold into A, the whole system.",
        "P_A = 1 − (1 − P_1) · (1 − P_2) = 1 − (1 − 0.9012) · (1 − 0.9012) = 0.99024",
        "",
        "Result: P(8000 h) = 0.99024, Q(8000 h) = 0.009756.",
    ]


def test_a_huge_diagram_is_described_instead():
    assert "400 elements" in block_bundle(hc.series([PUMP] * 400))["text/plain"]
