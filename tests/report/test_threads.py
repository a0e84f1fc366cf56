"""Settings that belong to the process are changed by one call at a time."""

import threading
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import pyogrio
import pytest
from matplotlib.figure import Figure

import countyghg
from countyghg.report.charts import drawing


def overlapped(call):
    """Gives a function to pause in, and one that makes two calls, the first of them to end first.

    The second starts while the first is paused, and pauses until the first has ended.
    """
    first_in, second_in, first_out = (threading.Event() for _ in range(3))

    def pause():
        if first_in.is_set():
            second_in.set()
            assert first_out.wait(60)
        else:
            first_in.set()
            second_in.wait(1)  # in vain, if the second waits its turn

    def both():
        with ThreadPoolExecutor(2) as pool:
            first = pool.submit(call, 1)
            first.add_done_callback(lambda _: first_out.set())
            assert first_in.wait(60)
            return pool.submit(call, 2).result(), first.result()

    return pause, both


def test_two_geopackages_keep_their_date(sample_run, tmp_path, monkeypatch):
    def export(number):
        countyghg.export(19169, file=tmp_path / f"{number}.gpkg", out=sample_run)
        return (tmp_path / f"{number}.gpkg").read_bytes()

    alone, write = export(0), pyogrio.write_dataframe
    pause, both = overlapped(export)
    monkeypatch.setattr(pyogrio, "write_dataframe", lambda *a, **k: pause() or write(*a, **k))
    assert both() == (alone, alone)
    assert pyogrio.get_gdal_config_option("OGR_CURRENT_DATE") is None


@pytest.mark.parametrize("on", ["figure", "ax"])
def test_two_charts_keep_their_style_and_leave_the_users(sample_run, monkeypatch, on):
    def draw(_):
        target = Figure() if on == "figure" else Figure().subplots()
        countyghg.charts("soil", **{on: target}, out=sample_run)

    def plot(*_):
        pause()
        seen.append(matplotlib.rcParams["text.parse_math"])

    seen, (pause, both) = [], overlapped(draw)
    monkeypatch.setitem(drawing.CHARTS, "soil", drawing.CHARTS["soil"]._replace(plot=plot))
    with matplotlib.rc_context({"text.parse_math": True}):
        both()
        assert matplotlib.rcParams["text.parse_math"]
    assert seen == [False, False]
