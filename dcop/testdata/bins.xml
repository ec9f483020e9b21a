<instance>
  <presentation name="bins" type="DCOP" benchmark="RandomDCOP"/>
  <agents><agent name="north" id="1"/><agent name="south" id="2"/></agents>
  <domains><domain name="two" nbValues="2"/></domains>
  <variables>
    <variable name="N" domain="two" agent="north"/>
    <variable name="S" domain="two" agent="south"/>
  </variables>
  <relations>
    <relation name="haul">9:1 1|4:1 2|
      6:2 1|8:2 2</relation>
  </relations>
  <constraints>
    <constraint name="c" scope="N S" reference="haul"/>
  </constraints>
</instance>
