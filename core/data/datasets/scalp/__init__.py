"""Simulated scalp EEG of any length, made as it is read. It says nothing about real patients."""

from .recording import onset_electrodes, scalp_recording

__all__ = ["onset_electrodes", "scalp_recording"]
