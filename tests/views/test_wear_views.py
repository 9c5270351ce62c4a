import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import hydrocourse as hc
from hydrocourse.views.wear import chain_bundle

PUMP = hc.WearChain([2000, 2500, 10000], [0.019, 0.037, 0.076])


def drawn(plot, *arguments):
    ax = Figure().add_subplot()
    plot(*arguments, ax=ax)
    ax.figure.draw_without_rendering()
    return ax


def test_the_table_gives_levels_life_and_notices():
    text = " ".join(chain_bundle(PUMP)["text/plain"].split())
    assert "1 2500 400 0.019 0.056" in text and "T0 = 14500 h" in text
    assert "extrapolated" in chain_bundle(hc.quantize([0, 9], [0, 1], 2, extrapolate=True))["text/html"]


def test_the_graph_shows_rates_and_probabilities():
    texts = {text.get_text() for text in drawn(hc.plot_state_graph, PUMP, 4500).texts}
    assert {"500", "400", "100", "failed\n$P_{3}$ = 0.1074"} <= texts


def test_a_long_graph_keeps_its_two_ends():
    texts = {text.get_text() for text in drawn(hc.plot_state_graph, hc.WearChain([100] * 40)).texts}
    assert {"level 0", "…", r"$\nu_{38}$", "level 39", "40"} <= texts
    assert "level 20" not in texts


def test_the_wear_curve_passes_through_the_instants():
    lines = {line.get_label(): line for line in drawn(hc.plot_wear, PUMP).lines}
    assert_allclose(lines["mean instants"].get_data(), [[0, 2000, 4500, 14500], [0, 0.019, 0.056, 0.132]])
    assert_allclose(lines["limit"].get_ydata(), 0.132)


def test_a_measured_chain_shows_its_readings():
    ax = drawn(hc.plot_wear, hc.quantize([100, 200, 300], [0.1, 0.7, 1.2], limit=1))
    (readings,) = (line for line in ax.lines if line.get_label() == "readings")
    assert_allclose(readings.get_ydata(), [0.1, 0.7, 1.2])


@pytest.mark.parametrize("plot", ["plot_wear", "plot_state_graph"])
def test_the_plots_ask_for_a_chain(plot):
    with pytest.raises(hc.InputError, match="wear chain"):
        getattr(hc, plot)([2000, 2500])


def test_the_sketch_of_the_pump_names_what_wears():
    assert {"ridges", "groove", "face seal", "clearance"} <= {t.get_text() for t in drawn(hc.draw_pump).texts}
