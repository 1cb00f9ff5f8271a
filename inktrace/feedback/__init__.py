"""What was wrong with the order, direction and number of a learner's strokes. Private."""
