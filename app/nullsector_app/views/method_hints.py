"""What each of the library's methods does, in a line under the list that chooses it."""

METHOD_HINTS = {
    "min-variance": "Exact nulls that position errors disturb least. It is not MVDR: for MVDR, "
    "choose Maximum SINR.",
    "min-sector-power": "The least power in the sectors, averaged over the errors.",
    "least-squares": "Exact nulls, with the least change to a tapered pattern.",
    "max-gain": "The greatest directivity that exact nulls allow.",
    "max-sinr": "Nulls as deep as known interferers call for. With a uniform taper, this is MVDR.",
    "phase-only": "Nulls from the phases alone. The taper's magnitudes stay.",
    "selected-elements": "Least squares, in which only some elements change.",
    "subarrays": "Least squares, with one control for each group of neighbours.",
    "mask": "The weights that stay furthest under the mask and the required levels.",
    "given": "The weights of an imported layout, as they are.",
}
