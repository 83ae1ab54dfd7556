"""Jobs for worker processes, which must be able to import them."""

import os
import time


def pid(_progress):
    yield os.getpid()


def fail(error, _progress):
    raise error


def deaf(_progress):
    yield os.getpid()
    time.sleep(120)


def busy(_progress):
    yield os.getpid()
    while True:
        pass


def working(seconds, _progress):
    until = time.process_time() + seconds
    while time.process_time() < until:
        pass
    yield os.getpid()


def brief(_progress):
    yield os.getpid()
    time.sleep(0.15)


def counting(last, progress):
    yield from range(last + 1)
