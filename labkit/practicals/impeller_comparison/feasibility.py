"""Whether the design exists, whether it suits the bench, and whether it keeps to the method's advice."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from labkit.analysis.kinds import Kind
from labkit.authoring import Finding, Frame, Quantity, Rig, glossary as g, say
from labkit.practicals.impeller_comparison import choices, loop, sizing
from labkit.practicals.impeller_comparison.blade import SOLIDITY
from labkit.practicals.impeller_comparison.sizing import Sizes
from labkit.quantities.quantity import label, number
from labkit.quantities.rig import STARTING_VALUE
from labkit.text import N_, say_count, sentences

IMPOSSIBLE: Kind = "infeasible"
UNSUITED: Kind = "unsuited"
ADVICE: Kind = "advice"
_CHECK, _VALUE = label("check", "Criterion"), label("value", "Value")
_LIMIT, _VERDICT = label("limit", "Limit"), label("verdict", "Verdict")
_FAILED = {
    IMPOSSIBLE: N_("Fails: no such impeller"),
    UNSUITED: N_("Fails on this bench"),
    ADVICE: N_("Outside the advice"),
}
_FINDING_STARTS = {
    IMPOSSIBLE: N_("The design is not feasible, and no impeller is drawn."),
    UNSUITED: N_("The design is not feasible on this bench."),
    ADVICE: N_("The design is outside the advice."),
}
_LENGTH, _ANGLE, _NUMBER = sizing.OUTLET_WIDTH, sizing.FLOW_ANGLE, number("ratio", "Ratio")
_MOST_BLADES = 40


@dataclass(frozen=True)
class Criterion:
    """``value`` must lie from ``low`` to ``high``; where the design could not exist, strictly between them."""

    kind: Kind
    title: str
    constant: str
    quantity: Quantity
    value: float
    remedy: str
    low: float = -math.inf
    high: float = math.inf
    limited_by: str = ""  # The constant of the bench that sets the limit.

    @property
    def explanation(self) -> str:
        if math.isfinite(self.low + self.high):
            template = N_("{check}: {value}, where the limits are {low} and {high}.")
        elif math.isfinite(self.low):
            template = N_("{check}: {value}, where the lower limit is {low}.")
        else:
            template = N_("{check}: {value}, where the upper limit is {high}.")
        value, low, high = map(self.quantity.format, (self.value, self.low, self.high))
        return f"{say(template, check=self.title, value=value, low=low, high=high)} {self.remedy}"

    @property
    def failed(self) -> bool:
        if self.kind == IMPOSSIBLE:
            return not self.low < self.value < self.high
        slack = 1e-9 * abs(self.value)
        return self.value < self.low - slack or self.value > self.high + slack

    @property
    def limit(self) -> str:
        """As it stands alone in a cell of the table."""
        low, high = self.quantity.format(self.low), self.quantity.format(self.high)
        if math.isfinite(self.low + self.high):
            return say("from {low} to {high}", low=low, high=high)
        if self.kind == IMPOSSIBLE:
            return say("above {low}", low=low) if math.isfinite(self.low) else say("below {high}", high=high)
        return say("at least {low}", low=low) if math.isfinite(self.low) else say("at most {high}", high=high)


def checks(rig: Rig, sizes: Sizes) -> list[Criterion]:
    return [*_existence(rig, sizes), *_bench(rig, sizes), *_advice(rig, sizes)]


def _existence(rig: Rig, sizes: Sizes) -> Iterator[Criterion]:
    yield Criterion(
        IMPOSSIBLE, say("Design head"), "hydraulic_efficiency", g.HEAD, sizes[sizing.DESIGN_HEAD],
        _ways_to_reach(rig, sizes), high=sizes[sizing.HIGHEST_HEAD],
    )  # fmt: skip
    yield Criterion(
        IMPOSSIBLE, say("Inlet diameter"), "design_inlet_diameter", _LENGTH, rig["design_inlet_diameter"],
        say("The blades must start outside the shaft and inside the rim."),
        rig["shaft_diameter"], rig["design_outlet_diameter"],
    )  # fmt: skip
    yield Criterion(
        IMPOSSIBLE, say("Open share of the outlet"), "blade_thickness", _NUMBER, sizes[sizing.OPEN_SHARE],
        say("The blades close the outlet. Make them thinner, fewer or steeper."), low=0.0,
    )  # fmt: skip


def _ways_to_reach(rig: Rig, sizes: Sizes) -> str:
    """The highest head goes as η_h σ (nD₂)², so each of those alone has a value at which it just meets the duty."""
    if not sizes[sizing.HIGHEST_HEAD]:
        return say("So few blades at this angle give the water no whirl. Take more of them, or a smaller angle.")
    short = sizes[sizing.DESIGN_HEAD] / sizes[sizing.HIGHEST_HEAD]
    values = {
        "diameter": _LENGTH.format(rig["design_outlet_diameter"] * math.sqrt(short)),
        "speed": g.SPEED.format(rig["design_speed"] * math.sqrt(short)),
        "efficiency": g.EFFICIENCY.format(sizes[sizing.LEAST_EFFICIENCY], 3),
    }
    ways = say(
        "It needs a hydraulic efficiency above {efficiency}, or an outlet diameter above {diameter}, or a speed "
        "above {speed}."
        if sizes[sizing.LEAST_EFFICIENCY] < 1
        else "No efficiency is enough: it needs an outlet diameter above {diameter}, or a speed above {speed}.",
        **values,
    )
    closing = rig["blades"] / max(1 - sizes[sizing.OPEN_SHARE], 1e-9)
    counts = range(int(rig["blades"]), math.ceil(min(closing, _MOST_BLADES + 1)))
    enough = next((count for count in counts if sizing.slip_factor(rig, count) > short * sizes[sizing.SLIP]), None)
    if enough:
        return f"{ways} {say_count('{count} blade would also do.', '{count} blades would also do.', enough)}"
    return f"{ways} {say('More blades alone will not do.')}"


def _bench(rig: Rig, sizes: Sizes) -> Iterator[Criterion]:
    yield Criterion(
        UNSUITED, say("Outlet diameter"), "design_outlet_diameter", _LENGTH, rig["design_outlet_diameter"],
        say("It does not fit the casing."), high=rig["casing_diameter"], limited_by="casing_diameter",
    )  # fmt: skip
    yield Criterion(
        UNSUITED, say("Shaft power"), "motor_power", sizing.DESIGN_POWER, sizes[sizing.DESIGN_POWER],
        say("The motor cannot drive it. Ask for less head or less flow."), high=rig["motor_power"],
        limited_by="motor_power",
    )  # fmt: skip
    yield Criterion(
        UNSUITED, say("Stress in the shaft"), "shaft_diameter", sizing.STRESS, sizes[sizing.STRESS],
        say("The shaft is too thin for the torque."), high=rig["shaft_strength"], limited_by="shaft_diameter",
    )  # fmt: skip
    yield Criterion(
        UNSUITED, say("Head that the loop needs"), "duty_flow", g.HEAD, sizes[sizing.SYSTEM_HEAD],
        say("The design flow would not pass even with the valve open."), high=sizes[sizing.DESIGN_HEAD],
        limited_by="delivery_length",
    )  # fmt: skip


def _advice(rig: Rig, sizes: Sizes) -> Iterator[Criterion]:
    yield Criterion(
        ADVICE, say("Hydraulic efficiency"), "hydraulic_efficiency", g.EFFICIENCY, rig["hydraulic_efficiency"],
        say("The pump's efficiency counts every loss, so it cannot be the higher of the two."),
        low=rig["design_efficiency"],
    )  # fmt: skip
    yield Criterion(
        ADVICE, say("Outlet width"), "hydraulic_efficiency", _LENGTH, sizes[sizing.OUTLET_WIDTH],
        say("An outlet wider than the inlet shows that the duty is only just within reach. Leave more margin."),
        high=sizes[sizing.INLET_WIDTH],
    )  # fmt: skip
    yield Criterion(
        ADVICE, say("Diffusion ratio"), "design_outlet_angle", _NUMBER, sizes[sizing.DIFFUSION],
        say("It falls with a smaller outlet diameter, or a larger inlet diameter."), 0.75, 1.0,
    )  # fmt: skip
    yield Criterion(
        ADVICE, say("Solidity"), "blades", _NUMBER, sizes[SOLIDITY],
        say("More blades or smaller angles raise it."), 2.5, 3.0,
    )  # fmt: skip
    yield Criterion(
        ADVICE, say("Incidence"), "design_inlet_angle", _ANGLE, rig["design_inlet_angle"] - sizes[sizing.FLOW_ANGLE],
        say("The flow arrives at {angle}.", angle=_ANGLE.format(sizes[sizing.FLOW_ANGLE], 3)),
        math.radians(2), math.radians(3),
    )  # fmt: skip
    yield Criterion(
        ADVICE, say("Outlet blade angle"), "design_outlet_angle", _ANGLE, rig["design_outlet_angle"],
        say("The method was made for that range."), math.radians(22.5), math.radians(28),
    )  # fmt: skip
    yield Criterion(
        ADVICE, say("Specific speed nq"), "design_speed", _NUMBER, sizes[sizing.SPECIFIC_SPEED],
        say("Below that a single stage is a poor choice, and above it the impeller is no longer radial."), 6.0, 80.0,
    )  # fmt: skip


def verdict(criteria: list[Criterion]) -> str:
    failed = {check.kind for check in criteria if check.failed}
    if IMPOSSIBLE in failed:
        return say("Not feasible: there is no such impeller.")
    if UNSUITED in failed:
        return say("Not feasible on this bench.")
    return say("Feasible, but outside some of the advice.") if failed else say("Feasible, and within all the advice.")


def table(criteria: list[Criterion]) -> Frame:
    rows = [
        {
            _CHECK: check.title,
            _VALUE: check.quantity.format(check.value),
            _LIMIT: check.limit,
            _VERDICT: _FAILED[check.kind] if check.failed else N_("Passes"),
        }
        for check in criteria
        if math.isfinite(check.value)
    ]
    return Frame.of("checks", (_CHECK, _VALUE, _LIMIT, _VERDICT), rows)


def findings(rig: Rig, criteria: list[Criterion]) -> Iterator[Finding]:
    """Advice waits until there is an impeller to give it about."""
    failed = [check for check in criteria if check.failed]
    if failed and choices.untouched(rig):
        start = say(
            "No design has been made yet, which does not affect the readings. The design that the sliders start "
            "from is outside the advice."
            if failed[0].kind == ADVICE
            else "No design has been made yet, which does not affect the readings. The design that the sliders start "
            "from is not feasible."
        )
        yield Finding("checks", None, failed[0].constant, f"{start} {failed[0].explanation}", "remark")
    else:
        for check in (each for each in failed if each.kind != ADVICE or failed[0].kind != IMPOSSIBLE):
            message = f"{say(_FINDING_STARTS[check.kind])} {check.explanation}"
            if check.limited_by and not rig.stated(check.limited_by):
                template = N_(
                    "This is judged by a made-up bench: set {name} to your own."
                    if rig.sources[check.limited_by] == STARTING_VALUE
                    else "This is judged by the example's bench: on another, set {name}."
                )
                message = sentences(message, say(template, name=rig.named(check.limited_by)))
            yield Finding("checks", None, check.constant, message, check.kind)
    numbers = [state[g.REYNOLDS] for state in loop.pipe_flows(rig, rig["loop_flow"]).values()]
    for reynolds in [each for each in numbers if 2000 < each < loop.TURBULENT_ABOVE][:1]:
        message = say(
            "At Re = {reynolds:.0f} the flow in the loop is neither laminar nor turbulent, so its friction factor "
            "and its losses are only a guess.",
            reynolds=reynolds,
        )
        yield Finding("pipes", None, "loop_flow", message, "transitional")
