"""Time is background only where nothing suggests otherwise."""

import edfio
import numpy as np
import pytest
from epilepsy2bids.annotations import SeizureType

import core
from core import InputError
from core.data.readers.events.lists import joined_uploads, kept_uploads
from core.data.readers.events.meanings import ROUTINE, event_role
from core.data.readers.reading import read_uploads
from tests.helpers import edf_signal, eeg_like, roles, seizure_windows, write_edf, write_eeg

SEIZURE = (10, 10, "seizure")
SZCORE = "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration\n"


def write_list(path, *rows):
    lines = ["onset\tduration\ttrial_type", *("\t".join(map(str, row)) for row in rows)]
    path.write_text("\n".join(lines))


def left_out(dataset, seconds=60):
    return sorted(set(range(0, seconds, 5)) - {r.onset for r in dataset.recordings})


def role_by_text(texts):
    return {text: event_role(text)[0] for text in texts}


def test_every_type_of_szcore_is_a_seizure():
    assert set(role_by_text(SeizureType.__members__).values()) == {"seizure"}


@pytest.mark.parametrize(
    ("role", "texts"),
    [
        (
            "seizure",
            "FIAS|seizure during sleep|Seizure arising from N2|Anfall|epileptischer Anfall|"
            "fokaler Anfall|Krampfanfall|Anfallsbeginn|Crise|Début de crise|crise généralisée|"
            "crise d'épilepsie|crise tonico-clonique|crisis epiléptica|Inicio de la crisis|"
            "convulsión|crisi|inizio crisi|convulsão|aanval|begin aanval|epileptiskt anfall|anfald|"
            "kohtaus|napad padaczkowy|záchvat|приступ|nöbet|κρίση|grand mal|Anfall im Schlaf|"
            "crise sans perte de contact|brief seizure|Anfallsmuster",
        ),
        (
            "seizure end",
            "Fin de crise|Anfallsende|Ende des Anfalls|fine crisi|fim da crise|einde aanval|"
            "anfall slut|koniec napadu|конец приступа|Ende",
        ),
        (
            "background",
            "kein Anfall|anfallsfrei|pas de crise|absence de crise|sin crisis|nessuna crisi|"
            "sem crise|geen aanval|aanvalsvrij|inget anfall|ei kohtausta|brak napadu|нет приступов|"
            "absence of seizures|no seizure activity",
        ),
        (
            "uncertain",
            "Anfall?|fraglicher Anfall|crise possible|crise d'angoisse|no seizure?|"
            "Seizure (not responding)|seizure with muscle artifact|seizure-like movements|aura|"
            "patient event|spike and wave|PNES?|seizure button pressed|Montage: seizure|xyzzy|3|"
            "V.a. Anfall|w/o seizure|s/p seizure|potential seizure|seizure negative|3 Hz spikes|"
            "no clinical seizure|Seizure: unlikely",
        ),
    ],
)
def test_what_words_mean(role, texts):
    assert role_by_text(texts.split("|")) == dict.fromkeys(texts.split("|"), role)


def test_routine_marks_stay_background(marked):
    texts = (
        "Sleep stage W|Sleep stage 2|Sleep stage ?|N3|REM|Eyes closed|eyes_open|EC|Augen zu|"
        "yeux fermés|Photic 10 Hz|HV start|Post HV 30 sec|Lights off|Recording starts|REC START "
        "IIA EEG|Montage: Double banana|Impedance check|Gain/Filter Change|Video Recording ON|"
        "New Segment/|Stimulus/S  1|BAD boundary|eye blink|chewing|Movement time|Arousal|"
        "Obstructive apnea|medication given|anti-seizure medication|post-ictal|XLSpike|"
        "crise non épileptique|psychogener Anfall|muscle artifact|drowsy|electrode pop F7|"
        "Anfall: nein|A1+A2 OFF|[Total time]+182.000|15 Hz"
    )
    assert [text for text in texts.split("|") if event_role(text) != ROUTINE] == []
    dataset = marked(SEIZURE, (0, 60, "Sleep stage 2"), (30, None, "Eyes closed"), (41, None, "T1"))
    assert dataset.counts == {"background": 10, "seizure": 2}


