"""Random sequences of accidents, against a real station and against a model of its clock."""
