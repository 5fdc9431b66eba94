"""The AC power flow of a radial feeder, in phasors. It shares no equation with the cone model that it checks."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cosim.errors import RunError
from cosim.optim import Bools, Floats

from .network import FeederNetwork

VOLTAGE_TOLERANCE_PU = 1e-4
FEEDER_TOLERANCE_MW = 1e-3
_MOST_SWEEPS = 500


@dataclass(frozen=True, eq=False)
class AcFlow:
    """Arrays end in the hour."""

    import_mw: Floats
    import_mvar: Floats
    loss_mw: Floats
    voltage_pu: Floats
    current_mva: Floats
    """Of the line that feeds each node, as the power that it would carry at 1 pu. Zero at the substation."""
    within_limits: Bools


def ac_power_flow(network: FeederNetwork, drawn_mw: Floats, drawn_mvar: Floats) -> AcFlow:
    """For constant-power loads, by backward and forward sweeps with all referred to the substation's side of taps."""
    feeds, (resistance, reactance) = network.feeds, network.impedance_per_mva
    gain = np.exp(feeds.T @ np.log(network.of_nodes("tap")[1:]))
    impedance, shunt = (resistance + 1j * reactance) / gain[1:] ** 2, 1j * network.of_nodes("capacitor_mvar") * gain**2
    voltage = np.full(drawn_mw.shape, network.voltage_pu, dtype=complex)
    for _ in range(_MOST_SWEEPS):
        drawn = np.conj((drawn_mw + 1j * drawn_mvar) / voltage) + shunt * voltage
        current = feeds @ drawn
        voltage, before = network.voltage_pu - feeds.T @ (impedance * current), voltage
        if np.abs(voltage - before).max() < 1e-11:
            break
    else:
        raise RunError(f"the AC power flow of feeder {network.name} has no solution: its voltage collapses")

    sent = network.voltage_pu * np.conj(drawn.sum(axis=0))
    voltage_pu, current_mva = np.abs(voltage) * gain, np.vstack([np.zeros_like(sent.real), np.abs(current) / gain[1:]])
    broken = (
        (voltage_pu < network.of_nodes("min_voltage_pu") - VOLTAGE_TOLERANCE_PU)
        | (voltage_pu > network.of_nodes("max_voltage_pu") + VOLTAGE_TOLERANCE_PU)
        | (current_mva > network.of_nodes("limit_mva") + FEEDER_TOLERANCE_MW)
    )
    within = ~broken[1:].any(axis=0) & (np.abs(sent.real) <= network.substation_mw + FEEDER_TOLERANCE_MW)
    return AcFlow(sent.real, sent.imag, sent.real - drawn_mw.sum(axis=0), voltage_pu, current_mva, within)
