"""Matplotlib's settings belong to the process, so threads take turns to change them and draw."""

import threading

DRAWING = threading.RLock()
