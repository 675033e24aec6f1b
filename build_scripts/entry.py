"""Where the bundle starts."""

import os
import sys
from pathlib import Path

from pipeapp.__main__ import main

# A windowed program on Windows has no standard streams.
for name in ("stdout", "stderr"):
    if getattr(sys, name) is None:
        setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115

sys.exit(main())
