"""Tiny instances for tests of the host."""


def instance(constraint, objective=""):
    return f"""<instance format="XCSP3" type="{"COP" if objective else "CSP"}">
  <variables> <var id="a"> 0..9 </var> <var id="b"> 0..9 </var> </variables>
  <constraints> <intension> {constraint} </intension> </constraints>
  {f"<objectives> {objective} </objectives>" if objective else ""}
</instance>"""


# The optimum is a = 0, b = 3.
PAIR = instance("le(add(a,3),b)", "<minimize> b </minimize>")
