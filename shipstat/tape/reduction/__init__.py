"""`reduce`: from the records that are played to one row for each, with its flags."""
