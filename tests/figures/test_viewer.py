"""The EEG viewer's order, montages, filters, jumps and figures, against cases worked by hand."""

import re
from dataclasses import dataclass, field, replace

import numpy as np
import pytest
import scipy.signal

from core.base.errors import InputError
from core.data.clinical_order import LONGITUDINAL, clinical_chains
from core.data.dataset import Event, Recording
from core.data.samples import InMemory, Samples
from core.data.scalp import POSITIONS
from core.figures.review import Curve, Mark, Review
from core.figures.viewer import navigation, scale
from core.figures.viewer.attribution import contributing_rows, electrode_contributions, in_words
from core.figures.viewer.clock import Clock
from core.figures.viewer.filtering import Filters, frequencies_offered, read_page
from core.figures.viewer.head_map import head_map
from core.figures.viewer.montages import default_montage, montages_of
from core.figures.viewer.navigation import JUMPS, Place
from core.figures.viewer.page import SIDE_COLOURS, Highlight, eeg_page, page_height
from core.figures.viewer.spectrogram import spectrogram_of, spectrogram_strip
from core.figures.viewer.strip import strip
from tests.helpers import eeg_like


def words(text):
    return tuple(text.split())


TEN_TWENTY = words("Fp1 Fp2 F3 F4 C3 C4 P3 P4 O1 O2 F7 F8 T3 T4 T5 T6 Fz Cz Pz")
CHB_MIT = (*LONGITUDINAL, "P7-T7", "T7-FT9", "FT9-FT10", "FT10-T8", "T8-P8 (2)")
BANANA = words(
    "Fp1-F7 F7-T7 T7-P7 P7-O1 Fp2-F8 F8-T8 T8-P8 P8-O2 "
    "Fp1-F3 F3-C3 C3-P3 P3-O1 Fp2-F4 F4-C4 C4-P4 P4-O2 Fz-Cz Cz-Pz"
)


def recording(channels=TEN_TWENTY, seconds=60, fs=100, x=None, **more):
    x = eeg_like((len(channels), round(seconds * fs))) if x is None else x
    return Recording("night", "a", "night", InMemory(x), fs, tuple(channels), **more)


def page(review, start=0, gain=100, montage="As recorded", highlight=None):
    shown = montages_of(review.recording)[montage]
    return eeg_page(review, shown, start, Filters(), gain, highlight)


def trace(figure, name):
    return next(one for one in figure.data if one.name == name)


def extent(one):
    return min(filter(None, one.x)), max(filter(None, one.x))


@pytest.mark.parametrize(
    ("channels", "chains"),
    [
        (
            ("ECG", *TEN_TWENTY),
            "F7 T3 T5 | F8 T4 T6 | Fp1 F3 C3 P3 O1 | Fp2 F4 C4 P4 O2 | Fz Cz Pz | ECG",
        ),
        (words("C4-Cz P3-Cz C3-Cz"), "C3-Cz P3-Cz | C4-Cz"),
        (words("F8-A2 T7-A1 F7-A1"), "F7-A1 T7-A1 | F8-A2"),
        (words("Cz-Pz T7-FT9 FP2-F8 F7-T7 FP1-F7"), "FP1-F7 F7-T7 | FP2-F8 | Cz-Pz | T7-FT9"),
        ([f"C{n}" for n in range(1, 21)], " ".join(f"C{n}" for n in range(1, 21))),
    ],
    ids=["referential", "Cz reference", "ear references", "bipolar", "a grid"],
)
def test_channels_come_in_chains_left_over_right(channels, chains):
    names = (" ".join(channels[index] for index in chain) for chain in clinical_chains(channels))
    assert " | ".join(names) == chains


@pytest.mark.parametrize(
    ("channels", "offered", "usual"),
    [
        (TEN_TWENTY, "As Longitudinal Transverse Average", "Longitudinal"),
        (tuple(POSITIONS), "As Longitudinal Transverse Average", "As"),
        (CHB_MIT, "As Longitudinal", "Longitudinal"),
        (("EEG",), "As", "As"),
        ([f"Channel {n}" for n in range(128)], "As", "As"),
    ],
    ids=["10-20", "10-10", "bipolar", "one", "unnamed"],
)
def test_only_montages_that_can_be_made_are_offered(channels, offered, usual):
    montages = montages_of(recording(channels, seconds=1))
    assert " ".join(title.split()[0] for title in montages) == offered
    assert default_montage(montages).split()[0] == usual


