"""The figures, the page of tables, and the record of what a run was made of."""
