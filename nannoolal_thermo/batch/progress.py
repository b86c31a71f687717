"""The progress bar."""

from tqdm import tqdm


class _Bar(tqdm):
    monitor_interval = 0  # tqdm's monitor thread would rule out forking the workers


def progress_bar(total: int, show: bool | None) -> tqdm:
    """A bar on standard error. With `show` None, it appears only on a terminal."""
    return _Bar(total=total, unit=" rows", disable=None if show is None else not show)
