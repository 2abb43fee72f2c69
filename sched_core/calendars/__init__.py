"""Opening hours of machines and tasks, and the setups that need open time."""
