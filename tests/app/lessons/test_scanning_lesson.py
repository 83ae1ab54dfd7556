"""What the lesson on grating lobes says is what its screen shows."""

from tests.app.displays import shown


def at_pitch(spacing):
    return shown(f"lesson=grating-lobes&spacing={spacing}")


def test_the_lobe_enters_where_the_answer_says():
    assert "A grating lobe has entered by 25°." in at_pitch(0.7).display.sentence
    assert "grating" not in at_pitch(0.5).display.sentence


def test_the_skirt_comes_into_view_before_the_lobe():
    levels = [at_pitch(d).result.scan.cases[-1].metrics.peak_sidelobe_db for d in (0.536, 0.51)]
    assert [round(level) for level in levels] == [0, -13]