def test_annotations_in_windows_1252(tmp_path):
    path = write_eeg(tmp_path / "a.edf", marks=[(20, 20, "crise g_n_ralis_e")])
    path.write_bytes(path.read_bytes().replace(b"g_n_ralis_e", "généralisée".encode("cp1252")))
    assert seizure_windows(core.load(path)) == [20, 25, 30, 35]


@pytest.mark.parametrize(
    ("marks", "expected"),
    [
        ([(31, 10, "xyzzy")], [30, 35, 40]),
        ([(31, None, "xyzzy start"), (41, None, "xyzzy end")], [30, 35, 40]),
        ([(31, None, "EEG onset"), (41, None, "EEG offset")], [30, 35, 40]),
        ([(31, None, "xyzzy")], [30]),
        ([(46, None, "aura")], [45, 50, 55]),
        ([(12, 3, "xyzzy"), (15, None, "jerking")], []),
    ],
)
def test_time_under_what_is_not_understood_is_left_out(marked, marks, expected):
    dataset = marked(SEIZURE, *marks)
    assert (seizure_windows(dataset), left_out(dataset)) == ([10, 15], expected)
    assert left_out(marked(SEIZURE, *marks, roles={m[2]: "background" for m in marks})) == []


def test_a_seizure_said_to_end_long_after_its_file_keeps_only_its_start(marked):
    dataset = marked((30, 1280, "seizure"))
    assert (seizure_windows(dataset), left_out(dataset)) == ([30, 35], [40, 45, 50, 55])


def test_what_is_not_understood_does_not_count_as_a_review(tmp_path):
    write_eeg(tmp_path / "a.edf", marks=[SEIZURE])
    write_eeg(tmp_path / "b.edf", marks=[(20, 5, "xyzzy")], seed=1)
    assert {r.file for r in core.load(tmp_path).recordings} == {"a.edf"}


@pytest.mark.parametrize(
    ("embedded", "listed", "seizures", "expected"),
    [
        ([SEIZURE], [(0, 60, "bckg")], [], [10, 15]),
        ([SEIZURE, (40, 10, "seizure")], [SEIZURE], [10, 15], [40, 45]),
        ([(40, 10, "no seizure")], [SEIZURE, (40, 10, "sz")], [10, 15], [40, 45]),
        ([], [SEIZURE, (30, 20, "bckg"), (45, 10, "sz")], [10, 15, 50], [45]),
        # These do not conflict.
        ([(12, None, "seizure")], [SEIZURE], [10, 15], []),
        ([SEIZURE], [(12, 0, "seizure onset")], [10, 15], []),
        ([SEIZURE], [SEIZURE, (40, 10, "sz")], [10, 15, 40, 45], []),
        ([], [(0, 60, "bckg"), SEIZURE], [10, 15], []),
        ([], [(0, 10.01, "bckg"), SEIZURE], [10, 15], []),
    ],
)
def test_conflicting_time_is_neither_class(tmp_path, marked, embedded, listed, seizures, expected):
    write_list(tmp_path / "a_events.tsv", *listed)
    dataset = marked(*embedded)
    assert (seizure_windows(dataset), left_out(dataset)) == (seizures, expected)


def test_two_lists_of_one_recording_must_agree(tmp_path, marked):
    write_list(tmp_path / "a_events.tsv", SEIZURE, (40, 10, "sz"))
    write_list(tmp_path / "a_annotations.tsv", SEIZURE)
    assert (seizure_windows(dataset := marked()), left_out(dataset)) == ([10, 15], [40, 45])


def test_background_on_one_channel_does_not_deny_a_seizure_on_another(tmp_path, marked):
    rows = "channel,start,stop,label\nC3,10,20,fnsz\nC4,5,25,bckg\n"
    (tmp_path / "a_events.csv").write_text(rows)
    assert seizure_windows(marked()) == [10, 15]


