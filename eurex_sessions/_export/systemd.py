"""A systemd timer that lists a schedule's fires, since no calendar expression can follow the exchange."""

from collections.abc import Sequence
from datetime import datetime


def to_timer(text: str, fires: Sequence[datetime], service: str | None) -> bytes:
    last = f"{fires[-1]:%Y-%m-%d %H:%M:%S} UTC"
    if service and not service.endswith((".service", ".target")):
        service += ".service"
    lines = (
        f"# This timer holds {len(fires)} fires and runs out after {last}. Write it again before then.",
        "[Unit]",
        f"Description={text.replace('%', '%%')}, until {last}",
        "",
        "[Timer]",
        "AccuracySec=1s",
        *([f"Unit={service}"] if service else []),
        *(f"OnCalendar={fire:%Y-%m-%d %H:%M:%S} UTC" for fire in fires),
        "",
        "[Install]",
        "WantedBy=timers.target",
    )
    return "".join(f"{line}\n" for line in lines).encode()