def test_montages_subtract_the_right_electrodes_and_name_what_they_leave_out():
    levels = np.array([*range(19), 1000.0])
    montages = montages_of(recording((*TEN_TWENTY, "ECG"), x=levels[:, None] * np.ones(100)))
    rows = {
        name: row[0]
        for montage in montages.values()
        for name, row in zip(montage.recording.channels, montage.recording.read(), strict=True)
    }
    assert [rows[name] for name in words("T4 Fp1-F7 T8-P8 C3-Cz F7-avg")] == [13, -10, -2, -13, 1]
    bipolar = montages["Longitudinal bipolar"]
    assert (bipolar.recording.channels, bipolar.chains) == (BANANA, (4, 4, 4, 4, 2))
    assert bipolar.left_out == montages["Average reference"].left_out == ("ECG",)


def test_a_negative_wave_as_large_as_the_gain_rises_by_the_calibration_bar():
    x = np.zeros((2, 3000))
    x[0, 1250] = -70
    figure = page(Review.of(recording(("C3", "C4"), x=x, unit="µV", onset=3600)), 10, gain=70)
    left, bar, axis = trace(figure, "C3"), trace(figure, "Calibration"), figure.layout.yaxis
    assert axis.range[0] > axis.range[1], "y must grow downwards"
    assert axis.tickvals[0] - left.y.min() == pytest.approx(np.ptp(bar.y))
    assert left.x0 + left.dx * left.y.argmin() == pytest.approx(3612.5)
    assert np.ptp(bar.x) == 1
    assert {"70 µV", "1 s"} < {note.text for note in figure.layout.annotations}
    assert figure.layout.xaxis.ticktext == tuple(f"1:00:{second}" for second in range(10, 21))


def test_chains_are_separated_by_gaps_and_coloured_by_side():
    review = Review.of(recording())
    figure = page(review, montage="Longitudinal bipolar")
    steps = np.diff(figure.layout.yaxis.tickvals)
    assert np.flatnonzero(steps > steps.min() + 1).tolist() == [3, 7, 11, 15]
    colours = [trace(figure, name).line.color for name in ("F7-T7", "F4-C4", "Fz-Cz")]
    assert colours == [SIDE_COLOURS[side] for side in ("left", "right", "midline")]
    assert figure.layout.height == page_height(
        review, montages_of(review.recording)["Longitudinal bipolar"]
    )


@pytest.mark.parametrize("high_pass", [0.1, 0.5, 5.0])
def test_a_page_is_filtered_as_the_whole_recording_would_be(high_pass):
    x = eeg_like((2, 200 * 256)) + 500 + 40 * np.sin(2 * np.pi * 50 * np.arange(200 * 256) / 256)
    band = scipy.signal.butter(2, [high_pass, 70], "bandpass", fs=256, output="sos")
    whole = scipy.signal.filtfilt(
        *scipy.signal.iirnotch(50, 20, 256), scipy.signal.sosfiltfilt(band, x)
    )
    first, shown = read_page(recording("ab", fs=256, x=x), 90, Filters(high_pass, 70, 50))
    assert first == 90
    np.testing.assert_allclose(shown, whole[:, 90 * 256 : 100 * 256 + 1], atol=0.1)


@pytest.mark.parametrize("filters", [Filters(), Filters(0.5, 30)])
def test_a_gap_stays_a_gap_and_an_offset_makes_no_swing_at_its_edges(filters):
    x = np.full((2, 700), 5000.0)
    x[0, 200:300] = x[1] = np.nan
    _, shown = read_page(recording("ab", x=x), 0, filters)
    np.testing.assert_allclose(shown, x - 5000, atol=1e-6)


def test_no_filter_is_offered_that_the_rate_cannot_carry():
    assert (Filters.usual(256), Filters.usual(100)) == (Filters(0.5, 70), Filters(0.5))
    assert (frequencies_offered("notch", 100), frequencies_offered("notch", 110)) == ([0], [0, 50])


@pytest.mark.parametrize("size", [1e-6, 1, 1e4])
def test_a_fitted_gain_fills_the_row_whatever_the_unit(size):
    clip = recording(("EEG",), x=size * np.sin(np.arange(3000.0))[None])
    swing = np.ptp(trace(page(Review.of(clip), 10, scale.fitted_gain(clip)), "EEG").y)
    assert 0.3 < swing / scale.row_pixels(1) < 0.8


@dataclass(frozen=True, eq=False)
class Day(Samples):
    reads: list = field(default_factory=list)
    shape = (19, 86_400 * 100)

    def read(self, start, stop):
        self.reads.append((start, stop))
        return np.zeros((19, stop - start))


def test_a_page_of_a_day_reads_only_itself_and_its_margin():
    day = replace(recording(), samples=Day())
    review, montage = Review.of(day), montages_of(day)["Average reference"]
    strip(review)
    eeg_page(review, montage, 40_000, Filters(0.5), 100)
    assert day.samples.reads == [(3_999_600, 4_001_401)]


