"""Gantt charts derived from the model: the solved `Chart`, and its files, terminal and notebook forms."""
