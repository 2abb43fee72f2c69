"""The engine for machines with due dates or calendars. `kernels.ripple` explains its idea.

`search` says which outlines it takes. `hopper` plans a thread's hops, and `walk` carries them out. `problem`
prepares an outline: `changeovers` finds the setups that are tasks, and `folding` takes them out of the list.
"""
