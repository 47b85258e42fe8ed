"""Reading time series, such as load and capacity factors.

Once ``tables.sheets`` has found the header, a series passes these steps in order:

1. Columns: ``named_columns``, ``demand_layouts`` or a companion model says which columns hold the values, and
   ``time_columns`` which hold the times. The result is a ``Layout``.
2. Cells: ``tables.cells`` reads those columns.
3. Times: ``timestamps`` reads the times as they are written, with ``periods`` and ``stamps``. ``time_zones`` brings
   them to UTC, in the zone that ``stated_zones`` finds.
4. Units and checks: ``stated_units`` finds each unit. ``reader`` converts and checks the values, ``outliers`` screens
   load for zeros and spikes, and ``steps`` averages the rows to hours.
5. Gaps: ``gaps`` fills or refuses the hours that have no value.

``reader.read_hourly`` runs steps 3 and 4 for every series of every model.
"""
