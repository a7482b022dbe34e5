"""Crane's loss coefficients (Technical Paper 410), through ``fluids``, which is imported on first use."""

from labkit.quantities.rig import Rig


def friction_factor(rig: Rig) -> float:
    """Crane's f_T, which belongs to clean steel pipe of the fitting's size whatever the real pipe is made of."""
    from fluids.fittings import ft_Crane  # type: ignore[attr-defined]

    return rig["crane_friction_factor"] if rig.knows("crane_friction_factor") else ft_Crane(rig["pipe_diameter"])


def bend_length(radius_ratio: float) -> float:
    """The equivalent length, in bores, of a smooth 90° bend. It is the same at any bore."""
    from fluids.fittings import bend_rounded_Crane, ft_Crane  # type: ignore[attr-defined]

    return float(bend_rounded_Crane(0.05, 90, bend_diameters=radius_ratio) / ft_Crane(0.05))
