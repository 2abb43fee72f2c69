"""Goals as planners state them: their ranking, the figures to report, and the usual costs."""