def test_marks_and_uncertain_stretches_are_shaded_in_the_files_time():
    annotated = recording(onset=100, events=(Event(5, 10, "<b>focal"),), uncertain=(Event(18, 30),))
    review = Review.of(annotated)
    figure, whole = page(review, 10), strip(review)
    assert extent(trace(figure, "Annotated seizure")) == (110, 115)
    assert extent(trace(figure, "Uncertain")) == (118, 120)
    assert "Annotated seizure: &lt;b&gt;focal" in [n.text for n in figure.layout.annotations]
    assert extent(trace(whole, "Annotated seizure")) == (105, 115)


def test_the_strip_keeps_one_high_score_among_many_above_the_threshold():
    values = np.full(20_000, -3.0)
    values[:5000], values[15_000] = np.nan, 8
    curve = Curve(np.linspace(0, 60, 20_001), values, 2.0, "Score")
    figure = strip(Review(recording(), (), curve))
    score, level = trace(figure, "Score"), trace(figure, "Threshold").y[0]
    assert len(score.x) < 2000
    assert score.x[score.y < level] == pytest.approx([45, 45], abs=0.1)
    assert np.isnan(score.y[score.x < 14]).all()


def test_jumps_keep_to_their_kind_and_carry_on_into_other_recordings():
    marks = [
        (Mark("miss", 40, 5), Mark("seizure", 1, 5), Mark("false alarm", 20.5, 3)),
        (),
        (Mark("seizure", 58, 2), Mark("miss", 56, 1)),
    ]
    reviews = [Review(recording(("EEG",)), in_recording) for in_recording in marks]

    def around(index, start, kind):
        return navigation.neighbours(reviews, Place(index, start), JUMPS[kind])

    assert around(0, 0, "seizure") == (None, (0, 38))
    assert around(0, 38, "seizure") == ((0, 0), (2, 50))
    # Both lie on the last page, which must not hold the jump for ever.
    assert around(2, 50, "seizure") == ((0, 38), None)
    assert around(1, 0, "false alarm") == ((0, 18), None)
    assert around(0, 10, "miss") == (None, (0, 38))
    assert navigation.opening(reviews[1:]) == (1, 50)


def test_a_click_in_a_long_file_is_drawn_to_a_mark_within_a_few_pixels():
    review = Review(replace(recording(), samples=Day()), (Mark("seizure", 40_000, 60),))
    clicked = [navigation.clicked_page(review, s) for s in (39_800, 40_300, 50_000, 86_400)]
    assert clicked == [39_998, 39_998, 49_995, 86_390]


def test_a_clip_that_ends_on_the_pages_edge_has_one_page():
    clips = [recording(("EEG",), seconds) for seconds in (3, 10.01, 10.5)]
    assert [navigation.page_start(clip, 10) for clip in clips] == [0, 0, 1]


def test_a_typed_time_counts_from_the_start_of_the_file():
    late = recording(onset=3600)
    assert [navigation.typed_time(late, t) for t in ("1:00:20", "60:20", " 3620,5")] == [
        20,
        20,
        20.5,
    ]
    with pytest.raises(InputError, match=r"1:00:00.*1:01:00"):
        navigation.typed_time(late, "20")
    with pytest.raises(InputError, match="noon"):
        navigation.typed_time(late, "noon")


def test_the_detection_explained_is_the_one_jumped_to_or_else_the_longest_on_show():
    long, short = Mark("detection", 15, 20), Mark("false alarm", 12, 1)
    review = Review(recording(), (Mark("seizure", 0, 60), long, short))
    assert [navigation.detection_on_page(review, s) for s in (10, 11, 40)] == [short, long, None]


@pytest.mark.parametrize(
    ("contributions", "shown", "rows"),
    [
        ({"F7": 0.6, "C4": 0.1}, BANANA, "Fp1-F7 F7-T7"),
        ({"F7-T7": 0.6, "C4-P4": 0.1}, BANANA, "F7-T7"),
        ({"F7-T7": 0.4, "C4-P4": 0.3}, TEN_TWENTY, "C4 P4 F7 T3"),
        ({"EEG T4-REF": 1.0}, ("T7-avg", "T8-avg"), "T8-avg"),
        ({"y": 0.9, "x": 0.1}, ("x", "y"), "y"),
        ({"F7": 0.0}, BANANA, ""),
    ],
)
def test_contributions_map_to_the_displayed_rows_by_electrode(contributions, shown, rows):
    marked = contributing_rows(contributions | {"Oz": 0.0}, shown)
    assert " ".join(shown[row] for row in marked) == rows


def test_driving_rows_are_marked_on_the_page():
    mark = Mark("detection", 2, 3)
    figure = page(Review(recording(("C3", "C4")), (mark,)), highlight=Highlight(mark, [1]))
    assert ["►" in name for name in figure.layout.yaxis.ticktext] == [False, True]
    assert trace(figure, "C4").line.width > trace(figure, "C3").line.width


