<instance format="XCSP3" type="COP">
  <variables>
    <var id="a"> 0..9 </var>
    <var id="b"> 0..9 </var>
  </variables>
  <constraints>
    <noOverlap>
      <origins> a b </origins>
      <lengths> 2 3 </lengths>
    </noOverlap>
  </constraints>
  <objectives>
    <minimize type="maximum"> add(a,2) add(b,3) </minimize>
  </objectives>
</instance>
