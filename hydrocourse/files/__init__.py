"""Users' tables, read into the objects of the method."""
