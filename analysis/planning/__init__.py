"""The search for a plan with treatments. It knows graphs and money, and nothing of bridges' condition.

`graph` states the problem, `paths` finds one bridge's cheapest path at given prices, and `bound` finds the
prices. `search.solve` is the entry point: SOS over the prices, then `local_search`. `settings` holds the effort.
"""
