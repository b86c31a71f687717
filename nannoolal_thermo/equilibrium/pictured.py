"""A result that draws itself."""

import io
from typing import Any, ClassVar

from nannoolal_thermo.extras import provided


class Pictured:
    """`FIGURE` names the service that draws it, which is in a higher layer."""

    FIGURE: ClassVar[str]

    def figure(self) -> Any:
        """Draw it. This needs the plot extra.

        Returns
        -------
        matplotlib.figure.Figure
            Its ``savefig`` writes a file.
        """
        return provided(self.FIGURE)(self)

    def picture(self, kind: str) -> bytes:
        """The figure as the bytes of a "png" or "svg" file."""
        stream = io.BytesIO()
        self.figure().savefig(stream, format=kind, dpi=130, metadata={"Date": None})
        return stream.getvalue()
