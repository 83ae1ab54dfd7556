"""The three operations that every figure comes from: moments, builds and the peak.

`plain` holds all of the physics, and serves any design. `fast` holds the accelerators, each of
which gives the same result sooner for the effects that it names. The modules here choose between
the two, and nothing else imports an accelerator.
"""
