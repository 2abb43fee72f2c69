"""Portfolio presets and benchmark suites, as TOML files."""
