"""A night that meets a fault. It needs a process of its own."""

import ctypes
import os
import resource
import signal
import sys
from importlib import import_module

from yardload.tasks.errors import YardloadError
from yardload.tasks.night.live import open_night
from yardload.tasks.publish import results
from yardload.tasks.yard import Yard


def die(*_, **__):
    os.kill(os.getpid(), signal.SIGKILL)


def give_up(*_, **__):
    raise ArithmeticError("the solver gave up")


def segfault(*_, **__):
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    ctypes.string_at(0)


def doomed_night(root, night, fault):
    try:
        _meet(root, night, fault)
    except YardloadError as error:
        sys.exit(str(error))


def _meet(root, night, fault):
    if fault.startswith("solver"):
        placing = import_module("yardload.tasks.placing.step")
        placing.solve = {"solver raises": give_up, "solver segfaults": segfault}[fault]
    elif fault == "killed before the commit":
        results.flush = die
    elif fault == "killed before the swap":
        results._swap_in = die
    with open_night(Yard.open(root), night) as live:
        for step in live.steps():
            if step.name == "publish" and fault.startswith("disk ends at"):
                size = int(fault.split()[-1])
                resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
            step.run()
            if fault == f"killed after {step.name}":
                die()
