"""Stage II before Hausbrandt's corrections: Helmert, and G-2's polynomial (§ 91) if asked for."""

from dataclasses import dataclass

from formats.messages import Refusal, located, msg
from transforms.annex5.task import Task
from transforms.geodesy.arrays import Complexes
from transforms.geodesy.helmert import Helmert, transformation_error
from transforms.geodesy.polynomial import PolynomialFit, points_needed, sound_fit, term_count


@dataclass(frozen=True)
class Adjustment:
    helmert: Helmert
    #: Fitted to what Helmert leaves, and added to it. The sum is the least-squares polynomial.
    polynomial: PolynomialFit | None
    #: On the fit points: catalogue minus the adjusted position (eq. 10).
    residuals: Complexes

    def __call__(self, z: Complexes) -> Complexes:
        return self.helmert(z) + self.polynomial(z) if self.polynomial else self.helmert(z)

    @property
    def unknowns(self) -> int:
        """G-2's u."""
        return 2 * len(self.polynomial.coefficients) if self.polynomial else 4

    @property
    def mt(self) -> float:
        """G-2's transformation error, over n − u/2."""
        return transformation_error(self.residuals, spent=self.unknowns // 2)


def adjust(task: Task, computed: Complexes, catalogue: Complexes) -> Adjustment:
    helmert = Helmert.fit(computed, catalogue)
    residuals = catalogue - helmert(computed)
    if task.degree == 1:
        return Adjustment(helmert, None, residuals)
    polynomial = require_fit(computed, residuals, task.degree, task.conformal, task.fit.name)
    return Adjustment(helmert, polynomial, polynomial.residuals)


def require_fit(
    source: Complexes, target: Complexes, degree: int, conformal: bool, file: str
) -> PolynomialFit:
    """The polynomial, or a `Refusal` if the points of `file` cannot hold it."""
    if fit := sound_fit(source, target, degree, conformal):
        return fit
    if len(source) < points_needed(degree, conformal):
        cause = msg(
            "a polynomial of degree %(degree)s with %(unknowns)s unknowns needs at least as many "
            "fit points, and there are %(count)s.",
            degree=degree,
            unknowns=2 * term_count(degree, conformal),
            count=len(source),
        )
    else:
        cause = msg(
            "the fit points are spread too unevenly for degree %(degree)s: between them the "
            "polynomial would magnify their errors. Lower the degree or fill the gaps.",
            degree=degree,
        )
    raise Refusal(located(cause, file))
