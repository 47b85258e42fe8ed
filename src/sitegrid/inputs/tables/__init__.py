"""Reading tables from CSV files and workbooks.

A file passes these modules in order:

1. ``text_files`` or ``workbooks`` turns its bytes into rows of text.
2. ``sheets`` finds the header.
3. ``columns`` matches the header to the columns that are wanted.
4. ``cells`` reads those columns, and turns their numbers into floats.
5. ``reader`` converts the units and checks the values. Its ``read_table`` runs all five steps.
"""
