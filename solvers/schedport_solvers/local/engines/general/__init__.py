"""The general engine, for mixes of constructs that no other engine takes. Its kernels are `kernels.general`.

`tables`, `resources` and `links` turn an outline into arrays, and `mirror` turns its time round. `walk` holds
one solution, `style` says how to anneal it, and `search` is the engine.
"""
