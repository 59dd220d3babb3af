"""Redraw the comparisons of de Klerk and Caux (arXiv:2301.09224), with the guided scan added.

Usage: python examples/reproduce_paper.py [FOLDER] [--scale 0.01]

At the paper's own sizes (N = L = 128, up to 100,000 states) it takes some minutes. The tables go
to standard output.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import bethescan as bs

print(argparse, Path, bs)
