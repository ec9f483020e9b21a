<instance>
  <presentation name="lease" type="ADCOP" benchmark="RandomDCOP" format="XDisCSP 1.0"/>
  <agents nbAgents="3">
    <agent name="landlord" id="1"/>
    <agent name="tenant" id="2"/>
    <agent name="bank" id="3"/>
  </agents>
  <domains nbDomains="2">
    <domain name="two" nbValues="2">1..2</domain>
    <domain name="three" nbValues="3">1..3</domain>
  </domains>
  <variables nbVariables="2">
    <variable name="rent" domain="three" agent="landlord"/>
    <variable name="term" domain="two" agent="tenant"/>
  </variables>
  <relations nbRelations="2">
    <relation name="deal" arity="2" nbTuples="6" semantics="soft" defaultCost="infinity">1 90:1 1|2 50:1 2|30 40:1 3|4 70:2 1|20 10:2 2|60 8:2 3</relation>
    <relation name="risk" arity="2" nbTuples="1" semantics="soft" defaultCost="0">100:2 2</relation>
  </relations>
  <constraints nbConstraints="2">
    <constraint name="deal" arity="2" scope="term rent" reference="deal"/>
    <constraint name="risk" arity="2" scope="rent term" reference="risk" agent="bank"/>
  </constraints>
</instance>
