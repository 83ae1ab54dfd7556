"""The Design screen as an ordinary Panel object, for notebooks and for other people's apps.

It uses only Panel's stock widgets and panes, and none of the dashboard's scripts.
"""
