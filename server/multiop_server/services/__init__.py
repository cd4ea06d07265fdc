"""What runs beside a station. None of it may hold up a verdict."""
