"""Kinds of chart, in Vega-Lite. They know no analysis. Users' text is only ever data, never an expression."""