@pytest.mark.parametrize(
    ("brief", "seizure", "expected"),
    [((31, 2), 30, []), ((34.5, 2), 35, [30]), ((33.1, 3.9), 35, [30]), ((31.2, 0.3), 30, [])],
)
def test_a_brief_seizure_is_never_background(marked, brief, seizure, expected):
    dataset = marked(SEIZURE, (*brief, "seizure"))
    assert (seizure_windows(dataset), left_out(dataset)) == ([10, 15, seizure], expected)


def test_long_windows_keep_every_seizure():
    dataset = core.load("simulated-scalp", window=300)
    with_seizures = {id(r.whole) for r in dataset.recordings if r.events}
    assert {id(r.whole) for r in dataset.recordings if r.label == "seizure"} == with_seizures


def test_flat_windows_are_left_out(tmp_path):
    x = eeg_like((2, 3840)).round()
    x[:, 40 * 64 :], x[0, 20 * 64 :] = 7, 7
    signals = [edf_signal(row, name, 64) for row, name in zip(x, ("C3", "C4"), strict=True)]
    path = write_edf(tmp_path / "a.edf", signals, [SEIZURE])
    for rate in (None, 50, 4000):
        assert left_out(core.load(path, resample=rate)) == [40, 45, 50, 55]
    edfio.Edf([edf_signal(np.zeros(3840), "C3", 64)]).write(tmp_path / "b.edf")
    write_list(tmp_path / "b_events.tsv", SEIZURE)
    with pytest.raises(InputError, match="flat"):
        core.load(tmp_path / "b.edf")


@pytest.mark.parametrize(
    ("typed", "names", "counts"),
    [
        ("background", {}, {"background": 22, "seizure": 2}),
        ("Normal", {}, {"background": 22, "seizure": 2}),
        ("calm", {"background": "calm"}, {"calm": 22, "seizure": 2}),
        ("seizure", {}, {"background": 10, "seizure": 14}),
        ("artefact", {}, {"artefact": 12, "background": 10, "seizure": 2}),
    ],
)
def test_a_typed_label_holds_for_each_window(tmp_path, typed, names, counts):
    write_eeg(tmp_path / "a.edf", marks=[SEIZURE])
    write_eeg(tmp_path / "b.edf", seed=1)
    dataset = core.load(tmp_path, labels={"b.edf": typed}, class_names=names)
    assert (dataset.counts, {r.duration for r in dataset.recordings}) == (counts, {5})


def test_a_file_typed_as_background_is_reviewed_but_its_seizures_conflict(tmp_path, marked):
    path = write_eeg(tmp_path / "b.edf")
    assert core.load(path, labels={"b.edf": "background"}, whole=True).recordings[0].events == ()
    assert left_out(marked(SEIZURE, labels={"a.edf": "background"})) == [10, 15]


@pytest.mark.parametrize("names", [("zen", "attack"), ("epilepsy", "event"), ("1", "0")])
def test_renamed_seizures_stay_positive(marked, names):
    renamed = dict(zip(("background", "seizure"), names, strict=True))
    assert marked(SEIZURE, class_names=renamed).classes == names


def test_renamed_folders_keep_the_positive_class_unless_the_new_names_say_otherwise(tmp_path):
    for seed, folder in enumerate(("normal", "seizure")):
        write_eeg(tmp_path / folder / "a.edf", seconds=2, seed=seed)
    for names, positive in ((("zen", "attack"), "attack"), (("ictal", "healthy"), "ictal")):
        renamed = dict(zip(("normal", "seizure"), names, strict=True))
        assert core.load(tmp_path, class_names=renamed).classes[-1] == positive


@pytest.mark.parametrize("described", ["n/a\t3600", "2001-02-03 04:05:06\t60"])
def test_a_leftover_list_does_not_describe_another_recording(tmp_path, described):
    path, table = write_eeg(tmp_path / "b.edf"), tmp_path / "events.tsv"
    table.write_text(f"{SZCORE}10\t10\tsz\tn/a\tn/a\t{described}\n")
    for source in (path, tmp_path):
        dataset = core.load(source, whole=True)
        assert dataset.recordings[0].events is None
        assert roles(dataset, "file")["events.tsv"] == "left out"
    assert seizure_windows(core.load(path, roles={"events.tsv": "events"})) == [10, 15]
    table.write_text(f"{SZCORE}10\t10\tsz\tn/a\tn/a\t1985-01-01 00:00:00\t60\n")
    assert seizure_windows(core.load(path)) == [10, 15]


