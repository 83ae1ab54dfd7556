"""The engineer's questions, and the flags that answer each, in the order of the help.

A flag that is not named here stays in the group in which it was added to the parser.
"""

QUESTIONS = {
    "What is scanned?": "over",
    "What is the array?": """
        example elements geometry spacing aperture height columns row-spacing outline rings arc
        outward min-spacing seed frequency speed layout facing
    """,
    "How may the layout change?": "keep fixed max-move symmetric effort",
    "Where are the beam and the nulls?": """
        look find-beam sector null region null-order null-spacing
    """,
    "How well is it built?": """
        delta pdf spread ends delta-y delta-z gain-error phase-error failure dead phase-bits
        attenuator-bits gain-code attenuator-step rounding
    """,
    "How are the weights chosen?": """
        method taper weights max-gain-loss element-costs metric angular-weighting interferer
        linearised controlled subarrays kappa
    """,
    "What must it meet?": "level mask main-lobe yield probability start",
    "What are the elements, and do they couple?": """
        element element-table patterns pattern-phase polarisation copolar coupling radiates
        port-impedance coupling-drift uncompensated
    """,
    "How wide is the band, and how near is the source?": """
        bandwidth delay delay-step delay-error focus spreading fresnel
    """,
    "Which errors do elements share?": """
        panel-size panel-delta panel-delta-z panel-tilt panel-gain-error panel-phase-error
        panel-failure warp warp-length bow
    """,
    "Is each build measured, or does it adapt?": """
        correction probe probe-gain-error probe-phase-error survey-error snapshots loading
    """,
    "Has one unit been measured?": "calibration phase-states gain-states",
    "What is the worst that can happen?": "worst-case gain-bound phase-bound",
    "How much is computed?": """
        samples sample-seed ranges fewest workshop cancellation layouts both-pdfs sweeps
        sweep-samples
    """,
    "What is printed or written?": "json save export export-frame papers",
    "What do the JSON's curves and the exported plots show?": """
        cut axis floor reference percentile-band builds ratio beams cross-polar polar az-el-cuts
        pattern-3d curves steinberg
    """,
    "Who can reach the dashboard?": "port host classroom allow-origin prefix",
    "What does it show, and how much does it take?": "no-browser lessons max-pages max-upload",
}
