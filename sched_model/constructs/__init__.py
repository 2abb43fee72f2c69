"""What a model is made of, with the meaning of each construct. The classes only hold data.

`s`, `e` and `p` are an interval's start, end and presence. Time is an integer from 0, and an interval
occupies `[s, e)`. A construct refers to an interval by its number, which is its position in
`Model.intervals`.

The checker, the lowering and the CP-SAT back end each have a file of the same name for each file here.
"""