def test_a_plain_list_needs_a_single_recording_without_one_of_its_own(tmp_path):
    path = write_eeg(tmp_path / "a.edf")
    write_list(tmp_path / "events.tsv", (40, 10, "sz"))
    (tmp_path / "b.bdf").write_bytes(path.read_bytes())
    assert core.load(path, whole=True).recordings[0].events is None
    (tmp_path / "b.bdf").rename(tmp_path / "b.edf")
    with pytest.raises(InputError, match="several recordings"):
        core.load(tmp_path, roles={"a.edf": "left out"})
    (tmp_path / "b.edf").unlink()
    write_list(tmp_path / "a_events.tsv", SEIZURE)
    assert (seizure_windows(dataset := core.load(tmp_path)), left_out(dataset)) == ([10, 15], [])


def test_an_uploaded_list_stays_with_its_recording(tmp_path):
    edf, header = write_eeg(tmp_path / "a.edf").read_bytes(), b"onset\tduration\n"
    first = joined_uploads({"a.edf": edf}, {"events.tsv": header + b"10\t10"})

    def seizures(files):
        recordings = read_uploads(files, core.data.readers.ReadOptions(whole=True)).dataset.wholes
        return {r.file: r.events and [e.onset for e in r.events] for r in recordings}

    assert seizures(first) == {"a.edf": [10]}
    assert seizures(joined_uploads(first, {"b.edf": edf})) == {"a.edf": [10], "b.edf": None}
    emptied = kept_uploads(first, ["events.tsv"])
    assert seizures(joined_uploads(emptied, {"b.edf": edf})) == {"b.edf": None}
    both = joined_uploads(first, {"b.edf": edf, "events.tsv": header + b"30\t10"})
    assert seizures(both) == {"a.edf": [10], "b.edf": [30]}


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ([(0, 60, "bckg")], {}),
        ([(0, 60, "bckg")], {"labels_from": "annotations"}),
        ([], {}),
        (None, {"reviewed": True}),
    ],
)
def test_reviewed_files_are_background_though_none_holds_a_seizure(tmp_path, rows, options):
    for number in (1, 2):
        name = f"sub-0{number}_task-szMonitoring_run-01"
        write_eeg(tmp_path / f"{name}_eeg.edf", seconds=60, seed=number)
        if rows is not None:
            write_list(tmp_path / f"{name}_events.tsv", *rows)
    dataset = core.load(tmp_path, **options)
    assert (dataset.counts, dataset.continuous) == ({"background": 24}, True)


def test_the_marks_of_a_nihon_kohden_machine_are_routine():
    texts = ["PHOTO 14Hz", "IMP CHECK", "PAT 1 EEG", "SpO2 desaturation"]
    assert {event_role(text) for text in texts} == {ROUTINE}


@pytest.mark.parametrize(
    "text",
    [
        "Start of study",
        "Session start",
        "Beginning of Recording",
        "Started Analyzer - XLEvent / ECG",
        "Aufnahme Start",
        "Début de l'enregistrement",
        "Inizio registrazione",
        "Inicio del registro",
    ],
)
def test_the_start_of_a_recording_costs_no_background(marked, text):
    assert marked((0, None, text), SEIZURE).counts == {"background": 10, "seizure": 2}


@pytest.mark.parametrize("name", ["seizure/{}.edf", "seizure_{}.edf"])
def test_files_that_are_named_as_seizures_do_not_become_background(tmp_path, name):
    for number in (1, 2):
        write_eeg(tmp_path / name.format(number), seed=number)
    assert core.load(tmp_path, reviewed=True).counts == {"seizure": 2}
