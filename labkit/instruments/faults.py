"""The named states of a channel, and what to tell the user about each."""

from labkit.text import N_, say

OK = "ok"
ADVICE = {
    "connecting": N_("Waiting for the first reading."),
    "not_scanned": N_("This tap is read only when a point is recorded."),
    "silent": N_("Nothing is arriving. Check that the instrument is on, and its cable, baud rate and station number."),
    "half_frame": N_(
        "A reading arrived cut short and was dropped. Check the plugs, and that nothing else reads the port."
    ),
    "late_reply": N_("A reply came too late to be trusted and was dropped. If it keeps happening, raise the timeout."),
    "noise": N_(
        "What arrived is not a reading. Check the baud rate and parity, and keep the cable away from the motor."
    ),
    "unexpected_text": N_("The instrument's text is legible, but it is not in the format that the rig file gives."),
    "overload": N_("The instrument is overloaded. Reduce the load, or choose a wider range on the instrument."),
    "broken_loop": N_("The current is outside what a working 4-20 mA loop carries. Check its wires and its supply."),
    "out_of_range": N_("The reading is outside the channel's range. Check the sensor, and the range in the rig file."),
    "no_data": N_("The instrument answers that it has no reading. Check the sensor on this channel."),
    "rejected": N_("The instrument rejected the request. Check its channel or register in the rig file."),
    "busy": N_("The port is in use. Stop the other notebook or program that has it open."),
    "disconnected": N_("The instrument cannot be reached. Check its cable, power and address."),
    "not_installed": N_("Software for this connection is missing. Install it, and restart the kernel."),
    "ended": N_("The log has been played to its end."),
    "stopped": N_("The instruments are not being read."),
}


class Fault(Exception):
    """Why there is no number. ``detail`` is a whole sentence that follows the state's advice.

    ``message`` is for a live channel, which is tried again. ``final_message`` is for what is tried only once.
    """

    def __init__(self, state: str, detail: str = "") -> None:
        advice, retry = say(ADVICE[state]), say("It will be tried again.") if state == "disconnected" else ""
        self.state, self.advice, self.detail = state, f"{advice} {retry}".strip(), detail
        self.message = f"{self.advice} {detail}".strip()
        self.final_message = f"{advice} {detail}".strip()
        super().__init__(self.message)


def garbled(state: str, data: bytes) -> Fault:
    """A fault that shows the first of the bytes behind it."""
    return Fault(state, say("Received: {data}", data=repr(data[:40])[1:])) if data else Fault(state)
