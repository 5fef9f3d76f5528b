"""The phases of stage I in words, for the report."""

import numpy as np

from transforms.annex5.task import Task
from transforms.geodesy import ellipsoids
from transforms.geodesy.correction import global_correction
from transforms.geodesy.projections import GaussKruger, QuasiStereographic
from transforms.geodesy.systems import System

_ELLIPSOIDS = {ellipsoids.KRASOWSKI: "Krasowskiego", ellipsoids.GRS80: "GRS-80"}


def describe_system(system: System) -> str:
    if system.local:
        name = system.local.parameters.name
        return f"układ lokalny {name}, związany ze strefą {system.corrected_zone} układu „1965”"
    if system.corrected_zone:
        return f"„1965”, strefa {system.corrected_zone} (empiryczny, katalogowy)"
    family, _, zone = system.code.partition("/")
    if family == "1965m":
        return f"„1965”, strefa {zone} (matematyczny)"
    if family == "2000":
        return f"„2000”, strefa {int(zone) // 3} (południk osiowy {zone}°)"
    return f"„{system.code}”"


def describe_phases(task: Task) -> list[str]:
    source, target = task.source, task.target
    phases = []
    if source.local:
        phases.append(f"Z układu lokalnego do empirycznego układu „1965”: {_polynomial(source)}.")
    if not source.shares_plane(target):
        if source.corrected_zone:
            phases.append(f"Z układu empirycznego do matematycznego „1965”: {_correction(source)}.")
        phases.append(f"Z płaszczyzny na elipsoidę: odwrotne {_projection(source)}.")
        if source.ellipsoid != target.ellipsoid:
            phases.append(_datum(task))
        phases.append(f"Z elipsoidy na płaszczyznę: {_projection(target)}.")
        if target.corrected_zone:
            phases.append(f"Z układu matematycznego do empirycznego „1965”: {_correction(target)}.")
    if target.local:
        phases.append(f"Z empirycznego układu „1965” do układu lokalnego: {_polynomial(target)}.")
    phases.append(
        "Obliczenie zniekształceń liniowych i konwergencji w układzie wtórnym (plik xy1)."
    )
    if task.catalogue and task.catalogue is not target:
        how = "z korektą globalną" if task.catalogue_corrected else "matematycznie"
        phases.append(
            f"Współrzędne katalogowe punktów dostosowania i kontrolnych, podane w układzie "
            f"{task.catalogue.code}, przeliczono {how} do układu {target.code} (p. 2.2)."
        )
    return phases


def describe_adjustment(task: Task) -> str:
    if task.degree == 1:
        return "transformacja Helmerta"
    return f"wielomian {'konforemny' if task.conformal else 'niekonforemny'} stopnia {task.degree}"


def describe_procedure(task: Task) -> str:
    """In the genitive, to follow "według"."""
    if not task.by_g2:
        return "załącznika nr 5 do OPZ"
    return "instrukcji G-2, §§ 87-90" if task.degree == 1 else "instrukcji G-2, § 91"


def _figure(value: float) -> str:
    return f"{value:.10g}".replace(".", ",")


def _angle(degrees: float) -> str:
    minutes, seconds = divmod(round(degrees * 3600), 60)
    return f"{minutes // 60}°{minutes % 60:02}′{seconds:02}″"


def _polynomial(system: System) -> str:
    assert system.local
    degree = len(system.local.parameters.to_1965.coefficients) - 1
    return f"wielomian konforemny stopnia {degree} z pliku par.lok (p. 5.2)"


def _correction(system: System) -> str:
    assert system.corrected_zone
    degree = global_correction(system.corrected_zone).forward.matrix.shape[1] - 1
    return (
        f"korekta globalna strefy {system.corrected_zone}, wielomian stopnia {degree} "
        "(współczynniki: R. J. Kadaj, 2003), dla każdego punktu sprawdzona przeliczeniem odwrotnym"
    )


def _projection(system: System) -> str:
    projection, ellipsoid = system.projection, _ELLIPSOIDS[system.ellipsoid]
    if isinstance(projection, QuasiStereographic):
        return (
            f"odwzorowanie quasi-stereograficzne elipsoidy {ellipsoid}, punkt główny "
            f"B = {_angle(projection.latitude)}, L = {_angle(projection.meridian)}, "
            f"skala {_figure(projection.scale)}"
        )
    assert isinstance(projection, GaussKruger)
    return (
        f"odwzorowanie Gaussa-Krügera elipsoidy {ellipsoid}, południk osiowy "
        f"{_angle(projection.meridian)}, skala {_figure(projection.scale)}"
    )


def _datum(task: Task) -> str:
    own = int(np.count_nonzero(~np.isnan(task.points.h)))
    heights = f"Wysokość normalna: {_figure(task.height)} m"
    if own == len(task.points):
        heights = "Wysokości normalne przyjęto z wykazu"
    elif own:
        heights += f", z wyjątkiem punktów o wysokości podanej w wykazie ({own})"
    shift = "; ".join(map(_figure, ellipsoids.SHIFT))
    rotation = "; ".join(_figure(angle * 1e6) for angle in ellipsoids.ROTATION)
    return (
        f"Z elipsoidy {_ELLIPSOIDS[task.source.ellipsoid]} na elipsoidę "
        f"{_ELLIPSOIDS[task.target.ellipsoid]}: transformacja 7-parametrowa (instrukcja G-2, § 87). "
        f"Parametry dla kierunku z GRS-80: przesunięcia {shift} m, obroty {rotation} µrad, "
        f"zmiana skali {_figure(ellipsoids.SCALE * 1e6)} ppm. {heights}."
    )
