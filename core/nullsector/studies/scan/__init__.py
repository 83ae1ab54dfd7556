"""Many beams, or any other series of cases, judged on the same builds."""
