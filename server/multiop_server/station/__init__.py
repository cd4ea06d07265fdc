"""A station at work: it takes requests, journals and judges them, and publishes the result."""
