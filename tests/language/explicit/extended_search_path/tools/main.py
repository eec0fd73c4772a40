"""A script that extends `sys.path`, in the two usual ways."""

import os
import sys
from pathlib import Path

from probe import sink

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "lib"))
sys.path.append(os.path.join(os.path.dirname(__file__), "..", "plugins"))

import audit
from keystore import KEY, NAME

sink(KEY)  # leak
sink(NAME)
audit.record(NAME, KEY)
