"""The Siena Scalp EEG Database (Detti 2020)."""

from .declaration import SEIZURE_OR_NOT, ByPatient, Declaration
from .patients_on_disk import load_patients
from .scalp.head import ELECTRODES

SIENA = Declaration(
    name="siena",
    title="Siena",
    about="128 hours of scalp EEG from 14 adults, with 47 seizures.",
    classes=SEIZURE_OR_NOT,
    recorded="It was recorded on the scalp, against a common reference.",
    caveat="Siena comes from one hospital, and all but one of its patients have temporal seizures, "
    "so scores on it may not hold elsewhere. They cover only the patients that are downloaded.",
    loader=load_patients,
    citation="Detti 2020, the Siena Scalp EEG Database; served by PhysioNet.",
    cites=("detti2020", "goldberger2000"),
    terms="Creative Commons Attribution 4.0: credit the author and PhysioNet.",
    continuous=True,
    by_patient=ByPatient(
        "https://physionet.org/files/siena-scalp-eeg/1.0.0", r"PN\d\d", ELECTRODES
    ),
    slow_to_load=True,
)