def test_the_head_has_its_nose_up_and_odd_electrodes_on_the_left():
    contributions = {"F7-T7": 0.5, "T7-P7": 0.25, "P8-O2": 0.125}
    assert electrode_contributions(contributions) == {
        "F7": 0.25, "T7": 0.375, "P7": 0.125, "P8": 0.0625, "O2": 0.0625,
    }  # fmt: skip
    outline, _, discs, *_ = head_map(contributions).data
    places = dict(zip(discs.text, zip(discs.x, discs.y, strict=True), strict=True))
    assert places[discs.text[np.argmax(discs.marker.color)]] == pytest.approx((-0.8, 0))
    assert np.sign([places["F7"], places["O2"]]).tolist() == [[-1, 1], [1, -1]]
    assert np.nanmax(outline.y) > -np.nanmin(outline.y)


def test_channels_off_the_scalp_get_bars_and_a_sentence():
    contributions = {"x": 0.3, "<b>y": 0.5, "z": 0.1}
    figure = head_map(contributions)
    assert (figure.data[0].x, figure.layout.yaxis.ticktext[0]) == ((50, 30, 10), "&lt;b&gt;y")
    said = in_words(Mark("false alarm", 5, 1), contributions, 60)
    assert re.findall(r"(\S+) \((\d+)%\)", said) == [("<b>y", "50"), ("x", "30")]
    assert "false alarm" in said and "0:01:05" in said


@pytest.mark.parametrize("n_strong", [17, 14])
def test_no_channel_stands_out_if_most_contribute_alike(n_strong):
    contributions = {name: 0.06 if i < n_strong else 0.01 for i, name in enumerate(BANANA[:17])}
    assert in_words(Mark("detection", 5, 1), contributions).startswith("No channel stands out")
    assert contributing_rows(contributions, BANANA) == []


def test_a_longer_page_shows_more_samples_and_stays_in_the_recording():
    review = Review(recording(), (Mark("detection", 50, 5),))
    figure = eeg_page(
        review, montages_of(review.recording)["As recorded"], 20, Filters(), 100, length=20
    )
    assert figure.layout.xaxis.range == (20, 40) and len(trace(figure, "Cz").y) == 2001
    assert navigation.first_page(review, 30) == 30 and navigation.first_page(review, 5) == 48


def test_clock_time_passes_midnight_and_a_typed_time_means_the_nearest_day():
    two_days = recording(("Cz",), 2 * 86_400, 0.1, started="2020-03-01 23:59:50")
    clock = Clock.time_of_day(two_days)
    assert [clock.text(seconds) for seconds in (0, 15, 3610)] == [
        "23:59:50",
        "00:00:05",
        "01:00:00",
    ]
    assert clock.exact_text(12.25) == "00:00:02.25"
    ticks = clock.ticks(0, 7200, 2)
    assert (ticks["tickvals"], ticks["ticktext"]) == ([10, 3610], ["00:00:00", "01:00:00"])
    typed = [navigation.typed_time(two_days, "1:00", clock, near) for near in (0, 100_000)]
    assert typed == [3610, 90_010]
    with pytest.raises(InputError, match=r"23:59:50 to 00:00:50"):
        navigation.typed_time(recording(started=two_days.started), "12:00", clock)
    with pytest.raises(InputError, match="time of day"):
        navigation.typed_time(two_days, "150", clock)


def test_the_spectrogram_is_welchs_average_and_misses_no_short_burst():
    x = eeg_like((3, 100 * 4000))
    x[1, 123_300:123_500] += 300 * np.sin(2 * np.pi * 20 * np.arange(200) / 100)
    x[:, :1000] = np.nan
    spectrogram = spectrogram_of(recording(("C3", "Cz", "C4"), x=x))
    assert spectrogram.edges[spectrogram.decibels[19, 1:].argmax() + 1] == 1230
    hz, power = scipy.signal.welch(x[:, 123_000:124_000], 100, nperseg=100, noverlap=0)
    assert spectrogram.hz == pytest.approx(hz[1:31]) and np.isnan(spectrogram.decibels[:, 0]).all()
    expected = 10 * np.log10(power.mean(axis=0)[1:31])
    assert spectrogram.decibels[:, 123] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("x", [np.zeros((1, 300)), np.ones((1, 2)), np.full((1, 30), np.nan)])
def test_a_flat_or_tiny_recording_has_an_empty_spectrogram(x):
    flat = recording(("Cz",), x=x)
    cells = spectrogram_strip(flat, spectrogram_of(flat)).data[0]
    assert not np.isfinite(cells.z).any()
