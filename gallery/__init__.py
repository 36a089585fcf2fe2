"""Every answer, chart and brief of every model that ships, to be read and looked at."""
