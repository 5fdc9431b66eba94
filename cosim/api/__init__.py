"""The commands, as functions."""

from .imports import *
from .runs import *
from .sweeps import *
