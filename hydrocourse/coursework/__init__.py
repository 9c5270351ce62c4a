"""Assignments: their questions and variants, marking, releasing and grading."""
