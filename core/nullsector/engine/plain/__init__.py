"""The plain engine: all of the physics, written once and for any design.

Read it in this order:

1. `stages/stage.py` says what a stage is. The other files of `stages` hold one stage each.
2. `signal_way.py` puts the stages in order, from a weight to the field that it makes.
3. `moments.py`, with `variance.py`, gives the mean and the variance of that field.
4. `builds.py` gives the fields of sampled arrays, and `sample_moments.py` averages them.
5. `peak.py`, with `grids.py`, `lobes.py` and `climbing.py`, finds the highest power over a part
   of the sky.
6. `sky.py`, with `sky_detail.py` and `hemisphere.py`, gives the expected power over the whole sky.
"""
