"""From a campaign's runs to tables and plots, and from those to each format."""
