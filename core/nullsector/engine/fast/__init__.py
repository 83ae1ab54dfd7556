"""The accelerators: quicker ways to the results that `engine.plain` defines.

None of them has physics of its own. `support.py` lists them, each with the effects that it
supports. Only the modules directly in `engine` choose between them and the plain way.
"""
