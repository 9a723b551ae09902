"""Any table of counts by age, as a publisher laid it out. `reading.py` lists the steps."""
